// How the frame table's rows are ordered and worded.
import type { FrameRow } from "../workflow/frame-table";

export const MEASURES = [
  { key: "fwhm_px", label: "FWHM", unit: "px", scale: 1, digits: 2 },
  { key: "roundness", label: "Roundness", unit: "", scale: 1, digits: 2 },
  { key: "stars", label: "Stars", unit: "", scale: 1, digits: 0 },
  { key: "background", label: "Background", unit: "%", scale: 100, digits: 2 },
  { key: "weight", label: "Weight", unit: "", scale: 1, digits: 2 },
] as const;
export type Measure = (typeof MEASURES)[number];

export type FrameSort = { key: Measure["key"] | "name" | "date" | "used"; descending: boolean };

export function formatMeasure({ scale, digits }: Measure, value: number | null): string {
  return value === null ? "–" : (value * scale).toFixed(digits);
}

/** One file may feed several stacks. */
export function rowKey({ step_id, path }: FrameRow): string {
  return `${step_id}/${path}`;
}

/** Whether the next run is expected to stack it. */
export function isUsed({ wish, left_out }: FrameRow): boolean {
  return wish ? wish === "take_back" : left_out === null;
}

export function describeUse(row: FrameRow): string | undefined {
  if (row.left_out === null) return isUsed(row) ? undefined : "It will be left out of the next run, on request.";
  return isUsed(row) ? `It will be back in the next run. ${row.left_out}` : row.left_out;
}

/** `rows` come in the order of their paths, which is also that of "name". Rows that lack the value come last. */
export function sortRows(rows: FrameRow[], { key, descending }: FrameSort): FrameRow[] {
  if (key === "name") return descending ? rows.toReversed() : rows;
  const rank = (row: FrameRow): string | number | null => (key === "used" ? Number(isUsed(row)) : row[key]);
  return rows.toSorted((first, second) => {
    const [a, b] = [rank(first), rank(second)];
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    return (Number(a > b) - Number(a < b)) * (descending ? -1 : 1);
  });
}

/** A frame without a time stays behind the one that is named before it. */
export function inOrderTaken(rows: FrameRow[]): FrameRow[] {
  let time = 0;
  const timed = rows.map((row) => {
    time = Date.parse(row.date ?? "") || time;
    return { row, time };
  });
  return timed.sort((a, b) => a.time - b.time).map(({ row }) => row);
}

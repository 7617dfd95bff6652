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

export type Scale = { scale: number; digits: number };

export function formatMeasure({ scale, digits }: Scale, value: number | null): string {
  return value === null ? "–" : (value * scale).toFixed(digits);
}

/** One file may feed several stacks. */
export function rowKey({ step_id, path }: FrameRow): string {
  return `${step_id}/${path}`;
}

/** Whether the next run is expected to stack it. */
export function isUsed({ next_left_out }: FrameRow): boolean {
  return next_left_out === undefined;
}

export function isUnusable({ objection }: FrameRow): boolean {
  return objection?.kind === "unusable";
}

/** Says nothing of a frame that was in use and stays so. */
export function describeUse(row: FrameRow): string | undefined {
  if (isUsed(row)) return row.left_out === null ? undefined : `It will be back in the next run. ${row.left_out}`;
  if (row.left_out !== null || isUnusable(row)) return row.next_left_out;
  if (row.wish === "leave_out") return "It will be left out of the next run, on request.";
  return row.weight === null ? row.next_left_out : "It will be left out of the next run, as it measures badly.";
}

/** The row as it will be once the server has taken a tick. */
export function withTick(row: FrameRow, keep: boolean): FrameRow {
  if (keep) return { ...row, wish: "take_back", next_left_out: undefined };
  return { ...row, wish: "leave_out", next_left_out: `${row.name} was left out on request.` };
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

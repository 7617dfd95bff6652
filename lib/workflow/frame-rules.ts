// Chooses frames by their measurements. Each stack is judged by itself, since filters differ in star size and count.
import { NoxaraError } from "../errors";
import { groupBy } from "../frames/grouping";
import { median } from "../imaging/statistics";
import { badnessOf, type FrameRow, type FrameSortKey, worstFirst } from "./frame-table";

/** With only `by`, it takes the frames that are clearly worse than the rest. */
export type FrameRule = {
  by: FrameSortKey;
  /** Frames that measure worse than this go. */
  limit?: number;
  /** So many of the worst go. Under 1 it is a share. */
  worst?: number;
  /** All but so many of the best go. Under 1 it is a share. */
  keep?: number;
  /** The id of the only stack to judge. */
  step?: string;
};

/** By what share a frame must be worse than the better half's median. */
const CLEARLY_WORSE: Record<FrameSortKey, number> = {
  fwhm: 0.2,
  roundness: 0.12,
  stars: 0.3,
  background: 0.3,
  weight: 0.4,
};

function tooBad(rows: FrameRow[], { by, limit, worst, keep }: FrameRule): FrameRow[] {
  const ranked = worstFirst(rows, by);
  const used = ranked.filter(({ next_left_out }) => !next_left_out);
  const count = (given: number): number => (given < 1 ? Math.max(1, Math.round(given * rows.length)) : given);
  if (worst !== undefined) return used.slice(0, count(worst));
  if (keep !== undefined) return used.slice(0, Math.max(0, used.length - count(keep)));
  const badness = (row: FrameRow): number => badnessOf(row, by) ?? 0;
  const usual = median(ranked.slice(ranked.length >> 1).map(badness));
  // A measure of which more is better has a negative badness.
  const bar = limit === undefined ? usual + CLEARLY_WORSE[by] * Math.abs(usual) : Math.sign(usual) * limit;
  return used.filter((row) => badness(row) > bar);
}

/** The frames in use that the rule leaves out. */
export function framesByRule(rows: FrameRow[], rule: FrameRule): FrameRow[] {
  const measured = rows.filter((row) => badnessOf(row, rule.by) !== null && (rule.step ?? row.step_id) === row.step_id);
  if (measured.length === 0)
    throw new NoxaraError("conflict", "The frames have not been measured yet. Run the workflow first.");
  // "The three worst" are three in all.
  const isOverall = (rule.worst ?? 0) >= 1;
  return (isOverall ? [measured] : groupBy(measured, ({ step_id }) => step_id)).flatMap((own) => tooBad(own, rule));
}

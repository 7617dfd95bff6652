import { basename } from "node:path";
import { type Executor, runEach } from "../compute/task";
import type { Decision } from "../decision";
import type { StarField } from "../imaging/star-matching";
import { median } from "../imaging/statistics";
import type { TransformModel } from "../imaging/transform-fit";
import { type AlignSubject, alignTask, type Placement, upright } from "./align-task";
import type { MeasuredFrame } from "./measure";

export const FEWEST_STARS = 4;
const FRAMES_PER_UNIT = 8;
const REFERENCE_TRIALS = 4;
/** Star counts well above the night's typical one come from noise or another field, and earn no more. */
const MOST_COUNT_CREDIT = 1.3;

export type AlignedSet = { reference: MeasuredFrame; placements: Map<MeasuredFrame, Placement> };

function subjectOf({ frame, stars, skies }: MeasuredFrame): AlignSubject {
  return { width: frame.width, height: frame.height, rowOrder: frame.row_order, stars, skies };
}

/** With the top row first. */
export function starFieldOf(frame: MeasuredFrame): StarField {
  const { width, height, stars } = upright(subjectOf(frame));
  return { width, height, stars };
}

export async function alignTo(
  reference: MeasuredFrame,
  frames: MeasuredFrame[],
  model: TransformModel | "auto",
  executor: Executor,
): Promise<AlignedSet> {
  const usable = frames.filter(({ stars }) => stars.length >= FEWEST_STARS);
  const inputs = Array.from({ length: Math.ceil(usable.length / FRAMES_PER_UNIT) }, (_, unit) => {
    const batch = usable.slice(unit * FRAMES_PER_UNIT, (unit + 1) * FRAMES_PER_UNIT);
    return { reference: subjectOf(reference), frames: batch.map(subjectOf), model };
  });
  const placements = new Map<MeasuredFrame, Placement>();
  await runEach(executor, alignTask, inputs, (outputs, input) => {
    const first = inputs.indexOf(input) * FRAMES_PER_UNIT;
    for (const [index, placement] of outputs.entries()) if (placement) placements.set(usable[first + index], placement);
  });
  return { reference, placements };
}

/** Many small, round stars mean clear, steady air and a dark sky. */
function rankAsReference(frames: MeasuredFrame[]): MeasuredFrame[] {
  const starry = frames.filter(({ stars }) => stars.length >= FEWEST_STARS);
  const mostCounted = MOST_COUNT_CREDIT * median(starry.map(({ measurements }) => measurements.star_count));
  const score = ({ measurements: { star_count, roundness, fwhm_px } }: MeasuredFrame): number =>
    (Math.min(star_count, mostCounted) * (roundness ?? 0)) / (fwhm_px ?? 1);
  return starry.toSorted((a, b) => score(b) - score(a));
}

/** The best frame becomes the reference only if most others match it, so a stray frame never does. */
export async function alignToBest(
  frames: MeasuredFrame[],
  model: TransformModel | "auto",
  executor: Executor,
): Promise<AlignedSet | null> {
  let candidates = rankAsReference(frames);
  const starry = candidates.length;
  let best: AlignedSet | null = null;
  for (let trial = 0; trial < REFERENCE_TRIALS && candidates.length > 0; trial++) {
    const attempt = await alignTo(candidates[0], frames, model, executor);
    if (!best || attempt.placements.size > best.placements.size) best = attempt;
    if (2 * best.placements.size > starry) break;
    candidates = candidates.slice(1).filter((frame) => !attempt.placements.has(frame));
  }
  return best;
}

export function explainReference({ reference, placements }: AlignedSet, frames: MeasuredFrame[]): Decision<string> {
  const { star_count, fwhm_px, roundness } = reference.measurements;
  const typicalFwhm = median(frames.map(({ measurements }) => measurements.fwhm_px ?? Number.NaN));
  const typicalCount = Math.round(median(frames.map(({ measurements }) => measurements.star_count)));
  return {
    parameter: "reference",
    value: basename(reference.frame.source),
    reason: `It has the best mix of many, small and round stars: ${star_count} at FWHM ${fwhm_px} px, against a typical ${typicalCount} at ${typicalFwhm.toFixed(2)} px. ${placements.size} of ${frames.length} frames match it.`,
    evidence: {
      star_count,
      fwhm_px,
      roundness,
      median_star_count: typicalCount,
      median_fwhm_px: Number(typicalFwhm.toFixed(2)),
    },
  };
}

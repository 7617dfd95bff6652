// Takes layers through rejection, and through drizzle if that is asked for, into one file.
import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Decision } from "../../decision";
import { openPixels } from "../../formats/reader";
import { type CombineReport, combineToFile, type Destination } from "../../frames/combine";
import type { Combination } from "../../frames/combine-task";
import { drizzleToFile } from "../../frames/drizzle";
import { channelCount, type LazyFrame } from "../../frames/frame-set";
import type { OpenFrame } from "../../frames/pixel-source";
import { historyCards } from "../../frames/stack-cards";
import { type Normalization, stackLayers, type Weighting } from "../../frames/stack-layers";
import type { RejectionMethod } from "../../imaging/rejection";
import type { Step } from "./parameters";

/** What was settled for all frames. `dropSize` is for drizzling, at a `scale` of 1 or more. */
export type Choices = { normalization: Normalization; weighting: Weighting; scale: number; dropSize: number };

const FRAMES_FOR_REJECTION = 3;
const FRAMES_FOR_SPREAD = 6;
/** In a larger stack a trail's edges sink below the noise. */
const MOST_FRAMES_FOR_TRAILS = 15;

/** Sigma clipping needs enough frames to estimate a spread; small stacks clip by percentile. */
export function chooseRejection(frames: number): Decision<RejectionMethod> {
  const decision = (value: RejectionMethod, reason: string): Decision<RejectionMethod> => {
    return { parameter: "method", value, reason, evidence: { frames } };
  };
  if (frames < FRAMES_FOR_REJECTION) {
    return decision(
      "mean",
      `With fewer than ${FRAMES_FOR_REJECTION} frames no outlier can be told from the rest, so nothing is rejected.`,
    );
  }
  if (frames < FRAMES_FOR_SPREAD) {
    return decision(
      "percentile",
      `${frames} frames are too few to measure each pixel's spread, so values far from the median are clipped by percentile.`,
    );
  }
  return decision(
    "winsorized",
    `${frames} frames are enough to measure each pixel's spread. Winsorized clipping then removes satellites and cosmic rays and costs almost no depth.`,
  );
}

export function combinationOf(
  { parameters: chosen }: Step,
  kept: OpenFrame[],
  reference: LazyFrame,
  { normalization, weighting }: Choices,
): Combination {
  const method = chosen.method === "auto" ? chooseRejection(kept.length).value : chosen.method;
  const isSmall = kept.length >= FRAMES_FOR_REJECTION && kept.length <= MOST_FRAMES_FOR_TRAILS;
  return {
    ...stackLayers(kept, reference, normalization, weighting),
    planes: channelCount(reference),
    rejection: { method, sigma: chosen.sigma, iterations: chosen.iterations, share: chosen.percentile / 100 },
    mapRejections: true,
    removeTrails: chosen.remove_trails && isSmall && method !== "mean" && normalization === "local",
  };
}

export async function integrate(
  step: Step,
  combination: Combination,
  destination: Destination,
  { scale, dropSize }: Choices,
  onProgress: (fraction: number, message: string) => void,
): Promise<CombineReport> {
  const { layers, pedestals, rejection } = combination;
  const plainPath = scale ? join(step.detailsFolder, "undrizzled.fits") : destination.path;
  const plainShare = scale ? 0.3 : 1;
  const report = await combineToFile(combination, { ...destination, path: plainPath }, step.executor, (done) =>
    onProgress(plainShare * done, `Stacking ${layers.length} frames`),
  );
  if (!scale) return report;
  const sigma = rejection.method === "mean" ? null : rejection.sigma;
  await drizzleToFile(
    { layers, guide: await openPixels(plainPath), pedestals, scale, dropSize, sigma },
    destination.path,
    [...destination.cards, ...historyCards([`Noxara stack: drizzle=${scale}x drop_size=${dropSize}`])],
    step.executor,
    (done) => onProgress(plainShare + (1 - plainShare) * done, "Drizzling"),
  );
  await rm(plainPath);
  return report;
}

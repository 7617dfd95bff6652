import type { Size } from "../formats/image";
import { indexPoints } from "./point-index";
import { evaluate, POLYNOMIAL_UNIT_PX } from "./polynomial";
import type { Star } from "./star-shape";
import { median } from "./statistics";
import type { Transform } from "./transform";
import { type Fit, fitSimilarity, fitTransform, type StarPair, type TransformModel } from "./transform-fit";
import { indexShapes, type Triangle, trianglesOf } from "./triangles";

/** A frame's stars, brightest first. */
export type StarField = Size & { stars: Star[] };

/** How many stars of the reference and of the frame to try. Unequal counts suit unequal fields of view. */
const ATTEMPTS = [
  [25, 25],
  [80, 80],
  [30, 120],
  [120, 30],
  [250, 250],
];
const TRIALS_PER_ATTEMPT = 6000;
const WIDEST_SCALE_RATIO = 5;
/** The natural logarithm of the chance that one trial fits so many stars by luck. There are many trials. */
const CONVINCING_LOG_CHANCE = -23;
/** A right match finds at least this share of the stars that both frames could show. */
const SMALLEST_MATCHED_SHARE = 0.25;

type Search = ReturnType<typeof indexPoints<Star>>;

function pairUp(reference: Star[], transform: Transform, nearest: Search, radiusPx: number): StarPair[] {
  const pairs: StarPair[] = [];
  const taken = new Set<Star>();
  for (const star of reference) {
    const frame = nearest(evaluate(transform.x, star.x, star.y), evaluate(transform.y, star.x, star.y), radiusPx);
    if (!frame || taken.has(frame)) continue;
    taken.add(frame);
    pairs.push({ reference: star, frame });
  }
  return pairs;
}

/** The logarithm of a Chernoff bound on the chance of `count` or more coincidences. */
export function logChance(count: number, expected: number): number {
  return count <= expected ? 0 : count * (1 + Math.log(expected / count)) - expected;
}

/** The area that the stars occupy, which in a cluster is far less than the frame. */
export function occupiedArea({ stars, width, height }: StarField): number {
  const sample = stars.slice(0, 60);
  const gaps = sample.map((star) =>
    Math.min(
      ...sample.map((other) => (other === star ? width * height : (other.x - star.x) ** 2 + (other.y - star.y) ** 2)),
    ),
  );
  return Math.min(width * height, (sample.length * Math.PI * median(gaps)) / Math.LN2);
}

function scaleOf(transform: Transform): number {
  return Math.hypot(transform.x[1], transform.y[1]) / POLYNOMIAL_UNIT_PX;
}

function refine(
  reference: Star[],
  start: Transform,
  nearest: Search,
  radiusPx: number,
  model: TransformModel | "auto",
): Fit | null {
  let fit: Fit | null = null;
  let paired = 0;
  // Each better fit reaches stars further out, where distortion had moved them beyond the radius.
  for (let round = 0; round < 8; round++) {
    const pairs = pairUp(reference, fit?.transform ?? start, nearest, radiusPx);
    if (pairs.length <= 1.02 * paired) break;
    paired = pairs.length;
    fit = fitTransform(pairs, model) ?? fit;
  }
  return fit;
}

/** Whether the match holds across the overlap, and not only in one corner of it. */
function holdsThroughout(fit: Fit, reference: StarField, frame: StarField): boolean {
  const inOverlap = reference.stars.filter((star) => {
    const x = evaluate(fit.transform.x, star.x, star.y);
    const y = evaluate(fit.transform.y, star.x, star.y);
    return x >= 0 && y >= 0 && x < frame.width && y < frame.height;
  }).length;
  const overlapPx =
    (inOverlap / reference.stars.length) * reference.width * reference.height * scaleOf(fit.transform) ** 2;
  const frameStarsInOverlap = frame.stars.length * Math.min(1, overlapPx / (frame.width * frame.height));
  return fit.pairs.length >= SMALLEST_MATCHED_SHARE * Math.min(inOverlap, frameStarsInOverlap);
}

/**
 * Returns a function that finds how a frame lies on the reference, at any rotation, or null if it does not.
 * Triangles of like shape propose a transform, and the other stars must confirm it beyond chance.
 */
export function createMatcher(reference: StarField, model: TransformModel | "auto"): (frame: StarField) => Fit | null {
  const shapesByCount = new Map<number, (shape: Triangle<Star>) => Triangle<Star>[]>();

  return (frame) => {
    const nearest = indexPoints(frame.stars);
    const radiusPx = Math.max(2, 0.6 * median(frame.stars.map((star) => star.fwhmPx)));
    const coincidence = (frame.stars.length * Math.PI * radiusPx ** 2) / occupiedArea(frame);
    for (const [referenceCount, frameCount] of ATTEMPTS) {
      const similarTo =
        shapesByCount.get(referenceCount) ?? indexShapes(trianglesOf(reference.stars.slice(0, referenceCount)));
      shapesByCount.set(referenceCount, similarTo);
      const witnesses = reference.stars.slice(0, Math.max(60, referenceCount));
      let trials = 0;
      for (const shape of trianglesOf(frame.stars.slice(0, frameCount))) {
        for (const { corners } of trials < TRIALS_PER_ATTEMPT ? similarTo(shape) : []) {
          const guess = fitSimilarity(corners.map((star, i) => ({ reference: star, frame: shape.corners[i] })));
          if (Math.abs(Math.log(scaleOf(guess))) > Math.log(WIDEST_SCALE_RATIO)) continue;
          trials++;
          const near = pairUp(witnesses, guess, nearest, 2 * radiusPx);
          if (near.length < 4) continue;
          const better = fitSimilarity(near);
          const confirmed = pairUp(witnesses, better, nearest, radiusPx).length - corners.length;
          // A field of few stars offers few trials, so less evidence is as safe.
          const needed = Math.max(CONVINCING_LOG_CHANCE, -12 - Math.log(trials));
          if (logChance(confirmed, witnesses.length * coincidence) > needed) continue;
          const fit = refine(reference.stars, better, nearest, radiusPx, model);
          if (fit && holdsThroughout(fit, reference, frame)) return fit;
        }
      }
      if (referenceCount >= reference.stars.length && frameCount >= frame.stars.length) break;
    }
    return null;
  };
}

import { evaluate, fitPolynomial, termCount } from "./polynomial";
import type { Star } from "./star-shape";
import { median } from "./statistics";
import { fromAffine, type Transform } from "./transform";

/** One star, as the reference and a frame show it. */
export type StarPair = { reference: Star; frame: Star };

export type TransformModel = "similarity" | "affine" | "distortion";
export type Fit = { transform: Transform; model: TransformModel; pairs: StarPair[]; errorPx: number };

/** However bright a star, air and pixels move it by about this much. */
const CENTROID_FLOOR_PX = 0.04;
/** A pair is dropped beyond this many median misses; for Gaussian errors that is 3.5σ. */
const OUTLIER_MEDIANS = 3;
const PAIRS_PER_TERM = 4;

function weightOf({ reference, frame }: StarPair): number {
  const spread = (0.5 * reference.fwhmPx) / reference.significance;
  return 1 / (CENTROID_FLOOR_PX ** 2 + spread ** 2 + ((0.5 * frame.fwhmPx) / frame.significance) ** 2);
}

function squaredMiss(transform: Transform, { reference: { x, y }, frame }: StarPair): number {
  return (evaluate(transform.x, x, y) - frame.x) ** 2 + (evaluate(transform.y, x, y) - frame.y) ** 2;
}

/** Shift, rotation and scale, by weighted least squares. */
export function fitSimilarity(pairs: StarPair[]): Transform {
  let total = 0;
  let fromX = 0;
  let fromY = 0;
  let toX = 0;
  let toY = 0;
  let squares = 0;
  let dot = 0;
  let cross = 0;
  for (const pair of pairs) {
    const { reference: from, frame: to } = pair;
    const weight = weightOf(pair);
    total += weight;
    fromX += weight * from.x;
    fromY += weight * from.y;
    toX += weight * to.x;
    toY += weight * to.y;
    squares += weight * (from.x * from.x + from.y * from.y);
    dot += weight * (from.x * to.x + from.y * to.y);
    cross += weight * (from.x * to.y - from.y * to.x);
  }
  const spread = squares - (fromX * fromX + fromY * fromY) / total;
  const cos = (dot - (fromX * toX + fromY * toY) / total) / spread;
  const sin = (cross - (fromX * toY - fromY * toX) / total) / spread;
  const x0 = (toX - cos * fromX + sin * fromY) / total;
  const y0 = (toY - sin * fromX - cos * fromY) / total;
  return fromAffine({ xx: cos, xy: -sin, x0, yx: sin, yy: cos, y0 });
}

/** Order 0 stands for a similarity. */
function fitOrder(pairs: StarPair[], order: number): Transform | null {
  if (order === 0) return fitSimilarity(pairs);
  const [x, y] = (["x", "y"] as const).map((axis) => {
    const observations = pairs.map((pair) => {
      return { x: pair.reference.x, y: pair.reference.y, value: pair.frame[axis], weight: weightOf(pair) };
    });
    return fitPolynomial(observations, order);
  });
  return x && y && { x, y };
}

type Candidate = { order: number; transform: Transform; kept: StarPair[]; misses: number[]; typicalMiss: number };

function fitWithoutOutliers(pairs: StarPair[], order: number): Candidate | null {
  let candidate: Candidate | null = null;
  for (let round = 0; round < 3; round++) {
    const used: StarPair[] = candidate?.kept ?? pairs;
    const transform = fitOrder(used, order);
    if (!transform) break;
    const misses = pairs.map((pair) => weightOf(pair) * squaredMiss(transform, pair));
    const typicalMiss = Math.max(median(misses), 1e-4);
    const kept = pairs.filter((_, i) => misses[i] <= OUTLIER_MEDIANS ** 2 * typicalMiss);
    candidate = { order, transform, kept, misses, typicalMiss };
    if (kept.length === used.length || kept.length < 3) break;
  }
  return candidate;
}

const ORDERS = { auto: [0, 1, 2, 3], similarity: [0], affine: [1], distortion: [2, 3] };

/** A robust fit. A freer model must earn its extra terms, by the Bayesian information criterion. */
export function fitTransform(pairs: StarPair[], model: TransformModel | "auto"): Fit | null {
  const affordable = (order: number): boolean => order === 0 || pairs.length >= PAIRS_PER_TERM * termCount(order);
  const wanted = ORDERS[model].filter(affordable);
  const orders = wanted.length ? wanted : [affordable(1) ? 1 : 0];
  const candidates = orders.flatMap((order) => fitWithoutOutliers(pairs, order) ?? []);
  if (candidates.length === 0) return null;
  // The median of a χ² with two degrees of freedom is 2·ln 2.
  const variance = Math.min(...candidates.map(({ typicalMiss }) => typicalMiss)) / (2 * Math.LN2);
  const costs = candidates.map(({ order, misses }) => {
    const terms = order === 0 ? 4 : 2 * termCount(order);
    const chiSquared = misses.reduce((total, miss) => total + Math.min(miss / variance, 16), 0);
    return chiSquared + 1.5 * terms * Math.log(2 * pairs.length);
  });
  const best = candidates[costs.indexOf(Math.min(...costs))];
  if (!best) return null;
  const { order, transform, kept } = best;
  const errorPx = Math.sqrt(median(kept.map((pair) => squaredMiss(transform, pair))));
  return { transform, model: order === 0 ? "similarity" : order === 1 ? "affine" : "distortion", pairs: kept, errorPx };
}

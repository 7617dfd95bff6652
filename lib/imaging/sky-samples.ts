// Squares across an image, and which of them show only sky.
import type { Image } from "../formats/image";
import { planesOf } from "./planes";
import { evaluate, fitPolynomial, termCount } from "./polynomial";
import { measureLevel, median, sum } from "./statistics";
import type { Point } from "./transform";

/** `values` holds each plane's level, `level` their mean, and `error` its standard error. */
export type SkySample = Point & {
  column: number;
  row: number;
  size: number;
  values: number[];
  level: number;
  error: number;
  used: boolean;
};

const PICKS_PER_SIDE = 24;
const OBJECT_SIGMAS = 2.5;
const HOLE_SIGMAS = 5;
const BASELINE_ORDERS = [1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3];
const SAMPLES_PER_TERM = 4;

/** The median with the stars taken out. It uses `picks` up. */
function clippedLevel(picks: Float32Array): { level: number; error: number } {
  const { median: centre, sigma } = measureLevel(picks);
  let kept = 0;
  for (const value of picks) if (Math.abs(value - centre) <= 2.5 * sigma) picks[kept++] = value;
  const sky = picks.subarray(0, kept);
  const level = sky.length > picks.length / 2 ? median(sky) : Number.NaN;
  return { level, error: (1.25 * sigma) / Math.sqrt(sky.length) };
}

function measureSamples(image: Image, perLongSide: number): SkySample[] {
  const { width, height } = image;
  const pitch = Math.max(8, Math.max(width, height) / perLongSide);
  const [columns, rows] = [width, height].map((side) => Math.max(2, Math.round(side / pitch)));
  const size = Math.max(1, Math.min(width, height, Math.round(0.7 * pitch)));
  const side = Math.min(size, PICKS_PER_SIDE);
  const picks = new Float32Array(side * side);
  const planes = planesOf(image);
  return Array.from({ length: columns * rows }, (_, index): SkySample => {
    const [column, row] = [index % columns, Math.floor(index / columns)];
    // The outer squares touch the edges, so that the model is never extrapolated far.
    const left = Math.round((column * (width - size)) / (columns - 1));
    const top = Math.round((row * (height - size)) / (rows - 1));
    const levels = planes.map((pixels) => {
      for (let i = 0; i < picks.length; i++) {
        picks[i] =
          pixels[
            (top + Math.floor((Math.floor(i / side) * size) / side)) * width +
              left +
              Math.floor(((i % side) * size) / side)
          ];
      }
      return clippedLevel(picks);
    });
    const values = levels.map(({ level }) => level);
    const error = Math.hypot(...levels.map((each) => each.error)) / planes.length;
    const [x, y] = [left + (size - 1) / 2, top + (size - 1) / 2];
    return { x, y, column, row, size, values, level: sum(values) / planes.length, error, used: true };
  }).filter(({ level }) => Number.isFinite(level));
}

/** How far each sample lies above a polynomial that is fitted, again and again, to those that do not stand out. */
function excessOverBaseline(samples: SkySample[]): Map<SkySample, number> {
  const error = median(samples.map((sample) => sample.error));
  let kept = samples;
  let excess = new Map(samples.map((sample) => [sample, 0]));
  for (const order of BASELINE_ORDERS) {
    if (kept.length < SAMPLES_PER_TERM * termCount(order)) break;
    const baseline = fitPolynomial(
      kept.map(({ x, y, level }) => ({ x, y, value: level, weight: 1 })),
      order,
    );
    if (!baseline) break;
    const missOf = ({ x, y, level }: SkySample): number => level - evaluate(baseline, x, y);
    const { median: centre, sigma } = measureLevel(kept.map(missOf));
    excess = new Map(samples.map((sample) => [sample, (missOf(sample) - centre) / Math.max(sigma, error, 1e-12)]));
    kept = samples.filter((sample) => (excess.get(sample) ?? 0) < 2 && (excess.get(sample) ?? 0) > -HOLE_SIGMAS);
  }
  return excess;
}

/**
 * A sample that stands out is followed uphill. If that ends inside the image it is a nebula or a galaxy, and
 * it and its neighbours are not used. If it ends on the edge, it is glow coming in from outside, and is used.
 */
export function placeSkySamples(image: Image, perLongSide: number): SkySample[] {
  const samples = measureSamples(image, perLongSide);
  const excess = excessOverBaseline(samples);
  const excessOf = (sample: SkySample): number => excess.get(sample) ?? 0;
  const byPlace = new Map(samples.map((sample) => [`${sample.column} ${sample.row}`, sample]));
  const around = ({ column, row }: SkySample): SkySample[] =>
    [-1, 0, 1].flatMap((dy) => [-1, 0, 1].flatMap((dx) => byPlace.get(`${column + dx} ${row + dy}`) ?? []));
  function summitOf(sample: SkySample): SkySample {
    const highest = around(sample).reduce((a, b) => (excessOf(b) > excessOf(a) ? b : a), sample);
    return highest === sample ? sample : summitOf(highest);
  }
  const objects = new Set(
    samples.filter((sample) => excessOf(sample) > OBJECT_SIGMAS && around(summitOf(sample)).length === 9),
  );
  const isNearObject = (sample: SkySample): boolean =>
    objects.has(sample) || around(sample).filter((other) => objects.has(other)).length > 1;
  const widely = samples.map((sample) => ({ ...sample, used: !isNearObject(sample) }));
  const leavesEnough = widely.filter(({ used }) => used).length > samples.length / 4;
  return leavesEnough ? widely : samples.map((sample) => ({ ...sample, used: !objects.has(sample) }));
}

import type { Image, Size } from "../formats/image";
import { forEachEnlargedRow, type Part, wholePart } from "./geometry";
import { blankImage, planesOf } from "./planes";
import { evaluate, fitPolynomial, type Polynomial, termCount } from "./polynomial";
import type { SkySample } from "./sky-samples";
import { fitSplines } from "./spline";
import { median, sum } from "./statistics";
import type { Point } from "./transform";

/** Each plane's sky at a pixel. */
export type SkyModel = (at: Point) => number[];

const MODEL_SIDE_PX = 64;

export function polynomialSky(samples: SkySample[], degree: number): SkyModel {
  const fitted = (plane: number, order: number): Polynomial =>
    (samples.length >= 2 * termCount(order) || order === 0
      ? fitPolynomial(
          samples.map(({ x, y, values }) => ({ x, y, value: values[plane], weight: 1 })),
          order,
        )
      : null) ?? fitted(plane, order - 1);
  const surfaces = samples[0].values.map((_, plane) => fitted(plane, degree));
  return ({ x, y }) => surfaces.map((surface) => evaluate(surface, x, y));
}

/** A quadratic carries the sky across the gaps that objects leave, and a spline follows what remains. */
export function splineSky(samples: SkySample[], size: Size, smoothing: number): SkyModel {
  const broad = polynomialSky(samples, 2);
  const side = Math.max(size.width, size.height);
  const scaled = ({ x, y }: Point): Point => ({ x: x / side, y: y / side });
  const rest = fitSplines(
    samples.map((sample) => ({
      ...scaled(sample),
      values: broad(sample).map((value, plane) => sample.values[plane] - value),
    })),
    10 ** (5 * smoothing - 4.5),
  );
  return (at) => {
    const fine = rest(scaled(at));
    return broad(at).map((value, plane) => value + (fine[plane] || 0));
  };
}

/** The root mean square by which the samples miss the model, in their standard errors. */
export function misfitOf(model: SkyModel, samples: SkySample[]): number {
  const error = median(samples.map((sample) => sample.error)) || 1e-12;
  const misses = samples.map((sample) => (sample.level - sum(model(sample)) / sample.values.length) / error);
  return Math.sqrt(sum(misses.map((miss) => miss * miss)) / misses.length);
}

/** The model as a small image whose corner pixels lie on the corner pixels of the real one. */
export function renderSky(model: SkyModel, size: Size & { planes: number }): Image {
  const shrink = MODEL_SIDE_PX / Math.max(size.width, size.height);
  const [width, height] = [size.width, size.height].map((side) => Math.max(2, Math.round(side * shrink)));
  const small = blankImage(width, height, size.planes);
  for (let i = 0; i < width * height; i++) {
    const at = {
      x: ((i % width) * (size.width - 1)) / (width - 1),
      y: (Math.floor(i / width) * (size.height - 1)) / (height - 1),
    };
    for (const [plane, value] of model(at).entries()) small.data[plane * width * height + i] = value;
  }
  return small;
}

/** Flattens the sky, leaving it at the model's median. */
export function removeSky(image: Image, sky: Image, divide: boolean, { from, size }: Part = wholePart(image)): Image {
  const result = blankImage(image.width, image.height, image.planes);
  planesOf(sky).forEach((levels, plane) => {
    const level = median(levels);
    function flatten(row: Float32Array, y: number): void {
      const first = (plane * image.height + y) * image.width;
      flattenRow(image.data.subarray(first), result.data.subarray(first), row, level, divide);
    }
    forEachEnlargedRow(sky, plane, size, flatten, from);
  });
  return result;
}

function flattenRow(
  source: Float32Array,
  target: Float32Array,
  sky: Float32Array,
  level: number,
  divide: boolean,
): void {
  for (let x = 0; x < sky.length; x++) target[x] = divide ? (source[x] * level) / sky[x] : source[x] - sky[x] + level;
}

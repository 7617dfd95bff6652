// Fits a sum of smooth shapes so that it lies under a field's light. Each round is weighted least squares with a
// Gaussian prior, in which a cell counts for less the more nebula it may hold.
import type { Size } from "../../formats/image";
import { solveCholesky } from "../polynomial";
import type { Field } from "./field";

/** `u` and `v` run from −1 to 1, across and down. `usual` is how strong such a shape tends to be, as a share of the sky's own light. */
export type Shape = { at(u: number, v: number): number; usual: number };

export type Fit = {
  shapes: Shape[];
  /** For each plane, each shape's amount. */
  amounts: Float64Array[];
  /** Plane after plane, as the field's light is. */
  glow: Float32Array;
  /** How far each cell lies above the glow. */
  rest: Float32Array;
  /** Lower is likelier. */
  cost: number;
};

export type Doubt = {
  /** For each cell, how much nebula its texture suggests. */
  nebula: Float32Array;
  /** The share of that which is surely there, and is taken off before the fit. */
  certain: number;
  /** Neighbours share their nebula, so it weighs as if this many times larger than independent noise. */
  shared: number;
  /** By what share a glow's colour may differ from the sky's. */
  colour: number;
};

/** How quickly a cell that lies below the glow gains weight. */
const FLOOR_HARDNESS = 20;
/** Faint stars and flaws make real sky vary more than its noise, by this factor in variance. */
const SKY_VARIANCE = 4;
/** Each round moves only this far towards its solution, which keeps the weights from swinging. */
const STEP = 0.7;

/** A shape is made for one field, and is part of many fits. */
const sampled = new WeakMap<Shape, Float64Array>();

function sampleShape({ width, height }: Size, shape: Shape): Float64Array {
  const values = sampled.get(shape) ?? new Float64Array(width * height);
  if (sampled.has(shape)) return values;
  for (let at = 0; at < values.length; at++)
    values[at] = shape.at((2 * (at % width)) / (width - 1) - 1, (2 * Math.floor(at / width)) / (height - 1) - 1);
  sampled.set(shape, values);
  return values;
}

/**
 * The inverse covariance of a cell's planes is `own` on the diagonal, less the outer product of `common`. `costs` turn
 * weighted squares into a Cauchy loss, so that fits with different weights can be compared.
 */
type Weights = { own: Float64Array; common: Float64Array; costs: Float64Array };

function weigh(
  { errors, error, tint, offTint, avoided }: Field,
  { nebula, certain, shared }: Doubt,
  rest: Float32Array,
): Weights {
  const [cells, planes] = [rest.length, errors.length];
  const [own, common, costs] = [planes * cells, planes * cells, cells].map((length) => new Float64Array(length));
  for (let at = 0; at < cells; at++) {
    if (Number.isNaN(rest[at]) || avoided?.[at]) continue;
    const expected = nebula[at] ** 2;
    const miss = rest[at] - certain * nebula[at];
    // Light above the glow may be any amount of nebula, but nothing lies below it.
    const excess = Math.max(0, miss - error) ** 2;
    const variance =
      miss > 0 ? expected + excess : expected / (1 + (FLOOR_HARDNESS * miss ** 2) / (expected + error ** 2));
    const ratio = excess / (expected + (SKY_VARIANCE * error ** 2) / shared ** 2);
    costs[at] = ratio > 1e-6 ? (Math.log1p(ratio) * (1 + ratio)) / ratio : 1;
    const spread = shared ** 2 * variance;
    let along = 0;
    for (let plane = 0; plane < planes; plane++) {
      const weight = 1 / (SKY_VARIANCE * errors[plane] ** 2 + spread * offTint);
      own[plane * cells + at] = weight;
      along += weight * tint[plane] ** 2;
    }
    const scale = Math.sqrt(spread / (1 + spread * along));
    for (let plane = 0; plane < planes; plane++)
      common[plane * cells + at] = scale * own[plane * cells + at] * tint[plane];
  }
  return { own, common, costs };
}

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** Of the inverse covariance of a shape's amounts in two planes: they are alike, to within `colour`. */
function priorWeight(a: number, b: number, planes: number, colour: number): number {
  return (Number(a === b) - 1 / (colour ** 2 + planes)) / colour ** 2;
}

function solve(
  wanted: Float64Array[],
  columns: Float64Array[],
  variances: number[],
  { own, common }: Weights,
  colour: number,
): Float64Array[] | undefined {
  const [planes, terms, cells] = [wanted.length, columns.length, wanted[0].length];
  const size = planes * terms;
  const [matrix, right] = [new Float64Array(size * size), new Float64Array(size)];
  const [weight, weighted] = [new Float64Array(cells), new Float64Array(cells)];
  for (let a = 0; a < planes; a++) {
    for (let b = 0; b <= a; b++) {
      for (let at = 0; at < cells; at++)
        weight[at] = (a === b ? own[a * cells + at] : 0) - common[a * cells + at] * common[b * cells + at];
      for (const [i, column] of columns.entries()) {
        for (let at = 0; at < cells; at++) weighted[at] = weight[at] * column[at];
        right[a * terms + i] += dot(weighted, wanted[b]);
        if (a !== b) right[b * terms + i] += dot(weighted, wanted[a]);
        for (let j = 0; j <= i; j++) {
          const value = dot(weighted, columns[j]) + (i === j ? priorWeight(a, b, planes, colour) / variances[i] : 0);
          matrix[(a * terms + i) * size + b * terms + j] = value;
          matrix[(a * terms + j) * size + b * terms + i] = value;
        }
      }
    }
  }
  const solution = solveCholesky(matrix, right) ?? undefined;
  return solution && wanted.map((_, plane) => solution.subarray(plane * terms, (plane + 1) * terms));
}

function restOf({ light }: Field, glow: Float32Array): Float32Array {
  const rest = new Float32Array(light.width * light.height);
  for (let first = 0; first < glow.length; first += rest.length) {
    for (let at = 0; at < rest.length; at++) rest[at] += (light.data[first + at] - glow[first + at]) / light.planes;
  }
  return rest;
}

function costOf(wanted: Float64Array[], glow: Float32Array, { own, common, costs }: Weights): number {
  let total = 0;
  for (let at = 0; at < costs.length; at++) {
    let [squares, along] = [0, 0];
    for (let plane = 0, i = at; plane < wanted.length; plane++, i += costs.length) {
      const miss = wanted[plane][at] - glow[i];
      squares += own[i] * miss * miss;
      along += common[i] * miss;
    }
    total += costs[at] * (squares - along * along);
  }
  return total;
}

export function meanAmount({ amounts }: Pick<Fit, "amounts">, shape: number): number {
  return amounts.reduce((total, plane) => total + plane[shape], 0) / amounts.length;
}

/** Goes on from `start`, or from an even sky at the darkest level. */
export function fitUnder(field: Field, shapes: Shape[], given: Doubt, rounds: number, start?: Fit): Fit {
  const { light, tint } = field;
  const cells = light.width * light.height;
  const columns = shapes.map((shape) => sampleShape(light, shape));
  const wanted = tint.map((share, plane) => {
    const values = new Float64Array(cells);
    for (let at = 0; at < cells; at++)
      values[at] = light.data[plane * cells + at] - given.certain * share * given.nebula[at] || 0;
    return values;
  });
  let glow = start?.glow ?? new Float32Array(light.data.length);
  let amounts: Float64Array[] = tint.map(() => new Float64Array(shapes.length));
  // A shape that proves stronger than usual is believed the more.
  const variancesOf = (): number[] => shapes.map(({ usual }, i) => usual ** 2 + meanAmount({ amounts }, i) ** 2);
  for (let round = 0; round < rounds; round++) {
    const solved = solve(wanted, columns, variancesOf(), weigh(field, given, restOf(field, glow)), given.colour);
    if (!solved) break;
    const before = amounts;
    amounts =
      round === 0
        ? solved
        : solved.map((own, plane) => own.map((value, i) => STEP * value + (1 - STEP) * before[plane][i]));
    glow = new Float32Array(light.data.length);
    for (const [plane, own] of amounts.entries()) {
      for (const [i, column] of columns.entries()) {
        for (let at = 0; at < cells; at++) glow[plane * cells + at] += own[i] * column[at];
      }
    }
  }
  const rest = restOf(field, glow);
  const prior = shapes.reduce(
    (total, { usual }, i) => total + Math.log1p((meanAmount({ amounts }, i) / usual) ** 2),
    0,
  );
  return { shapes, amounts, glow, rest, cost: costOf(wanted, glow, weigh(field, given, rest)) + prior };
}

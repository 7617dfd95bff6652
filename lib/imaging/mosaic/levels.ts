// Matches the panels' brightness and sky over all overlaps at once, in one colour.
import type { Rect } from "../../formats/image";
import { measureLevel, median } from "../statistics";
import type { Point } from "../transform";
import { createEquations, type Term } from "./equations";

/** What two panels show where they overlap: the light of the same stars, and the median of the same cells. */
export type Overlap = {
  first: number;
  second: number;
  stars: { first: number; second: number }[];
  cells: (Point & { first: number; second: number })[];
};

/** A panel is multiplied by `gain`, and then the surface `sky`, in the terms of `skyTerms`, is taken off. */
export type Correction = { gain: number; sky: number[] };

const FEWEST_STARS = 3;
/**
 * How firmly each term is held at zero, against one cell. A narrow overlap says little about the sky beyond it, so a
 * curve needs more evidence than a slope.
 */
const RESTRAINT = [1e-6, 0.003, 0.003, 1, 1, 1];
const ROUNDS = 4;

/** 1, u, v, u², uv and v², where u and v run from −1 to 1 across the panel. */
function skyTerms(box: Rect, { x, y }: Point): number[] {
  const [u, v] = [(2 * (x - box.x)) / box.width - 1, (2 * (y - box.y)) / box.height - 1];
  return [1, u, v, u * u, u * v, v * v];
}

export function skyOf({ sky }: Correction, box: Rect, point: Point): number {
  return skyTerms(box, point).reduce((total, term, index) => total + term * sky[index], 0);
}

/** `expected` stands where no stars tell. */
function matchGains(expected: number[], overlaps: Overlap[]): number[] {
  const equations = createEquations(expected.length);
  for (const [panel, gain] of expected.entries()) equations.add([[panel, 1]], Math.log(gain), panel === 0 ? 1e6 : 1e-4);
  for (const { first, second, stars } of overlaps.filter(({ stars }) => stars.length >= FEWEST_STARS)) {
    const ratio = median(stars.map((star) => Math.log(star.second / star.first)));
    // biome-ignore format: one equation
    equations.add([[first, 1], [second, -1]], ratio, stars.length);
  }
  return Array.from(equations.solve() ?? expected.map(Math.log), Math.exp);
}

/** How far the first panel lies above the second in each cell, once both are corrected. */
export function stepsAcross({ first, second, cells }: Overlap, boxes: Rect[], corrections: Correction[]): number[] {
  const corrected = (panel: number, value: number, at: Point): number =>
    corrections[panel].gain * value - skyOf(corrections[panel], boxes[panel], at);
  return cells.map((cell) => corrected(first, cell.first, cell) - corrected(second, cell.second, cell));
}

/** The first panel keeps its brightness and its sky level. `skies` are the panels' typical levels. */
export function matchLevels(
  boxes: Rect[],
  skies: number[],
  expectedGains: number[],
  overlaps: Overlap[],
): Correction[] {
  const gains = matchGains(expectedGains, overlaps);
  const levelled = gains.map((gain, panel) => ({
    gain,
    sky: RESTRAINT.map((_, term) => (term === 0 ? gain * skies[panel] - skies[0] : 0)),
  }));
  const count = RESTRAINT.length;
  const termsOf = (panel: number, at: Point, sign: number): Term[] =>
    skyTerms(boxes[panel], at).map((factor, term) => [panel * count + term, sign * factor]);
  let corrections = levelled;
  for (let round = 0; round < ROUNDS; round++) {
    const equations = createEquations(boxes.length * count);
    for (const [panel, { sky }] of levelled.entries())
      for (const [term, weight] of RESTRAINT.entries()) equations.add([[panel * count + term, 1]], sky[term], weight);
    for (const overlap of overlaps) {
      const { first, second, cells } = overlap;
      // A bright star's halo or a reflection in one panel must not bend the sky.
      const steps = stepsAcross(overlap, boxes, corrections);
      const { median: usual, sigma } = measureLevel(steps);
      for (const [index, cell] of cells.entries()) {
        equations.add(
          [...termsOf(first, cell, 1), ...termsOf(second, cell, -1)],
          gains[first] * cell.first - gains[second] * cell.second,
          1 / (1 + (((steps[index] - usual) / (2.5 * sigma)) ** 2 || 0)),
        );
      }
    }
    const solution = equations.solve();
    if (!solution) break;
    corrections = gains.map((gain, panel) => ({
      gain,
      sky: [...solution.subarray(panel * count, (panel + 1) * count)],
    }));
  }
  return corrections;
}

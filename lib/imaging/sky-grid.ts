import { evaluate, fitPolynomial, type Observation, type Polynomial, termCount } from "./polynomial";
import { measureLevel } from "./statistics";
import { applyTransform, type Point, type Transform } from "./transform";

/** The median of each square cell of a frame, row by row, for one channel. */
export type SkyGrid = { cellPx: number; columns: number; rows: number; levels: number[] };

const CELLS_PER_TERM = 10;
const HIGHEST_ORDER = 3;
const CLIP_SIGMA = 3;

/** Interpolates between cell centres. NaN beyond the outermost cells. */
export function skyAt({ cellPx, columns, rows, levels }: SkyGrid, { x, y }: Point): number {
  const across = (x + 0.5) / cellPx - 0.5;
  const down = (y + 0.5) / cellPx - 0.5;
  if (columns < 2 || rows < 2 || across < -0.5 || down < -0.5 || across > columns - 0.5 || down > rows - 0.5) {
    return Number.NaN;
  }
  const column = Math.max(0, Math.min(columns - 2, Math.floor(across)));
  const row = Math.max(0, Math.min(rows - 2, Math.floor(down)));
  const between = (at: number): number => levels[at] + (across - column) * (levels[at + 1] - levels[at]);
  const upper = between(row * columns + column);
  return upper + (down - row) * (between((row + 1) * columns + column) - upper);
}

export type PlacedSky = { grid: SkyGrid; transform: Transform };

/**
 * The smooth surface, over the stack's pixels, by which `scale × frame` lies above the reference. Nebulae are in
 * both and cancel, so only the change of sky glow is left. Null where they overlap too little.
 */
export function fitSkyDifference(frame: PlacedSky, scale: number, reference: PlacedSky): Polynomial | null {
  const { cellPx, columns, rows } = reference.grid;
  let cells: Observation[] = [];
  for (let y = cellPx / 2; y < rows * cellPx; y += cellPx) {
    for (let x = cellPx / 2; x < columns * cellPx; x += cellPx) {
      const own = skyAt(frame.grid, applyTransform(frame.transform, { x, y }));
      const value = scale * own - skyAt(reference.grid, applyTransform(reference.transform, { x, y }));
      if (Number.isFinite(value)) cells.push({ x, y, value, weight: 1 });
    }
  }
  let order = HIGHEST_ORDER;
  while (order > 0 && cells.length < CELLS_PER_TERM * termCount(order)) order--;
  let surface = fitPolynomial(cells, order);
  for (let round = 0; round < 2 && surface; round++) {
    const fitted = surface;
    const misses = cells.map(({ x, y, value }) => value - evaluate(fitted, x, y));
    const { median, sigma } = measureLevel(misses);
    const kept = cells.filter((_, i) => Math.abs(misses[i] - median) <= CLIP_SIGMA * sigma);
    if (kept.length === cells.length) break;
    cells = kept;
    surface = fitPolynomial(cells, order) ?? fitted;
  }
  return surface;
}

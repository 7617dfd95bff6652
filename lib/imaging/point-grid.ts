// Alignment points lie at the middles of a grid's square cells.
import type { Rect, Size } from "../formats/image";
import type { Point } from "./transform";

/** `cellPx` is a multiple of 8. */
export type Grid = { columns: number; rows: number; cellPx: number };

export const LARGEST_SHIFT_PX = 16;
/** Frames are read this far beyond the grid, for shifts and filters. */
export const GRID_MARGIN_PX = 32;

export function gridOver({ width, height }: Size, cellPx: number): Grid {
  return { columns: Math.ceil(width / cellPx), rows: Math.ceil(height / cellPx), cellPx };
}

/** What to read for a grid whose first cell starts at `origin`. */
export function withMargin({ columns, rows, cellPx }: Grid, origin: Point): Rect {
  const [width, height] = [columns, rows].map((cells) => cells * cellPx + 2 * GRID_MARGIN_PX);
  return { x: origin.x - GRID_MARGIN_PX, y: origin.y - GRID_MARGIN_PX, width, height };
}

export function pointOf({ columns, cellPx }: Grid, index: number): Point {
  return { x: ((index % columns) + 0.5) * cellPx, y: (Math.floor(index / columns) + 0.5) * cellPx };
}

/** 1 for each point inside the rectangle, and 0 for the others. */
export function pointsWithin(grid: Grid, { x, y, width, height }: Rect): Uint8Array {
  return new Uint8Array(grid.columns * grid.rows).map((_, index) => {
    const point = pointOf(grid, index);
    return Number(point.x >= x && point.y >= y && point.x <= x + width && point.y <= y + height);
  });
}

function blurAndTranspose(values: Float32Array, columns: number, rows: number, weights: Float32Array): Float32Array {
  const result = new Float32Array(columns * rows);
  const reach = weights.length - 1;
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      let total = 0;
      for (let at = Math.max(0, column - reach); at <= Math.min(columns - 1, column + reach); at++) {
        total += weights[Math.abs(at - column)] * values[row * columns + at];
      }
      result[column * rows + row] = total;
    }
  }
  return result;
}

/** Sums each point's neighbours under a Gaussian whose peak is 1. */
export function blurGrid(values: Float32Array, { columns, rows }: Grid, sigmaCells: number): Float32Array {
  const weights = new Float32Array(Math.round(2.5 * sigmaCells) + 1).map((_, i) =>
    Math.exp(-0.5 * (i / sigmaCells) ** 2),
  );
  return blurAndTranspose(blurAndTranspose(values, columns, rows, weights), rows, columns, weights);
}

import type { Rect, Size } from "../formats/image";
import { evaluate } from "./polynomial";
import { areaOf, wholeOf } from "./rect";
import type { Transform } from "./transform";

/** With this share of the frames, noise is an eighth higher than with all of them. */
const WELL_COVERED_SHARE = 0.8;
const GRID_POINTS = 240;
const MOST_FRAMES_SAMPLED = 40;

export type Footprint = Size & { transform: Transform };

/** The largest rectangle of set cells, found as the largest under each row's histogram of runs. */
export function largestRectangle(isSet: (column: number, row: number) => boolean, { width, height }: Size): Rect {
  const runs = new Int32Array(width + 1);
  let best = { x: 0, y: 0, width: 0, height: 0 };
  for (let row = 0; row < height; row++) {
    const rising: number[] = [];
    for (let column = 0; column <= width; column++) {
      runs[column] = column < width && isSet(column, row) ? runs[column] + 1 : 0;
      while (rising.length > 0 && runs[rising[rising.length - 1]] >= runs[column]) {
        const tall = runs[rising.pop() ?? 0];
        const x = (rising.at(-1) ?? -1) + 1;
        if ((column - x) * tall > areaOf(best)) best = { x, y: row + 1 - tall, width: column - x, height: tall };
      }
      rising.push(column);
    }
  }
  return best;
}

/** The largest rectangle of the stack that most frames cover. */
export function wellCoveredRect(frames: Footprint[], size: Size, share: number = WELL_COVERED_SHARE): Rect {
  const every = Math.ceil(frames.length / MOST_FRAMES_SAMPLED);
  const sampled = frames.filter((_, index) => index % every === 0);
  const grid = { width: Math.min(GRID_POINTS, size.width), height: Math.min(GRID_POINTS, size.height) };
  const xOf = (column: number): number => Math.round((column * (size.width - 1)) / (grid.width - 1));
  const yOf = (row: number): number => Math.round((row * (size.height - 1)) / (grid.height - 1));
  const counts = new Int32Array(areaOf(grid));
  for (const { transform, width, height } of sampled) {
    const covers = (column: number, row: number): boolean => {
      const x = evaluate(transform.x, xOf(column), yOf(row));
      const y = evaluate(transform.y, xOf(column), yOf(row));
      return x >= -0.5 && y >= -0.5 && x <= width - 0.5 && y <= height - 0.5;
    };
    // A frame covers one stretch of each row, so only its ends are marked, and the marks are summed afterwards.
    for (let row = 0; row < grid.height; row++) {
      let [first, last] = [0, grid.width - 1];
      while (first <= last && !covers(first, row)) first++;
      while (first < last && !covers(last, row)) last--;
      counts[row * grid.width + first]++;
      counts[row * grid.width + last + 1]--;
    }
  }
  for (let at = 1; at < counts.length; at++) counts[at] += counts[at - 1];
  const needed = share * counts.reduce((a, b) => Math.max(a, b));
  const cells = largestRectangle((column, row) => counts[row * grid.width + column] >= needed, grid);
  if (areaOf(cells) === 0) return wholeOf(size);
  const [x, y] = [xOf(cells.x), yOf(cells.y)];
  return { x, y, width: xOf(cells.x + cells.width - 1) - x + 1, height: yOf(cells.y + cells.height - 1) - y + 1 };
}

import { withScratch } from "../compute/memory";
import type { Task } from "../compute/task";
import { pixelsOf } from "../imaging/raster";
import { calibratedRaster, loadWindow } from "./frame-window";
import type { PixelSource } from "./pixel-source";

/** A fault often starts part of the way down, so a column is judged in this many pieces. */
export const COLUMN_PIECES = 6;
const ROWS_PER_PIECE = 12;
const FAULTY_ROWS = 10;

/** `piece × width + x` for each piece of a column that lies above, or below, both sides nearly all the way. */
function findBadColumns({ source, threshold }: { source: PixelSource; threshold: number }): number[] {
  const { width, height } = source.layout;
  const found: number[] = [];
  for (let piece = 0; piece < COLUMN_PIECES && height >= COLUMN_PIECES * ROWS_PER_PIECE; piece++) {
    const votes = new Int8Array(width);
    for (let row = piece * ROWS_PER_PIECE; row < (piece + 1) * ROWS_PER_PIECE; row++) {
      const rect = { x: 0, y: Math.floor((row * height) / (COLUMN_PIECES * ROWS_PER_PIECE)) & ~1, width, height: 1 };
      withScratch(() => vote(pixelsOf(calibratedRaster(loadWindow({ source, rect }), 0, rect)), threshold, votes));
    }
    for (let x = 0; x < width; x++) if (Math.abs(votes[x]) >= FAULTY_ROWS) found.push(piece * width + x);
  }
  return found;
}

/** Pixels two apart share their Bayer colour. */
function vote(row: Float32Array, threshold: number, votes: Int8Array): void {
  for (let x = 2; x < row.length - 2; x++) {
    const left = row[x] - row[x - 2];
    const right = row[x] - row[x + 2];
    if (left > threshold && right > threshold) votes[x]++;
    else if (left < -threshold && right < -threshold) votes[x]--;
  }
}

export const columnTask: Task<{ source: PixelSource; threshold: number }, number[]> = {
  name: "columns",
  run: findBadColumns,
};

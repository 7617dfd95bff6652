import { medianOf } from "./sample";

/** (dx, dy) of the eight nearest pixels of the same colour: in a mono frame, for red or blue, and for green. */
const NEIGHBOURS = memory.data<i8>([
  -1, -1, 0, -1, 1, -1, -1, 0, 1, 0, -1, 1, 0, 1, 1, 1, -2, -2, 0, -2, 2, -2, -2, 0, 2, 0, -2, 2, 0, 2, 2, 2, -1, -1, 1,
  -1, -1, 1, 1, 1, -2, 0, 2, 0, 0, -2, 0, 2,
]);
const AROUND = memory.data(32, 16);

/**
 * Replaces each listed pixel by the median of its neighbours. The pixels are the frame's from (left, top) on.
 * `greens` has a bit for each green pixel of the Bayer cell, and is 0 for a mono frame.
 */
export function repairPixels(
  pixels: usize,
  stride: usize,
  left: i32,
  top: i32,
  width: i32,
  height: i32,
  rowStarts: usize,
  columns: usize,
  greens: i32,
): void {
  for (let y = 0; y < height; y++) {
    const starts = rowStarts + (top + y) * 4;
    for (let entry = load<i32>(starts); entry < load<i32>(starts, 4); entry++) {
      const x = load<i32>(columns + entry * 4) - left;
      if (x < 0) continue;
      if (x >= width) break;
      const isGreen = (greens >> (2 * ((top + y) & 1) + ((left + x) & 1))) & 1;
      const steps = NEIGHBOURS + (greens ? 16 + 16 * isGreen : 0);
      let count = 0;
      for (let step = steps; step < steps + 16; step += 2) {
        const column = x + load<i8>(step);
        const row = y + load<i8>(step, 1);
        if (column < 0 || row < 0 || column >= width || row >= height) continue;
        const value = load<f32>(pixels + usize(row) * stride + column * 4);
        if (value * 0 === 0) store<f32>(AROUND + 4 * count++, value);
      }
      if (count > 0) store<f32>(pixels + usize(y) * stride + x * 4, medianOf(AROUND, count));
    }
  }
}

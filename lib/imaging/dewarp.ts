// Sums frames, each bent back by its own field of shifts and weighted point by point.
import { allocate, copyIn, floatsAt, kernels, withScratch } from "../compute/memory";
import type { Image, Rect } from "../formats/image";
import type { BayerPattern } from "./bayer";
import { demosaic } from "./demosaic";
import { GRID_MARGIN_PX, type Grid } from "./point-grid";

const PHASES = 64;

function sinc(x: number): number {
  return x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x);
}

/** Lanczos-3 for each fraction of a pixel. */
const TAPS = Float32Array.from(
  Array.from({ length: PHASES + 1 }, (_, phase) => {
    const taps = [-2, -1, 0, 1, 2, 3].map((tap) => sinc(tap - phase / PHASES) * sinc((tap - phase / PHASES) / 3));
    return taps.map((tap) => tap / taps.reduce((a, b) => a + b));
  }).flat(),
);

export type DewarpedSum = {
  /**
   * `frame` is the grid's area with its margin, and real within `covered`. `field` holds three planes of the grid: the
   * shifts across and down, and the weights.
   */
  add(frame: Image, bayer: BayerPattern | null, field: Float32Array, covered: Rect): void;
  /** The weighted sum of each channel, and then the sum of the weights, over the grid's area. */
  read(): Float32Array;
};

/** It lasts until the enclosing `withScratch` ends. */
export function createDewarpedSum({ columns, rows, cellPx }: Grid, channels: number): DewarpedSum {
  const length = (channels + 1) * columns * rows * cellPx ** 2;
  const [sums, taps] = [allocate(4 * length), copyIn(TAPS)];
  floatsAt(sums, length).fill(0);
  function add(frame: Image, bayer: BayerPattern | null, field: Float32Array, covered: Rect): void {
    const { width, height } = frame;
    const stored = { address: copyIn(frame.data), stride: 4 * width, width, height };
    const { address, stride } = bayer ? demosaic(stored, bayer, Number.POSITIVE_INFINITY) : stored;
    const corner = address + GRID_MARGIN_PX * (stride + 4);
    // A block may reach a little into the mirrored rim, or the frame's last rows would never be used.
    const [left, top, right, bottom] = [
      covered.x - 2,
      covered.y - 2,
      covered.x + covered.width - 1,
      covered.y + covered.height - 1,
    ];
    // biome-ignore format: a kernel's arguments read better in their groups
    kernels().addDewarped(corner, stride, stride * height, channels, sums, columns, rows, cellPx, copyIn(field),
      taps, PHASES, left, top, right, bottom);
  }
  return { add: (...args) => withScratch(() => add(...args)), read: () => floatsAt(sums, length).slice() };
}

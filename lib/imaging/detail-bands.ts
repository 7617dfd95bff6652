// The smoothings of the à trous wavelet transform, and sums over the bands between them.
import { allocate, floatsAt, kernels, withScratch } from "../compute/memory";
import type { Image, Rect } from "../formats/image";
import { createTileBuffers, type TileBuffers } from "./tile-buffers";

/** The B3 spline, whose response to a Bayer mosaic's pattern is exactly zero. */
export const SPLINE_TAPS = [6 / 16, 4 / 16, 1 / 16];

export type Smoothings = {
  buffers: TileBuffers;
  /** Addresses: the image, then one for each doubling of the blur. Level n spoils a rim of 2ⁿ⁺¹ − 2 px. */
  levels: number[];
  /** What lies between two levels, in new memory unless a target is given. */
  band(finer: number, coarser: number, target?: number): number;
};

/** Of the first plane. Call it inside `withScratch`. */
export function smoothingsOf(image: Image, depth: number): Smoothings {
  const buffers = createTileBuffers(image, 2 ** depth);
  const levels = [buffers.create(image.data.subarray(0, image.width * image.height))];
  for (let level = 0; level < depth; level++) {
    levels.push(buffers.create());
    buffers.blur(levels[level], levels[level + 1], SPLINE_TAPS, 2 ** level);
  }
  function band(finer: number, coarser: number, target: number = buffers.create()): number {
    kernels().mix(levels[finer], 1, levels[coarser], -1, target, buffers.bytes);
    return target;
  }
  return { buffers, levels, band };
}

/** The means of the values and of their squares in `rect`, of which up to three columns are left out. */
export function meansOver(address: number, width: number, rect: Rect): { value: number; square: number } {
  return withScratch(() => {
    const [sums, corner, columns] = [allocate(12), address + 4 * (rect.y * width + rect.x), rect.width & ~3];
    kernels().sumProducts(corner, 4 * width, corner, 4 * width, columns, rect.height, sums);
    const [, squares, values] = floatsAt(sums, 3);
    return { value: values / (columns * rect.height), square: squares / (columns * rect.height) };
  });
}

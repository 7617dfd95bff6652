import { allocate, floatsAt } from "../compute/memory";
import type { Rect, Size } from "../formats/image";

/** Floats in kernel memory. The stride is in bytes, and leaves room for kernels to finish a vector. */
export type Raster = Size & { address: number; stride: number };

export function allocateRaster({ width, height }: Size): Raster {
  const stride = 4 * (Math.ceil(width / 8) * 8 + 8);
  return { address: allocate(stride * height), stride, width, height };
}

/** A part of a raster, sharing its memory. */
export function subRaster(raster: Raster, { x, y, width, height }: Rect): Raster {
  return { address: raster.address + y * raster.stride + x * 4, stride: raster.stride, width, height };
}

/** The raster's floats, with rows `stride / 4` apart. Valid until the next allocation. */
export function pixelsOf(raster: Raster): Float32Array {
  return floatsAt(raster.address, ((raster.height - 1) * raster.stride) / 4 + raster.width);
}

/** Fills up to `depth` pixels around `inner` by reflection about its edge pixels, which keeps Bayer colours. */
export function reflectEdges(raster: Raster, inner: Rect, depth: number): void {
  const pixels = pixelsOf(raster);
  const pitch = raster.stride / 4;
  const right = inner.x + inner.width - 1;
  const bottom = inner.y + inner.height - 1;
  const leftDepth = Math.min(depth, inner.x, inner.width - 1);
  const rightDepth = Math.min(depth, raster.width - 1 - right, inner.width - 1);
  for (let row = inner.y * pitch; row <= bottom * pitch; row += pitch) {
    for (let i = 1; i <= leftDepth; i++) pixels[row + inner.x - i] = pixels[row + inner.x + i];
    for (let i = 1; i <= rightDepth; i++) pixels[row + right + i] = pixels[row + right - i];
  }
  const copyRow = (from: number, to: number): unknown =>
    pixels.copyWithin(to * pitch, from * pitch, from * pitch + raster.width);
  for (let i = 1; i <= Math.min(depth, inner.height - 1); i++) {
    if (inner.y - i >= 0) copyRow(inner.y + i, inner.y - i);
    if (bottom + i < raster.height) copyRow(bottom - i, bottom + i);
  }
}

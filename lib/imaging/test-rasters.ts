// For tests: pixels in and out of kernel memory.
import type { Size } from "../formats/image";
import { allocateRaster, pixelsOf, type Raster } from "./raster";

export function rasterOf(size: Size, valueAt: (x: number, y: number) => number): Raster {
  const raster = allocateRaster(size);
  const pixels = pixelsOf(raster);
  for (let y = 0; y < size.height; y++) {
    for (let x = 0; x < size.width; x++) pixels[(y * raster.stride) / 4 + x] = valueAt(x, y);
  }
  return raster;
}

export function pixelAt(raster: Raster, x: number, y: number): number {
  return pixelsOf(raster)[(y * raster.stride) / 4 + x];
}

/** The largest absolute value of `at`, over every pixel but a rim. */
export function largestOver({ width, height }: Size, rim: number, at: (x: number, y: number) => number): number {
  let largest = 0;
  for (let y = rim; y < height - rim; y++) {
    for (let x = rim; x < width - rim; x++) largest = Math.max(largest, Math.abs(at(x, y)));
  }
  return largest;
}

export function gaussianStar(
  centreX: number,
  centreY: number,
  fwhmPx: number,
  flux: number,
): (x: number, y: number) => number {
  const variance = (fwhmPx / 2.3548) ** 2;
  return (x, y) =>
    (flux / (2 * Math.PI * variance)) * Math.exp(-((x - centreX) ** 2 + (y - centreY) ** 2) / (2 * variance));
}

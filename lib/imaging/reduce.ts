import { allocate, copyIn, floatsAt, kernels, withScratch } from "../compute/memory";
import type { Image } from "../formats/image";
import { blankImage, planesOf } from "./planes";

/** Averages the rows of `band` into one row of blocks. */
function reduceBand(band: Float32Array, width: number, factor: number, target: Float32Array): void {
  const blocks = Math.ceil(width / factor);
  withScratch(() => {
    const row = allocate(4 * blocks);
    kernels().averageBlocks(copyIn(band), width, band.length / width, factor, allocate(8 * width + 32), row);
    target.set(floatsAt(row, blocks));
  });
}

/**
 * Averages square blocks so that the long side is at most `maxSidePx`. A whole factor keeps the noise
 * even across the image. Pixels with no data are left out of each mean.
 */
export function reduceImage(image: Image, maxSidePx: number): Image {
  const factor = Math.ceil(Math.max(image.width, image.height) / maxSidePx);
  if (factor <= 1) return image;
  const result = blankImage(Math.ceil(image.width / factor), Math.ceil(image.height / factor), image.planes);
  const targets = planesOf(result);
  planesOf(image).forEach((source, plane) => {
    for (let y = 0; y < result.height; y++) {
      const band = source.subarray(y * factor * image.width, (y + 1) * factor * image.width);
      reduceBand(band, image.width, factor, targets[plane].subarray(y * result.width));
    }
  });
  return result;
}

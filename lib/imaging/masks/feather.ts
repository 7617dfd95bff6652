import { withScratch } from "../../compute/memory";
import { fromCoarser } from "../../formats/geometry/affine";
import type { Image } from "../../formats/image";
import { blankImage, planesOf } from "../planes";
import { grow } from "../rect";
import { reduceImage } from "../reduce";
import { sampleThrough } from "../sketching/resample";
import { createTileBuffers, gaussianTaps } from "../tile-buffers";
import { cutTile, evenTiles, pasteTile, vectorMargin } from "../tiling";

/** A wide blur is made on a copy so small that its σ is about this, and then enlarged. */
const WORKING_SIGMA_PX = 4;
const LEAST_SIGMA_PX = 0.25;

function blur(image: Image, sigmaPx: number): Image {
  const taps = gaussianTaps(sigmaPx);
  const marginPx = vectorMargin(taps.length);
  const result = blankImage(image.width, image.height, image.planes);
  for (const rect of evenTiles(image)) {
    const from = grow(rect, marginPx);
    const tile = cutTile(image, from, Array(image.planes).fill(0));
    for (const pixels of planesOf(tile)) {
      withScratch(() => {
        const buffers = createTileBuffers(tile, marginPx);
        const address = buffers.create(pixels);
        buffers.blur(address, address, taps);
        pixels.set(buffers.read(address));
      });
    }
    pasteTile(result, tile, from, rect);
  }
  return result;
}

/** A Gaussian blur of any width, mirrored at the edges. It may give the image itself. */
export function feather(image: Image, sigmaPx: number): Image {
  if (sigmaPx < LEAST_SIGMA_PX) return image;
  const longSide = Math.max(image.width, image.height);
  const smallSide = Math.ceil(longSide / Math.max(1, Math.floor(sigmaPx / WORKING_SIGMA_PX)));
  const factor = Math.ceil(longSide / smallSide);
  const blurred = blur(reduceImage(image, smallSide), sigmaPx / factor);
  return factor === 1 ? blurred : sampleThrough(blurred, fromCoarser(1 / factor), image);
}

/** Softens outwards only. A plain blur would leave little of a star. */
export function featherOutwards(mask: Image, sigmaPx: number): Image {
  const { data } = feather(mask, sigmaPx);
  return { ...mask, data: mask.data.map((share, i) => Math.max(share, Math.min(1, 2 * data[i]))) };
}

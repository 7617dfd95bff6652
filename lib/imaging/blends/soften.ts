import { withScratch } from "../../compute/memory";
import type { Image } from "../../formats/image";
import { blankImage } from "../planes";
import { grow } from "../rect";
import { createTileBuffers, gaussianTaps } from "../tile-buffers";
import { cutTile, evenTiles, pasteTile, vectorMargin } from "../tiling";

/** A Gaussian blur of one plane. Pixels with no data count as `fill`. */
export function soften(image: Image, sigmaPx: number, fill: number = 0): Image {
  const taps = gaussianTaps(sigmaPx);
  const marginPx = vectorMargin(taps.length);
  const result = blankImage(image.width, image.height, 1);
  for (const rect of evenTiles(image)) {
    const at = grow(rect, marginPx);
    const tile = cutTile(image, at, [fill]);
    withScratch(() => {
      const buffers = createTileBuffers(tile, marginPx);
      const pixels = buffers.create(tile.data);
      buffers.blur(pixels, pixels, taps);
      pasteTile(result, { ...tile, data: buffers.read(pixels) }, at, rect);
    });
  }
  return result;
}

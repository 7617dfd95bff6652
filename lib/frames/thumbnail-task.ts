import { withScratch } from "../compute/memory";
import type { Task } from "../compute/task";
import type { Image, RowOrder } from "../formats/image";
import { pixelsOf } from "../imaging/raster";
import { bandsOf } from "../imaging/rect";
import { calibratedRaster, channelPlaces, loadWindow } from "./frame-window";
import type { PixelSource } from "./pixel-source";

export type ThumbnailInput = { source: PixelSource; rowOrder: RowOrder; longSidePx: number };

const BAND_BLOCKS = 32;

/** How many of the frame's pixels lie along one of the thumbnail's. A mosaic needs whole cells. */
export function thumbnailFactor({ source, longSidePx }: ThumbnailInput): number {
  const factor = Math.ceil(Math.max(source.layout.width, source.layout.height) / longSidePx);
  return Math.min(source.bayer ? factor + (factor % 2) : factor, source.layout.height & ~1, source.layout.width & ~1);
}

/** Adds every `step`-th pixel of a row, from `from` on, to the block that it lies in. */
function addRow(
  pixels: Float32Array,
  from: number,
  step: number,
  factor: number,
  blocks: Float32Array,
  share: number,
): void {
  for (let x = 0, at = from; x < blocks.length; x++) {
    let total = 0;
    for (const end = at + factor; at < end; at += step) total += pixels[at];
    blocks[x] += total * share;
  }
}

function shrink(input: ThumbnailInput): Image {
  const { source, rowOrder } = input;
  const factor = thumbnailFactor(input);
  const [width, height] = [source.layout.width, source.layout.height].map((side) => Math.floor(side / factor));
  const places = channelPlaces(source);
  const data = new Float32Array(width * height * places.length);
  for (const rect of bandsOf({ width: source.layout.width, height: height * factor }, BAND_BLOCKS * factor)) {
    withScratch(() => {
      const window = loadWindow({ source, rect });
      const planes = window.samples.map((_, plane) => calibratedRaster(window, plane, rect));
      places.forEach(({ plane, cells }, channel) => {
        const pixels = pixelsOf(planes[plane]);
        const share = 4 / (cells.length * factor * factor);
        for (let y = 0; y < rect.height; y++) {
          const inRow = cells.filter((cell) => cell >> 1 === (y & 1));
          if (inRow.length === 0) continue;
          const stored = Math.floor((rect.y + y) / factor);
          const first = (channel * height + (rowOrder === "TOP-DOWN" ? stored : height - 1 - stored)) * width;
          const from = (y * planes[plane].stride) / 4 + (inRow[0] & 1);
          addRow(pixels, from, 2 / inRow.length, factor, data.subarray(first, first + width), share);
        }
      });
    });
  }
  return { width, height, planes: places.length, data };
}

/** A calibrated frame, shrunk by averaging, top row first. It never holds more than a band of the frame. */
export const thumbnailTask: Task<ThumbnailInput, Image> = { name: "thumbnail", run: shrink };

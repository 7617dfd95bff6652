import { allocate, floatsAt, kernels, withScratch } from "../compute/memory";
import { type Executor, runEach, type Task } from "../compute/task";
import type { Image, RowOrder, Size } from "../formats/image";
import { blankImage, planesOf } from "../imaging/planes";
import { bandsOf } from "../imaging/rect";
import { calibratedRaster, channelPlaces, loadWindow } from "./frame-window";
import type { PixelSource } from "./pixel-source";

export type ThumbnailInput = {
  source: PixelSource;
  rowOrder: RowOrder;
  longSidePx: number;
  /** Only these rows of the thumbnail, counted in stored order. */
  part?: { y: number; height: number };
};

const BAND_BLOCKS = 32;

/** How many of the frame's pixels lie along one of the thumbnail's. A mosaic needs whole cells. */
export function thumbnailFactor({ source, longSidePx }: ThumbnailInput): number {
  const factor = Math.ceil(Math.max(source.layout.width, source.layout.height) / longSidePx);
  return Math.min(source.bayer ? factor + (factor % 2) : factor, source.layout.height & ~1, source.layout.width & ~1);
}

function thumbnailSize(input: ThumbnailInput): Size {
  const [{ width, height }, factor] = [input.source.layout, thumbnailFactor(input)];
  return { width: Math.floor(width / factor), height: Math.floor(height / factor) };
}

function shrink(input: ThumbnailInput): Image {
  const { source, rowOrder } = input;
  const factor = thumbnailFactor(input);
  const { width, y: top, height } = { y: 0, ...thumbnailSize(input), ...input.part };
  const places = channelPlaces(source);
  const image = blankImage(width, height, places.length);
  for (const band of bandsOf(image, BAND_BLOCKS)) {
    withScratch(() => {
      const rect = { x: 0, y: (top + band.y) * factor, width: source.layout.width, height: band.height * factor };
      const window = loadWindow({ source, rect });
      const planes = window.samples.map((_, plane) => calibratedRaster(window, plane, rect));
      const blocks = allocate(4 * width * band.height);
      const sums = floatsAt(blocks, width * band.height);
      places.forEach(({ plane, cells }, channel) => {
        const bits = cells.reduce((all, cell) => all | (1 << cell), 0);
        const share = 4 / (cells.length * factor * factor);
        sums.fill(0);
        kernels().sumBlocks(
          planes[plane].address,
          planes[plane].stride,
          rect.height,
          factor,
          bits,
          share,
          blocks,
          width,
        );
        for (let y = 0; y < band.height; y++) {
          const row = rowOrder === "TOP-DOWN" ? band.y + y : height - 1 - band.y - y;
          image.data.set(sums.subarray(y * width, (y + 1) * width), (channel * height + row) * width);
        }
      });
    });
  }
  return image;
}

/** A calibrated frame, shrunk by averaging, top row first. It never holds more than a band of the frame. */
export const thumbnailTask: Task<ThumbnailInput, Image> = { name: "thumbnail", run: shrink };

/** The same thumbnail, with a part made by each of the executor's slots. */
export async function makeThumbnail(input: ThumbnailInput, executor: Executor): Promise<Image> {
  const size = thumbnailSize(input);
  const whole = blankImage(size.width, size.height, channelPlaces(input.source).length);
  const rows = BAND_BLOCKS * Math.ceil(size.height / executor.slots / BAND_BLOCKS);
  const inputs = bandsOf(size, rows).map(({ y, height }) => ({ ...input, part: { y, height } }));
  await runEach(executor, thumbnailTask, inputs, (image, { part = { y: 0, height: size.height } }) => {
    const row = input.rowOrder === "TOP-DOWN" ? part.y : size.height - part.y - part.height;
    for (const [plane, pixels] of planesOf(image).entries()) planesOf(whole)[plane].set(pixels, row * size.width);
  });
  return whole;
}

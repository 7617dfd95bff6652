import { basename } from "node:path";
import { NoxaraError } from "../../errors";
import type { Image, Rect, Size } from "../../formats/image";
import { tileSizeFor } from "../../frames/combine-plan";
import { combineTask } from "../../frames/combine-task";
import { KEEP_ALL } from "../../frames/frame-export";
import { channelCount, type LazyFrame } from "../../frames/frame-set";
import type { Layer } from "../../frames/frame-tile";
import { openFrames } from "../../frames/pixel-source";
import { plainLayer } from "../../frames/stack-layers";
import { thumbnailFactor, thumbnailTask } from "../../frames/thumbnail-task";
import { blankImage, planesOf } from "../../imaging/planes";
import { tilesOf, wholeOf } from "../../imaging/rect";
import { reduceImage } from "../../imaging/reduce";
import { affineOver, type Transform } from "../../imaging/transform";
import { once } from "./cache";
import { type Picture, PREVIEW_PX } from "./picture";
import { OVERVIEW_PX } from "./schema";

const PATCH: Size = { width: 32, height: 32 };
const PATCHES_PER_SIDE = 8;

async function renderRegion(layer: Layer, planes: number, region: Rect, tile: Size = tileSizeFor(1)): Promise<Image> {
  const combination = { layers: [layer], planes, rejection: KEEP_ALL, pedestals: [], mapRejections: false };
  const { pixels } = await combineTask.run({ ...combination, region, tile });
  return { width: region.width, height: region.height, planes, data: pixels };
}

/** Small squares from all over the frame, side by side. */
async function samplePatches(layer: Layer, planes: number, size: Size): Promise<Image> {
  const sample = blankImage(PATCHES_PER_SIDE * PATCH.width, PATCHES_PER_SIDE * PATCH.height, planes);
  const targets = planesOf(sample);
  for (const place of tilesOf(wholeOf(sample), PATCH)) {
    const x = Math.floor(((place.x + PATCH.width / 2) / sample.width) * (size.width - PATCH.width));
    const y = Math.floor(((place.y + PATCH.height / 2) / sample.height) * (size.height - PATCH.height));
    planesOf(await renderRegion(layer, planes, { ...PATCH, x, y }, PATCH)).forEach((pixels, plane) => {
      for (let row = 0; row < PATCH.height; row++) {
        const line = pixels.subarray(row * PATCH.width, (row + 1) * PATCH.width);
        targets[plane].set(line, (place.y + row) * sample.width + place.x);
      }
    });
  }
  return sample;
}

/** Warps a thumbnail whose rows are as stored, bilinearly: far quicker than warping the frame to shrink it. */
function warpThumbnail(thumbnail: Image, factor: number, transform: Transform, size: Size): Image {
  const { width, height, planes, data } = thumbnail;
  const result = blankImage(Math.floor(size.width / factor), Math.floor(size.height / factor), planes);
  result.data.fill(Number.NaN);
  const centre = (factor - 1) / 2;
  for (const tile of tilesOf(wholeOf(result), PATCH)) {
    const { xx, xy, x0, yx, yy, y0 } = affineOver(transform, {
      x: tile.x * factor + centre,
      y: tile.y * factor + centre,
      width: tile.width * factor,
      height: tile.height * factor,
    });
    for (let row = 0; row < Math.min(tile.height, result.height - tile.y); row++) {
      for (let column = 0; column < Math.min(tile.width, result.width - tile.x); column++) {
        const x = xx * column + xy * row + (x0 - centre) / factor;
        const y = yx * column + yy * row + (y0 - centre) / factor;
        if (x < -0.5 || y < -0.5 || x > width - 0.5 || y > height - 0.5) continue;
        const left = Math.min(width - 2, x | 0);
        const top = Math.min(height - 2, y | 0);
        for (let plane = 0; plane < planes; plane++) {
          const at = (plane * height + top) * width + left;
          const upper = data[at] + (x - left) * (data[at + 1] - data[at]);
          const lower = data[at + width] + (x - left) * (data[at + width + 1] - data[at + width]);
          const target = (plane * result.height + tile.y + row) * result.width + tile.x + column;
          result.data[target] = upper + (y - top) * (lower - upper);
        }
      }
    }
  }
  return result;
}

function captionOf({ source, masters, defects, transform }: LazyFrame): string {
  const calibrated = defects ?? masters.dark ?? masters.bias ?? masters.flat;
  return `${basename(source)}, ${calibrated ? "calibrated" : "not calibrated"}${transform ? ", aligned" : ""}`;
}

/** A light as the stack sees it. `size` is the reference's, if the frame is aligned. `isBright` for a planet or the like. */
export async function framePicture(key: string, frame: LazyFrame, size: Size, isBright: boolean): Promise<Picture> {
  const { readable, leftOut } = await openFrames([frame]);
  if (readable.length === 0) throw new NoxaraError("bad_file", leftOut[0].reason);
  const layer = plainLayer(readable[0]);
  const planes = channelCount(frame);
  const overview = once(async () => {
    const { transform } = frame;
    const input = { source: layer.source, rowOrder: transform ? "TOP-DOWN" : frame.row_order, longSidePx: OVERVIEW_PX };
    if (Math.max(size.width, size.height) <= OVERVIEW_PX) return renderRegion(layer, planes, wholeOf(size));
    const thumbnail = await thumbnailTask.run(input);
    return transform ? warpThumbnail(thumbnail, thumbnailFactor(input), transform, size) : thumbnail;
  });
  return {
    key,
    width: size.width,
    height: size.height,
    linear: true,
    cards: [],
    caption: captionOf(frame),
    subject: isBright ? "either" : undefined,
    // Scattered patches may miss a small disc.
    sample: isBright ? overview : once(() => samplePatches(layer, planes, size)),
    overview,
    preview: async () => reduceImage(await overview(), PREVIEW_PX),
    region: (rect) => renderRegion(layer, planes, rect),
  };
}

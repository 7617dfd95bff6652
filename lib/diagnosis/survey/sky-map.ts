// The sky as the sensor sees it, after calibration. The lights are not aligned, so shadows stay and stars move.
import type { Executor } from "../../compute/task";
import type { Image } from "../../formats/image";
import type { LazyFrame } from "../../frames/frame-set";
import type { MeasuredFrame } from "../../frames/measure";
import type { PixelSource } from "../../frames/pixel-source";
import { makeThumbnail } from "../../frames/thumbnail-task";
import { luminanceOf } from "../../imaging/luminance";
import { screenStretch } from "../../imaging/midtone";
import { findDust, profileAt, type Shadow } from "../../imaging/review/dust";
import { ownOrigins, sceneOf } from "../../imaging/review/scene";
import { measureLevel, median } from "../../imaging/statistics";
import { meanAround } from "../../imaging/subject/maps";
import type { Mote } from "./schema";

/** The finer the map, the smaller the specks that are found, and the longer that takes. */
const MAP_SIDE_PX = 768;
const FLAT_SEARCH_SIDE_PX = 512;
/** A mark counts from this share of the flat's shadow, and from this many times its own unevenness. */
const STALE = { share: 0.5, unevenness: 2 };

async function mapOf(source: PixelSource, { row_order }: LazyFrame, executor: Executor): Promise<Image> {
  return luminanceOf(await makeThumbnail({ source, rowOrder: row_order, longSidePx: MAP_SIDE_PX }, executor));
}

/** The median of the lights, upright and in brightness only, with each one's sky at the usual level. */
export async function mapSky(lights: MeasuredFrame[], executor: Executor): Promise<Image> {
  const maps: Image[] = [];
  for (const { source, frame } of lights) maps.push(await mapOf(source, frame, executor));
  const levels = maps.map(({ data }) => measureLevel(data).median);
  const usual = median(levels);
  const data = maps[0].data.map((_, at) => usual + median(maps.map((map, index) => map.data[at] - levels[index])));
  return { ...maps[0], data };
}

function shadowsIn(map: Image, sidePx: number): (Shadow & { depth: number })[] {
  return measureLevel(map.data).median > 0 ? findDust(sceneOf(screenStretch(map), ownOrigins(map)), sidePx) : [];
}

/** Shadows that are left in the lights, and the bright marks where the flat corrects a shadow that they do not have. */
export async function findMotes(sky: Image, { source, frame }: MeasuredFrame, executor: Executor): Promise<Mote[]> {
  const level = measureLevel(sky.data).median;
  const shadows = shadowsIn(sky, MAP_SIDE_PX);
  if (source.flat && level > 0) {
    const flat = await mapOf({ layout: source.flat, bayer: source.bayer }, frame, executor);
    const [smooth, flatLevel] = [meanAround(sky, 1), measureLevel(flat.data).median];
    for (const shadow of shadowsIn(flat, FLAT_SEARCH_SIDE_PX)) {
      const { depth, unevenness } = profileAt(smooth, shadow);
      const least = Math.max((STALE.share * level * shadow.depth) / flatLevel, STALE.unevenness * unevenness);
      if (-depth > least) shadows.push({ ...shadow, depth });
    }
  }
  return shadows.map(({ x, y, radiusPx, depth }) => ({
    x: x / sky.width,
    y: y / sky.height,
    depth: depth / level,
    widthPx: (2 * radiusPx * frame.width) / sky.width,
  }));
}

// Looks for a comet in the pixels of a few aligned frames.
import type { Executor } from "../../compute/task";
import { fromCoarser, mapPoint } from "../../formats/geometry/affine";
import type { Image, Size } from "../../formats/image";
import { findGlows, summitsOf, withoutFixedLight } from "../../imaging/comet/glows";
import { type Found, findTrack, placeAt, type Sighting, steadyTrack, type Track } from "../../imaging/comet/track";
import { grow, intersect, wholeOf } from "../../imaging/rect";
import { reduceImage } from "../../imaging/reduce";
import { blurMap } from "../../imaging/subject/maps";
import type { Point } from "../../imaging/transform";
import type { Layer } from "../frame-tile";
import { layerImage } from "../layer-image";
import { spreadOver } from "./notice";

export type TimedLayer = { layer: Layer; time: number };

const FRAMES_SEARCHED = 8;
const SEARCH_SIDE_PX = 1000;
const LEAST_BINNING = 3;
const SNAP_PX = 8;

/** For a coma with no starlike core. */
export async function searchForGlow(
  frames: TimedLayer[],
  size: Size,
  executor: Executor,
): Promise<Found<Sighting> | undefined> {
  const longSide = Math.max(size.width, size.height);
  const binning = Math.max(LEAST_BINNING, Math.ceil(longSide / SEARCH_SIDE_PX));
  const inOrder = frames.toSorted((a, b) => a.time - b.time);
  const sampled = spreadOver(inOrder, FRAMES_SEARCHED);
  const images: Image[] = [];
  for (const { layer } of sampled)
    images.push(reduceImage(await layerImage(layer, wholeOf(size), executor), Math.ceil(longSide / binning)));
  const placed = (glow: Sighting): Sighting => ({
    ...glow,
    ...mapPoint(fromCoarser(binning), glow),
    fwhmPx: glow.fwhmPx * binning,
  });
  const trackIn = (searched: Image[]): Found<Sighting> | undefined =>
    findTrack(searched.map((image, index) => ({ time: sampled[index].time, spots: findGlows(image).map(placed) })));
  return trackIn(images) ?? trackIn(withoutFixedLight(images));
}

/** The brightest point within a few pixels of a place, if there is one. */
export async function snapToPeak(
  layer: Layer,
  near: Point,
  size: Size,
  executor: Executor,
): Promise<Point | undefined> {
  const pixel = { x: Math.round(near.x), y: Math.round(near.y), width: 1, height: 1 };
  const region = intersect(grow(pixel, 3 * SNAP_PX), wholeOf(size));
  if (!region) return undefined;
  const summits = summitsOf(blurMap(await layerImage(layer, region, executor), 1), 0);
  const placed = summits.map(({ x, y }) => ({ x: x + region.x, y: y + region.y }));
  return placed.find(({ x, y }) => Math.hypot(x - near.x, y - near.y) <= SNAP_PX);
}

/** The track of the nucleus, where there is one. A coma's middle is pulled aside by every star that it passes. */
export async function refineTrack(track: Track, frames: TimedLayer[], size: Size, executor: Executor): Promise<Track> {
  const inOrder = frames.toSorted((a, b) => a.time - b.time);
  const seen = [];
  for (const { layer, time } of spreadOver(inOrder, 2 * FRAMES_SEARCHED)) {
    const spot = await snapToPeak(layer, placeAt(track, time), size, executor);
    if (spot) seen.push({ time, spot });
  }
  const steady = steadyTrack(seen);
  // A star that stays within reach of a slow comet is steady too.
  const speedOf = ({ velocity }: Track): number => Math.hypot(velocity.x, velocity.y);
  return steady && speedOf(steady) > speedOf(track) / 2 ? steady : track;
}

// Looks for a moving object among the stars that registration has measured anyway.
import { readHeader } from "../../formats/reader";
import { type Found, findTrack, type Sighting } from "../../imaging/comet/track";
import { wholeOf } from "../../imaging/rect";
import { median, rounded } from "../../imaging/statistics";
import { applyTransform, type Point } from "../../imaging/transform";
import type { AlignedSet } from "../align";
import type { LazyFrame, Mover } from "../frame-set";
import { readFields } from "../header-fields";
import { samplePoints, transformThrough } from "../regrid";
import { namesMover } from "./names";

const FRAMES_SEARCHED = 12;
/** Against the stars' width. What is sharper is a fault of the sensor. */
const SHARPEST = 0.65;
const STILL_ON_SENSOR_PX = 1;

/** The object's name, if it is that of a comet or an asteroid. */
export async function moverNamedIn({ source }: LazyFrame): Promise<string | undefined> {
  const header = await readHeader(source).catch(() => undefined);
  const object = readFields(header?.cards ?? []).text("object");
  return object !== null && namesMover(object) ? object : undefined;
}

/**
 * When each frame was taken, in seconds after the reference, from the middle of one exposure to that of the other.
 * Frames without different dates are taken to follow each other a second apart.
 */
export function clockOf(frames: LazyFrame[], reference: LazyFrame): (frame: LazyFrame) => number {
  const secondsOf = ({ date, exposure }: LazyFrame): number => Date.parse(date ?? "") / 1000 + (exposure ?? 0) / 2;
  const dates = new Set(frames.map(({ date }) => date));
  const isDated = !dates.has(null) && 2 * dates.size > frames.length;
  const timeOf = isDated ? secondsOf : (frame: LazyFrame) => frames.findIndex(({ source }) => source === frame.source);
  return (frame) => timeOf(frame) - timeOf(reference);
}

/** At most `count` of the items, evenly spread, with the first and the last. */
export function spreadOver<Item>(items: Item[], count: number): Item[] {
  if (items.length <= count) return items;
  return Array.from({ length: count }, (_, index) => items[Math.round((index * (items.length - 1)) / (count - 1))]);
}

type Spot = Sighting & { onSensor: Point; widthRatio: number };

function isStillOnSensor({ seen }: Found<Spot>): boolean {
  const [x, y] = (["x", "y"] as const).map((axis) => median(seen.map(({ spot }) => spot.onSensor[axis])));
  return median(seen.map(({ spot }) => Math.hypot(spot.onSensor.x - x, spot.onSensor.y - y))) < STILL_ON_SENSOR_PX;
}

/** `frames` are the aligned ones, in their order. */
export async function noticeMover(
  { reference, placements }: AlignedSet,
  frames: LazyFrame[],
): Promise<Mover | undefined> {
  const timeOf = clockOf(frames, reference.frame);
  const timed = [...placements].map(([measured, { transform }]) => ({
    measured,
    transform,
    time: timeOf(measured.frame),
  }));
  timed.sort((a, b) => a.time - b.time || a.measured.frame.source.localeCompare(b.measured.frame.source));
  const grid = samplePoints(wholeOf(reference.frame));
  const glimpses = spreadOver(timed, FRAMES_SEARCHED).map(({ measured: { stars, measurements }, transform, time }) => {
    const toReference = transformThrough(
      grid.map((point) => applyTransform(transform, point)),
      grid,
    );
    const spots = stars.map((star) => ({
      ...star,
      ...applyTransform(toReference, star),
      onSensor: star,
      widthRatio: star.fwhmPx / (measurements.fwhm_px ?? star.fwhmPx),
    }));
    return { time, spots: spots.filter(({ widthRatio }) => widthRatio >= SHARPEST) };
  });
  // When the stars drift, a flaw of the sensor moves against them. So does a comet that the mount follows, but that is named.
  const isNamed = (await moverNamedIn(reference.frame)) !== undefined;
  const found = findTrack(glimpses, (each) => isNamed || !isStillOnSensor(each));
  return (
    found && {
      start: found.start,
      velocity: found.velocity,
      frames_seen: found.seen.length,
      frames_searched: glimpses.length,
      width_ratio: rounded(median(found.seen.map(({ spot }) => spot.widthRatio))),
    }
  );
}

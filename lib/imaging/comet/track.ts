// Finds the one thing that moves steadily against the stars.
import { indexPoints } from "../point-index";
import { median, sum } from "../statistics";
import type { Point } from "../transform";

/** A spot of light, on the grid that the frames are aligned to. */
export type Sighting = Point & { fwhmPx: number; flux: number };
/** The spots in one frame, the clearest first. */
export type Glimpse<Spot extends Sighting = Sighting> = { time: number; spots: Spot[] };
/** The place at time 0, and the motion in each unit of time. */
export type Track = { start: Point; velocity: Point };
export type Found<Spot extends Sighting> = Track & { seen: { time: number; spot: Spot }[] };

const MOST_CANDIDATES = 25;
/** A spot is a star if this share of the frames have one in its place. */
const FIXED_SHARE = 0.6;
const FIXED_WITHIN_PX = 1.5;
/** A track must be met in this share of the frames. Any two spots make a line, so it takes more. */
const LEAST_SEEN = { share: 0.55, frames: 4 };
const STEADY_WITHIN_PX = 1;
const MOST_FLUX_RATIO = 4;
/** A shorter track does no harm in a plain stack. */
const LEAST_TRAVEL_PX = 3;

export function placeAt({ start, velocity }: Track, time: number): Point {
  return { x: start.x + velocity.x * time, y: start.y + velocity.y * time };
}

/** By least squares. It takes two different times. */
export function trackThrough(seen: { time: number; spot: Point }[]): Track {
  const middle = sum(seen.map(({ time }) => time)) / seen.length;
  const spread = sum(seen.map(({ time }) => (time - middle) ** 2));
  const [x, y] = (["x", "y"] as const).map((axis) => {
    const speed = sum(seen.map(({ time, spot }) => (time - middle) * spot[axis])) / spread;
    return { speed, start: sum(seen.map(({ spot }) => spot[axis])) / seen.length - speed * middle };
  });
  return { start: { x: x.start, y: y.start }, velocity: { x: x.speed, y: y.speed } };
}

/** The line that most of the places keep to within a pixel, if there is one. */
export function steadyTrack(seen: { time: number; spot: Point }[]): Track | undefined {
  const keepingTo = (track: Track): typeof seen =>
    seen.filter(({ time, spot }) => {
      const { x, y } = placeAt(track, time);
      return Math.hypot(spot.x - x, spot.y - y) <= STEADY_WITHIN_PX;
    });
  const lines = seen.flatMap((first, index) => seen.slice(index + 1).map((second) => trackThrough([first, second])));
  const [most = []] = lines.map(keepingTo).sort((a, b) => b.length - a.length);
  return most.length >= Math.max(LEAST_SEEN.frames, LEAST_SEEN.share * seen.length) ? trackThrough(most) : undefined;
}

function reachOf({ fwhmPx }: Sighting): number {
  return 1 + 0.2 * fwhmPx;
}

function withoutStars<Spot extends Sighting>(glimpses: Glimpse<Spot>[]): Glimpse<Spot>[] {
  const searches = glimpses.map(({ spots }) => indexPoints(spots));
  const isFixed = ({ x, y }: Spot): boolean =>
    searches.filter((nearest) => nearest(x, y, FIXED_WITHIN_PX)).length > FIXED_SHARE * glimpses.length;
  return glimpses.map(({ time, spots }) => ({
    time,
    spots: spots.filter((spot) => !isFixed(spot)).slice(0, MOST_CANDIDATES),
  }));
}

function sightingsAlong<Spot extends Sighting>(
  track: Track,
  like: Spot,
  glimpses: Glimpse<Spot>[],
): Found<Spot>["seen"] {
  return glimpses.flatMap(({ time, spots }) => {
    const { x, y } = placeAt(track, time);
    const spot = spots.find(
      (each) =>
        (each.x - x) ** 2 + (each.y - y) ** 2 <= reachOf(like) ** 2 &&
        Math.abs(Math.log(each.flux / like.flux)) <= Math.log(MOST_FLUX_RATIO),
    );
    return spot ? { time, spot } : [];
  });
}

/**
 * The brightest track that `accepts` agrees to. Two spots from frames far apart propose a line, which most other frames
 * must confirm. `glimpses` are in order of time.
 */
export function findTrack<Spot extends Sighting>(
  glimpses: Glimpse<Spot>[],
  accepts: (found: Found<Spot>) => boolean = () => true,
): Found<Spot> | undefined {
  const needed = Math.max(LEAST_SEEN.frames, LEAST_SEEN.share * glimpses.length);
  const moving = withoutStars(glimpses);
  const half = moving.length >> 1;
  let best: { found: Found<Spot>; light: number } | undefined;
  for (const [index, early] of moving.slice(0, -half).entries()) {
    const late = moving[index + half];
    for (const first of late.time > early.time ? early.spots : []) {
      for (const second of late.spots) {
        // biome-ignore format: two ends of a line
        const guess = trackThrough([{ time: early.time, spot: first }, { time: late.time, spot: second }]);
        const near = sightingsAlong(guess, first, moving);
        if (near.length < 3) continue;
        const seen = sightingsAlong(trackThrough(near), first, moving);
        if (seen.length < needed) continue;
        const found = { ...trackThrough(seen), seen };
        const travelPx = Math.hypot(found.velocity.x, found.velocity.y) * (seen[seen.length - 1].time - seen[0].time);
        const light = seen.length * median(seen.map(({ spot }) => spot.flux));
        const hasMoved = travelPx >= Math.max(LEAST_TRAVEL_PX, 2 * reachOf(first));
        if (hasMoved && light > (best?.light ?? 0) && accepts(found)) best = { found, light };
      }
    }
  }
  return best?.found;
}

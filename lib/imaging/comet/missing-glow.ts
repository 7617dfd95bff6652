// A coma that is wide against its track hardly seems to move, so each round of stacking takes only a little of it from
// the stars' stack. Further rounds would do no more than smear the last change along the track and back, and that is
// played through here on a small map (a projected Landweber iteration).
import type { Image } from "../../formats/image";
import { blankImage } from "../planes";
import { blurMap } from "../subject/maps";
import type { Point } from "../transform";

const ROUNDS = 24;
const MOST_STEPS = 16;

/** The mean of the map, moved by each step in turn. */
function smear({ width, height, data }: Image, steps: Point[], sign: number): Image {
  const result = blankImage(width, height, 1);
  for (const step of steps) {
    const [dx, dy] = [sign * step.x, sign * step.y];
    for (const left of [Math.floor(dx), Math.floor(dx) + 1]) {
      for (const top of [Math.floor(dy), Math.floor(dy) + 1]) {
        const weight = ((1 - Math.abs(dx - left)) * (1 - Math.abs(dy - top))) / steps.length;
        const [first, end] = [Math.max(0, -left), Math.min(width, width - left)];
        for (let y = Math.max(0, -top); y < Math.min(height, height - top); y++) {
          for (let x = first; x < end; x++) result.data[y * width + x] += weight * data[(y + top) * width + x + left];
        }
      }
    }
  }
  return result;
}

/**
 * What to add to `now`, which a round of stacking made of `before`. `steps` are the comet's places, in the map's cells.
 * With no `before`, the rejection has had too large a part to tell, and the comet is only kept from being negative.
 */
export function missingGlow(now: Image, before: Image | undefined, steps: Point[]): Image {
  const few = steps.filter((_, index) => index % Math.ceil(steps.length / MOST_STEPS) === 0);
  const level = blurMap(now, 1).data;
  const raised = (added: Float32Array): Float32Array => added.map((value, at) => Math.max(value, -level[at]));
  let missing = raised(new Float32Array(level.length));
  if (!before) return { ...now, data: missing };
  const change = now.data.map((value, at) => value - before.data[at]);
  for (let round = 0; round < ROUNDS; round++) {
    const gained = { ...now, data: missing.map((value, at) => value + change[at]) };
    missing = raised(smear(smear(gained, few, 1), few, -1).data);
  }
  return { ...now, data: missing };
}

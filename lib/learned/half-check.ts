// Two stacks of the same sky, from separate frames, differ only by their noise. So how far a cleaned half lies from the
// other, less that one's noise, is how far it lies from the truth. What a denoiser invents or erases counts against it.
import type { Image } from "../formats/image";
import { HALF_PATCH_PX } from "../imaging/half-patches";
import { planesOf } from "../imaging/planes";
import { measureGrain } from "./grain";

/** A patch's rim has no surroundings to be cleaned from. */
const RIM_PX = 12;
/** As in a stretched picture, brighter light than this many sigmas counts by its share. */
const KNEE_SIGMAS = 8;
/** A greater difference between the halves is a satellite, or a star in other seeing. */
const OUTLIER_SIGMAS = 7;
/** A smaller error than this share of the noise is lost in the check's own scatter. */
const LEAST_ERROR = 0.02;

/** The squared error at an amount, over the noise's variance, is 1 − 2·amount·removed + amount²·changed. */
export type HalfCheck = { removed: number; changed: number };

/** `cleaned` are the halves at full amount. Undefined if they share too few pixels with data. */
export function checkHalves(halves: Image[], cleaned: Image[]): HalfCheck | undefined {
  const { width, height } = halves[0];
  const { skies, sigmas } = measureGrain(halves[0]);
  const isInner = (at: number): boolean => at % HALF_PATCH_PX >= RIM_PX && at % HALF_PATCH_PX < HALF_PATCH_PX - RIM_PX;
  let [noise, removed, changed, count] = [0, 0, 0, 0];
  for (const [plane, sky] of skies.entries()) {
    const [first, second, cleanFirst, cleanSecond] = [...halves, ...cleaned].map((image) => planesOf(image)[plane]);
    const seen = (value: number): number => KNEE_SIGMAS * Math.asinh((value - sky) / sigmas[plane] / KNEE_SIGMAS);
    for (let i = 0; i < width * height; i++) {
      if (!isInner(i % width) || !isInner(Math.floor(i / width))) continue;
      const [a, b] = [seen(first[i]), seen(second[i])];
      if (!(Math.abs(a - b) < OUTLIER_SIGMAS)) continue;
      const [fromA, fromB] = [a - seen(cleanFirst[i]), b - seen(cleanSecond[i])];
      noise += (a - b) ** 2;
      removed += (a - b) * (fromA - fromB);
      changed += fromA ** 2 + fromB ** 2;
      count++;
    }
  }
  return count > 2000 && noise > 0 ? { removed: removed / noise, changed: changed / noise } : undefined;
}

/** The amount that leaves the least error. */
export function truestAmount({ removed, changed }: HalfCheck): number {
  return Math.max(0, Math.min(1, removed / changed || 0));
}

/** How many times the exposure would give as small an error. */
export function exposureGain({ removed, changed }: HalfCheck, amount: number): number {
  return 1 / Math.max(LEAST_ERROR, 1 - 2 * amount * removed + amount ** 2 * changed);
}

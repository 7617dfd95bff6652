import type { Decision } from "../../decision";
import { rounded } from "../../imaging/statistics";
import type { Ranking } from "./ranking";

/** The very best frames are partly luck, so the top of the ranking is read this far down. */
const TOP_SHARE = 0.02;
/** A frame within this share of the top's sharpness adds more signal than blur. */
const NEARLY_AS_SHARP = 0.88;
/** Sharpening multiplies noise about tenfold, so the stack needs this little, as a share of the brightest part. */
const WANTED_NOISE = 0.003;
const FEWEST_FRAMES = 8;
const PERCENT = { least: 5, mostForNoise: 50, most: 90 };

export function countKept(percent: number, usable: number): number {
  return Math.min(usable, Math.max(1, Math.round((percent * usable) / 100)));
}

/** The frames that are nearly as sharp as the best, and more if those alone would be too noisy to sharpen. */
export function chooseKeep({ frames: { sharpness }, noise, peak }: Ranking): Decision<number> {
  const usable = sharpness.length;
  const top = sharpness[Math.floor(TOP_SHARE * usable)];
  const sharp = sharpness.filter((value) => value >= NEARLY_AS_SHARP * top).length;
  const needed = Math.ceil((noise / (WANTED_NOISE * peak)) ** 2) || 1;
  const percentOf = (count: number): number => Math.ceil((100 * count) / usable);
  const forSharpness = Math.max(PERCENT.least, Math.min(PERCENT.most, percentOf(sharp)));
  const forNoise = Math.min(PERCENT.mostForNoise, percentOf(needed));
  const value = Math.min(100, Math.max(forSharpness, forNoise, percentOf(FEWEST_FRAMES)));
  const kept = countKept(value, usable);
  const within = `${sharp} of ${usable} frames are within ${Math.round(100 * (1 - NEARLY_AS_SHARP))}% of the sharpest`;
  const reason =
    value === forSharpness
      ? `${within}. The best ${kept} are kept, since more would add blur.`
      : value === forNoise
        ? `${within}, but so few would be too noisy to sharpen, so the best ${kept} are kept.`
        : `There are only ${usable} frames, so ${kept === usable ? "all" : `the best ${kept}`} are kept.`;
  const evidence = {
    frames_nearly_as_sharp: sharp,
    softest_kept_percent: Math.round(100 * sharpness[kept - 1]),
    frame_noise_percent: rounded((100 * noise) / peak || 0, 2),
    frames_for_low_noise: needed,
  };
  return { parameter: "keep", value, reason, evidence };
}

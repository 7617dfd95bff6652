// What a finished picture should measure, and whether a change brought it nearer.
import type { Quality } from "../../workflow/trials/schema";

export type Measure = keyof Quality;
type Target = { label: string; least?: number; most: number; decimals: number; unit?: string };

/** In the order in which faults are mended: each may hide or cause those below it. */
export const TARGETS: Record<Measure, Target> = {
  sky_level: { label: "Sky level", least: 0.08, most: 0.2, decimals: 3 },
  gradient: { label: "Gradient", most: 0.03, decimals: 3 },
  black_percent: { label: "Black pixels", most: 0.1, decimals: 2, unit: "%" },
  cast: { label: "Colour cast", most: 0.015, decimals: 3 },
  star_green: { label: "Green in stars", most: 0.08, decimals: 2 },
  ringing: { label: "Rings at stars", most: 0.02, decimals: 3 },
  white_percent: { label: "White pixels", most: 0.5, decimals: 2, unit: "%" },
  noise: { label: "Noise", most: 0.03, decimals: 3 },
  star_fwhm_px: { label: "Star size", most: 5, decimals: 1, unit: " px" },
  // A bright disc has these in place of all those above.
  burnt_percent: { label: "Burnt highlights", most: 0.1, decimals: 2, unit: "%" },
  disc_level: { label: "Disc brightness", least: 0.4, most: 0.8, decimals: 2 },
  sky_black: { label: "Sky", most: 0.03, decimals: 3 },
  fringe_px: { label: "Colour fringes", most: 0.4, decimals: 2, unit: " px" },
  disc_green: { label: "Green cast", most: 0.08, decimals: 2 },
  limb_ring: { label: "Ring at the limb", most: 0.03, decimals: 3 },
  disc_noise: { label: "Noise on the disc", most: 0.02, decimals: 3 },
  softness: { label: "Softness", most: 3, decimals: 1 },
};
export const MEASURES = Object.keys(TARGETS) as Measure[];

/** In doublings: 5%. Less than this is within what the measurements vary by. */
const LEAST_GAIN = 0.07;
/** A cleaner image is stretched harder, which widens its stars a little. Beyond this, it has been blurred. */
const MOST_STAR_GROWTH = 1.25;
const DARKEST_SKY = 1e-4;

export function showMeasure(measure: Measure, value: number | null = null): string {
  const { decimals, unit = "" } = TARGETS[measure];
  return value === null ? "not measured" : `${value.toFixed(decimals)}${unit}`;
}

export function showTarget(measure: Measure): string {
  const { least, most, unit = "" } = TARGETS[measure];
  return least === undefined ? `≤ ${most}${unit}` : `${least}–${most}`;
}

/** By how many doublings a measurement misses its target. */
export function shortfall(measure: Measure, value: number | null = null): number {
  const { least, most } = TARGETS[measure];
  if (value === null) return 0;
  return Math.max(0, Math.log2(value / most), least ? Math.log2(least / Math.max(value, DARKEST_SKY)) : 0);
}

export function faultsOf(quality: Quality): Measure[] {
  return MEASURES.filter((measure) => shortfall(measure, quality[measure]) > 0);
}

/** The picture's flaws as they would show under another sky level. */
function brightened(quality: Quality, to: Quality): Quality {
  const gain = Math.max(1, (to.sky_level ?? 0) / Math.max(quality.sky_level ?? 0, DARKEST_SKY));
  // A nearly black picture shows nothing of its flaws, so lifting it cannot be blamed for any.
  if (gain > 10) return { ...to, sky_level: quality.sky_level };
  const { cast, gradient, noise, ringing } = quality;
  return {
    ...quality,
    cast: cast && cast * gain,
    ringing: ringing && ringing * gain,
    gradient: gradient && gradient * gain,
    noise: noise && noise * gain,
    star_green: to.star_green,
    star_fwhm_px: to.star_fwhm_px,
  };
}

/** A burnt or dark disc hides its flaws, so bringing it into range cannot be blamed for them. */
function exposed(aim: Measure, quality: Quality, to: Quality): Quality {
  if (aim === "sky_level") return brightened(quality, to);
  if (aim !== "burnt_percent" && aim !== "disc_level") return quality;
  return { ...to, burnt_percent: quality.burnt_percent, disc_level: quality.disc_level, sky_black: quality.sky_black };
}

/** A change is kept when it helps what it aimed at by more than it harms the rest. */
export function judgeChange(aim: Measure, was: Quality, now: Quality): { kept: boolean; reason: string } {
  const before = exposed(aim, was, now);
  const gain = (measure: Measure): number => shortfall(measure, before[measure]) - shortfall(measure, now[measure]);
  const course = (measure: Measure): string =>
    `${TARGETS[measure].label.toLowerCase()} went from ${showMeasure(measure, was[measure])} to ${showMeasure(measure, now[measure])}`;
  const drop = (reason: string): { kept: boolean; reason: string } => ({ kept: false, reason });
  if (now[aim] === null) {
    return drop("disc_level" in now ? "too little detail was left to measure" : "too few stars were left to measure");
  }
  if (gain(aim) < LEAST_GAIN && shortfall(aim, now[aim]) > 0) return drop(course(aim));
  if (aim === "noise" && (now.star_fwhm_px ?? 0) > MOST_STAR_GROWTH * (was.star_fwhm_px ?? Infinity)) {
    return drop(course("star_fwhm_px"));
  }
  if (MEASURES.reduce((total, measure) => total + gain(measure), 0) > 0) return { kept: true, reason: course(aim) };
  return drop(course(MEASURES.toSorted((a, b) => gain(a) - gain(b))[0]));
}

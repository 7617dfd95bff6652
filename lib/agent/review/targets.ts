// What a finished picture should measure, and whether a change brought it nearer.
import type { Quality } from "../../workflow/trials/schema";

export type Measure = keyof Quality;
type Target = { label: string; least?: number; most?: number; decimals: number; unit?: string };

/** In the order in which faults are mended: each may hide or cause those below it. */
export const TARGETS: Record<Measure, Target> = {
  eaten_percent: { label: "Nebula lost", most: 15, decimals: 0, unit: "%" },
  gradient: { label: "Gradient", most: 0.03, decimals: 3 },
  subject_percent: { label: "Subject brightness", least: 60, decimals: 0, unit: "%" },
  sky_level: { label: "Sky level", least: 0.04, most: 0.14, decimals: 3 },
  black_percent: { label: "Black pixels", most: 0.1, decimals: 2, unit: "%" },
  cast: { label: "Colour cast", most: 0.025, decimals: 3 },
  core_contrast: { label: "Contrast in the core", least: 0.08, decimals: 3 },
  star_green: { label: "Green in stars", most: 0.08, decimals: 2 },
  off_colour_percent: { label: "Magenta or green stars", most: 30, decimals: 0, unit: "%" },
  colour_rings: { label: "Coloured rings at stars", most: 0.03, decimals: 3 },
  ringing: { label: "Rings at stars", most: 0.02, decimals: 3 },
  white_percent: { label: "White pixels", most: 0.5, decimals: 2, unit: "%" },
  noise: { label: "Noise", most: 0.03, decimals: 3 },
  grain_percent: { label: "Grain left", least: 8, decimals: 0, unit: "%" },
  collars: { label: "Collars of noise", most: 1.35, decimals: 2, unit: "×" },
  star_fwhm_px: { label: "Star size", most: 5, decimals: 1, unit: " px" },
  dust_shadows: { label: "Dust shadows", most: 0, decimals: 0 },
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
/** In percent. No change may take more of the subject's light than this, which is what the measurement varies by. */
const MOST_NEBULA_LOSS = 5;

export function showMeasure(measure: Measure, value: number | null = null): string {
  const { decimals, unit = "" } = TARGETS[measure];
  return value === null ? "not measured" : `${value.toFixed(decimals)}${unit}`;
}

export function showTarget(measure: Measure): string {
  const { least, most, unit = "" } = TARGETS[measure];
  if (most === undefined) return `≥ ${least}${unit}`;
  return least === undefined ? `${most === 0 ? "" : "≤ "}${most}${unit}` : `${least}–${most}`;
}

/** By how many doublings a measurement misses its target. */
export function shortfall(measure: Measure, value: number | null = null): number {
  const { least, most = Infinity } = TARGETS[measure];
  if (value === null) return 0;
  if (most === 0) return Math.log2(1 + value);
  return Math.max(0, Math.log2(value / most), least ? Math.log2(least / Math.max(value, DARKEST_SKY)) : 0);
}

export function faultsOf(quality: Quality): Measure[] {
  return MEASURES.filter((measure) => shortfall(measure, quality[measure]) > 0);
}

/** The picture's flaws as they would show if it were this many times as bright. */
function brightened(quality: Quality, to: Quality, aim: Measure): Quality {
  const gain = Math.max(1, (to[aim] ?? 0) / Math.max(quality[aim] ?? 0, DARKEST_SKY));
  // A nearly black picture shows nothing of its flaws, so lifting it cannot be blamed for any.
  if (gain > 10) return { ...to, [aim]: quality[aim] };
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

/** What a change's result is held against. A dark, burnt or eaten picture hides flaws that its mending did not cause. */
function exposed(aim: Measure, quality: Quality, to: Quality): Quality {
  if (aim === "sky_level" || aim === "subject_percent") return brightened(quality, to, aim);
  if (aim === "eaten_percent") return { ...to, eaten_percent: quality.eaten_percent };
  if (aim !== "burnt_percent" && aim !== "disc_level") return quality;
  return { ...to, burnt_percent: quality.burnt_percent, disc_level: quality.disc_level, sky_black: quality.sky_black };
}

/** A change is kept when it helps what it aimed at by more than it harms the rest, and takes no nebula. */
export function judgeChange(aim: Measure, was: Quality, now: Quality): { kept: boolean; reason: string } {
  // Dust is in the frames, whether a change shows or hides it.
  const before = { ...exposed(aim, was, now), dust_shadows: now.dust_shadows };
  const gain = (measure: Measure): number => shortfall(measure, before[measure]) - shortfall(measure, now[measure]);
  const course = (measure: Measure): string =>
    `${TARGETS[measure].label.toLowerCase()} went from ${showMeasure(measure, was[measure])} to ${showMeasure(measure, now[measure])}`;
  const drop = (reason: string): { kept: boolean; reason: string } => ({ kept: false, reason });
  if ((now.eaten_percent ?? 0) > (was.eaten_percent ?? 0) + MOST_NEBULA_LOSS) return drop(course("eaten_percent"));
  if (now[aim] === null) {
    return drop("too little detail was left to measure");
  }
  if (gain(aim) < LEAST_GAIN && shortfall(aim, now[aim]) > 0) return drop(course(aim));
  if (aim === "noise" && (now.star_fwhm_px ?? 0) > MOST_STAR_GROWTH * (was.star_fwhm_px ?? Infinity)) {
    return drop(course("star_fwhm_px"));
  }
  if (MEASURES.reduce((total, measure) => total + gain(measure), 0) > 0) return { kept: true, reason: course(aim) };
  return drop(course(MEASURES.toSorted((a, b) => gain(a) - gain(b))[0]));
}

// Measures a finished picture as a screen shows it: from black at 0 to white at 1, with no data as black.
import { invert, mapPoint } from "../formats/geometry/affine";
import type { Image } from "../formats/image";
import { findStars, ringLevel, typicalFwhmPx } from "./image-stars";
import { luminanceOf } from "./luminance";
import { planesOf } from "./planes";
import { findDust } from "./review/dust";
import { measureRemovedLight } from "./review/removed-light";
import { type Origins, ownOrigins, sceneOf } from "./review/scene";
import { measureSmoothing } from "./review/smoothing";
import { measureStarTints } from "./review/star-tints";
import { coreContrast, subjectBrightness } from "./review/subject-tone";
import { measureTrueSky } from "./review/true-sky";
import type { Star } from "./star-shape";
import { MAD_TO_SIGMA, measureLevel, medianInPlace, rounded } from "./statistics";

export type PictureQuality = {
  /** The brightness where the stack is darkest. */
  sky_level: number;
  /** The range of the channels there. Null for a grey picture. */
  cast: number | null;
  /** By what share the typical star's green exceeds the mean of its red and blue. No real star is green. */
  star_green: number | null;
  /** By how much the glow that is left makes the sky uneven. */
  gradient: number;
  black_percent: number;
  white_percent: number;
  /** The standard deviation of the grain, as the root mean square over the channels. */
  noise: number;
  /** How far the darkest ring around bright stars lies below their sky. Null with too few stars. */
  ringing: number | null;
  star_fwhm_px: number | null;
  /** The share of stars that are magenta or green. */
  off_colour_percent: number | null;
  /** The range of the channels in a coloured ring around the typical star. */
  colour_rings: number | null;
  /** How many shadows of dust can be seen. */
  dust_shadows: number;
  // The rest compare the picture with its stack, and are null without one or where there is nothing to compare.
  /** The share of the subject's light that was taken off before the stretch. */
  eaten_percent: number | null;
  /** The subject's brightness above the sky, as a share of what its noise allows. */
  subject_percent: number | null;
  /** The brightness that the core's detail gains where the stack's doubles. */
  core_contrast: number | null;
  /** The share of the stack's grain that is left in the sky. */
  grain_percent: number | null;
  /** How many times grainier the picture is beside its stars than away from them. */
  collars: number | null;
};

const SAMPLE = 200_000;
/** One level of an 8-bit picture. */
const LEVEL = 1 / 255;
const BLACK = 1e-9;
/** Demosaicing and warping make nearer pixels share their noise. */
const NOISE_LAG_PX = 3;
const FEWEST_STARS = 5;
const RING_STARS = 40;
const RING_RADII_FWHM = [0.8, 1, 1.25, 1.5, 1.75, 2, 2.5, 3];
const SKY_RADIUS_FWHM = 5;

/** Exact zeros would be taken for a border with no data, so black is just above that. */
function shown(value: number): number {
  return value > BLACK ? Math.min(1, value) : BLACK;
}

function figure(value: number | null | undefined, factor: number = 1): number | null {
  return typeof value === "number" && Number.isFinite(value) ? rounded(factor * value) : null;
}

/** From differences of near pixels, which gradients and nebulae hardly touch. */
function grainOf(pixels: Float32Array): number {
  const pairs = pixels.length - NOISE_LAG_PX;
  if (pairs < 1) return 0;
  const differences = Float32Array.from({ length: Math.min(pairs, SAMPLE) }, (_, i) => {
    const at = Math.floor((i * pairs) / Math.min(pairs, SAMPLE));
    return Math.abs(pixels[at + NOISE_LAG_PX] - pixels[at]);
  });
  return (MAD_TO_SIGMA * medianInPlace(differences)) / Math.SQRT2;
}

/** The median over the stars at each radius, less what chance may add, so that noise and nebulae make no ring. */
function ringDepth(brightness: Image, brightestFirst: Star[]): number {
  const levelAt = ({ x, y, fwhmPx }: Star, radius: number): number => ringLevel(brightness, 0, x, y, radius * fwhmPx);
  const bright = brightestFirst.slice(0, RING_STARS);
  const depths = RING_RADII_FWHM.map((radius) => {
    const { median, sigma } = measureLevel(
      bright.map((star) => levelAt(star, SKY_RADIUS_FWHM) - levelAt(star, radius)),
    );
    return median - (2 * sigma) / Math.sqrt(bright.length);
  });
  return Math.max(0, ...depths.filter(Number.isFinite));
}

export function measurePicture(stored: Image, origins?: Origins): PictureQuality {
  const image = { ...stored, data: stored.data.map(shown) };
  const brightness = luminanceOf(image);
  const planes = planesOf(image);
  let [black, white] = [0, 0];
  for (const value of brightness.data) {
    if (value <= LEVEL) black++;
    else if (value >= 1 - LEVEL) white++;
  }
  const scene = sceneOf(image, origins ?? ownOrigins(image));
  const sky = measureTrueSky(scene);
  // A deep ring cancels its star's flux, and would hide the very stars that show it.
  const floor = sky.level - 2 * grainOf(brightness.data);
  const stars = findStars({ ...brightness, data: brightness.data.map((value) => Math.max(floor, value)) });
  const hasStars = stars.length >= FEWEST_STARS;
  const fwhmPx = typicalFwhmPx(stars);
  const noise = Math.hypot(...planes.map(grainOf)) / Math.sqrt(planes.length);
  const tints = measureStarTints(image, stars, noise);
  const { eaten, gradient } = measureRemovedLight(scene);
  const toScene = invert(scene.toPicture);
  const placed = stars.map((star) => ({ ...star, ...mapPoint(toScene, star) }));
  const smoothing = origins && measureSmoothing(scene, placed, fwhmPx);
  return {
    sky_level: rounded(sky.level),
    cast: figure(sky.cast),
    star_green: figure(tints?.green),
    gradient: rounded(gradient),
    black_percent: rounded((100 * black) / brightness.data.length),
    white_percent: rounded((100 * white) / brightness.data.length),
    noise: rounded(noise),
    ringing: hasStars ? rounded(ringDepth(brightness, stars)) : null,
    star_fwhm_px: hasStars ? rounded(fwhmPx) : null,
    off_colour_percent: figure(tints?.offShare, 100),
    colour_rings: figure(tints?.ring),
    dust_shadows: findDust(scene).length,
    eaten_percent: figure(origins && eaten, 100),
    subject_percent: figure(origins && subjectBrightness(scene, sky.level), 100),
    core_contrast: figure(origins && coreContrast(scene)),
    grain_percent: figure(smoothing?.grainKept, 100),
    collars: figure(smoothing?.collars),
  };
}

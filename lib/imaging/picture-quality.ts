// Measures a finished picture as a screen shows it: from black at 0 to white at 1, with no data as black.
import type { Image } from "../formats/image";
import { findStars, ringLevel, typicalFwhmPx, whiteBalance } from "./image-stars";
import { blankImage, planesOf } from "./planes";
import type { Star } from "./star-shape";
import { finiteSample, MAD_TO_SIGMA, median, medianInPlace, quantile, rounded } from "./statistics";

export type PictureQuality = {
  /** The median brightness. */
  sky_level: number;
  /** The range of the channels' medians. Null for a grey picture. */
  cast: number | null;
  /** By what share the typical star's green exceeds the mean of its red and blue. No real star is green. */
  star_green: number | null;
  /** The range of the medians of the rim tiles of a 5×5 grid. */
  gradient: number;
  black_percent: number;
  white_percent: number;
  /** The standard deviation of the grain, as the root mean square over the channels. */
  noise: number;
  /** How far the darkest ring around bright stars lies below their sky. Null with too few stars. */
  ringing: number | null;
  star_fwhm_px: number | null;
};

const GRID = 5;
const SAMPLE = 200_000;
const TILE_SAMPLE_SIDE = 150;
/** One level of an 8-bit picture. */
const LEVEL = 1 / 255;
/** Demosaicing and warping make nearer pixels share their noise. */
const NOISE_LAG_PX = 3;
const FEWEST_STARS = 5;
const RING_STARS = 40;
const RING_RADII_FWHM = [0.8, 1, 1.25, 1.5, 1.75, 2, 2.5, 3];
const SKY_RADIUS_FWHM = 5;

function shown(value: number): number {
  return value > 0 ? Math.min(1, value) : 0;
}

function brightnessOf(image: Image): Image {
  const result = blankImage(image.width, image.height, 1);
  for (const pixels of planesOf(image)) {
    for (let i = 0; i < pixels.length; i++) result.data[i] += shown(pixels[i]) / image.planes;
  }
  return result;
}

function rangeOf(values: number[]): number {
  return Math.max(...values) - Math.min(...values);
}

function rimMedians({ width, height, data }: Image): number[] {
  const along = (tile: number, length: number): number[] =>
    Array.from({ length: TILE_SAMPLE_SIDE }, (_, i) => Math.floor(((tile + i / TILE_SAMPLE_SIDE) * length) / GRID));
  const medians: number[] = [];
  for (let row = 0; row < GRID; row++) {
    for (let column = 0; column < GRID; column += row % (GRID - 1) === 0 ? 1 : GRID - 1) {
      const columns = along(column, width);
      medians.push(median(along(row, height).flatMap((y) => columns.map((x) => data[y * width + x]))));
    }
  }
  return medians;
}

/** From differences of near pixels, which gradients and nebulae hardly touch. */
function grainOf(pixels: Float32Array): number {
  const pairs = pixels.length - NOISE_LAG_PX;
  if (pairs < 1) return 0;
  const differences = Float32Array.from({ length: Math.min(pairs, SAMPLE) }, (_, i) => {
    const at = Math.floor((i * pairs) / Math.min(pairs, SAMPLE));
    return Math.abs(shown(pixels[at + NOISE_LAG_PX]) - shown(pixels[at]));
  });
  return (MAD_TO_SIGMA * medianInPlace(differences)) / Math.SQRT2;
}

/** The median over the stars at each radius, so that noise and neighbours make no ring. */
function ringDepth(brightness: Image, brightestFirst: Star[]): number {
  const levelAt = ({ x, y, fwhmPx }: Star, radius: number): number => ringLevel(brightness, 0, x, y, radius * fwhmPx);
  const bright = brightestFirst.slice(0, RING_STARS);
  const depths = RING_RADII_FWHM.map((radius) =>
    median(bright.map((star) => levelAt(star, SKY_RADIUS_FWHM) - levelAt(star, radius))),
  );
  return Math.max(0, ...depths.filter(Number.isFinite));
}

function greenExcess(image: Image, stars: Star[]): number {
  const [red, , blue] = whiteBalance(image, stars).gains;
  return Math.max(0, 2 / (1 / red + 1 / blue) - 1);
}

export function measurePicture(image: Image): PictureQuality {
  const brightness = brightnessOf(image);
  const planes = planesOf(image);
  let [black, white] = [0, 0];
  for (const value of brightness.data) {
    if (value <= LEVEL) black++;
    else if (value >= 1 - LEVEL) white++;
  }
  const rim = rimMedians(brightness);
  // A deep ring cancels its star's flux, and would hide the very stars that show it.
  const floor = Math.min(...rim) - 2 * grainOf(brightness.data);
  const stars = findStars({ ...brightness, data: brightness.data.map((value) => Math.max(floor, value)) });
  const hasStars = stars.length >= FEWEST_STARS;
  const medians = planes.map((pixels) => shown(medianInPlace(finiteSample(pixels, SAMPLE))));
  return {
    sky_level: rounded(quantile(brightness.data, 0.5, SAMPLE)),
    cast: image.planes > 1 ? rounded(rangeOf(medians)) : null,
    star_green: hasStars && image.planes === 3 ? rounded(greenExcess(image, stars)) : null,
    gradient: rounded(rangeOf(rim)),
    black_percent: rounded((100 * black) / brightness.data.length),
    white_percent: rounded((100 * white) / brightness.data.length),
    noise: rounded(Math.hypot(...planes.map(grainOf)) / Math.sqrt(planes.length)),
    ringing: hasStars ? rounded(ringDepth(brightness, stars)) : null,
    star_fwhm_px: hasStars ? rounded(typicalFwhmPx(stars)) : null,
  };
}

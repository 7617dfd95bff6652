// Finds the disc that each star covers in a stretched picture. Unlike star removal, which may take too much and fill it
// in again, a mask must leave knots, ridges and cores out.
import type { Point } from "../../formats/geometry/affine";
import type { Image, Size } from "../../formats/image";
import { findStars, ringLevel, searchBands, typicalFwhmPx } from "../image-stars";
import { measureSkies } from "../luminance";
import { blankImage } from "../planes";
import { grow, wholeOf } from "../rect";
import { smoothStep } from "../smooth-step";
import { findPeaks } from "../star-detection";
import { cutTile } from "../tiling";

/** `share` is below 1 for a star that can hardly be seen. */
export type StarDisc = Point & { radiusPx: number; share: number };

const USUAL_FWHM_PX = 3;
const THRESHOLD_SIGMA = 5;
/** The profile is sampled at this many radii to a typical star's width, and as far as this many samples. */
const [RINGS_PER_FWHM, MOST_RINGS] = [4, 32];
/** A star ends where its profile falls this much less steeply than at its steepest. */
const END_SLOPE_SHARE = 0.15;
/** A star that adds less than the first to the picture is left out, and one that adds the second counts in full. */
const [FAINT_HEIGHT, PLAIN_HEIGHT] = [0.01, 0.05];
const DIRECTIONS = 12;
/** The search leaves out a rim, so it is given a mirrored one. */
const PADDING_PX = 24;

function pixelAt({ width, height, data }: Image, x: number, y: number): number {
  const [column, row] = [Math.round(x), Math.round(y)];
  return column < 0 || row < 0 || column >= width || row >= height ? Number.NaN : data[row * width + column];
}

/** Peaks are found on a coarser grid, so this takes the centroid of the brighter pixels around one. */
function centred(picture: Image, peak: Point, radiusPx: number): Point {
  const floor = ringLevel(picture, 0, peak.x, peak.y, radiusPx);
  let [total, x, y] = [0, 0, 0];
  for (let row = Math.ceil(peak.y - radiusPx); row <= peak.y + radiusPx; row++) {
    for (let column = Math.ceil(peak.x - radiusPx); column <= peak.x + radiusPx; column++) {
      const weight = Math.max(0, pixelAt(picture, column, row) - floor) ** 2 || 0;
      [total, x, y] = [total + weight, x + weight * column, y + weight * row];
    }
  }
  return total > 0 ? { x: x / total, y: y / total } : peak;
}

/** From the peak out to where the star ends. Null if it does not end. */
function profileOf(picture: Image, { x, y }: Point, stepPx: number): number[] | null {
  const profile = [Math.max(pixelAt(picture, x, y), ringLevel(picture, 0, x, y, 0.8))];
  let steepest = 0;
  for (let ring = 1; ring <= MOST_RINGS; ring++) {
    profile.push(ringLevel(picture, 0, x, y, ring * stepPx));
    const slope = profile[ring - 1] - profile[ring];
    steepest = Math.max(steepest, slope);
    // A saturated star is flat at first.
    const hasFallen = profile[0] - profile[ring] > FAINT_HEIGHT && profile[ring] < 0.9;
    if (ring >= RINGS_PER_FWHM && slope <= END_SLOPE_SHARE * steepest && hasFallen) return profile;
  }
  return null;
}

/** A ridge of gas stays high in two opposite directions, and a neighbouring star in only one. */
function isRidge(picture: Image, { x, y }: Point, radiusPx: number, level: number): boolean {
  return Array.from({ length: DIRECTIONS / 2 }, (_, i) => (2 * Math.PI * i) / DIRECTIONS).some((angle) =>
    [radiusPx, -radiusPx].every(
      (out) => pixelAt(picture, x + out * Math.cos(angle), y + out * Math.sin(angle)) > level,
    ),
  );
}

function discOf(picture: Image, found: Point, fwhmPx: number, noise: number): StarDisc | null {
  const peak = centred(picture, found, Math.max(2, 0.7 * fwhmPx));
  const stepPx = Math.max(0.75, fwhmPx / RINGS_PER_FWHM);
  const profile = profileOf(picture, peak, stepPx);
  if (!profile) return null;
  const [top, base] = [profile[0], profile[profile.length - 1]];
  const half = (top + base) / 2;
  const outer = profile.findIndex((level) => level <= half);
  const halfWidthPx = stepPx * (outer - (half - profile[outer]) / (profile[outer - 1] - profile[outer]));
  // A stretch widens a star the more, the higher it stands.
  const isCompact = halfWidthPx <= fwhmPx * (0.65 + 3 * (top - base) ** 2);
  if (!isCompact || isRidge(picture, peak, 2 * halfWidthPx, half)) return null;
  const share = smoothStep(FAINT_HEIGHT + noise, PLAIN_HEIGHT + 3 * noise, top - base);
  return share > 0 ? { x: peak.x, y: peak.y, radiusPx: stepPx * (profile.length - 1), share } : null;
}

/** `picture` is one plane, from 0 to 1. */
export function findStarDiscs(picture: Image): StarDisc[] {
  const fwhmPx = typicalFwhmPx(findStars(picture)) || USUAL_FWHM_PX;
  const [{ sigma }] = measureSkies(picture);
  const padded = cutTile(picture, grow(wholeOf(picture), PADDING_PX));
  const peaks = searchBands(padded, (raster, [first, end]) =>
    findPeaks(raster, { binning: 2, thresholdSigma: THRESHOLD_SIGMA }).filter(({ y }) => y >= first && y < end),
  );
  return peaks
    .map(({ x, y }) => ({ x: x - PADDING_PX, y: y - PADDING_PX }))
    .filter(({ x, y }) => x > -1 && y > -1 && x < picture.width && y < picture.height)
    .flatMap((peak) => discOf(picture, peak, fwhmPx, sigma) ?? []);
}

/** Each disc is full to 60% of its radius, and has ended just beyond that radius. */
export function paintDiscs(discs: StarDisc[], { width, height }: Size): Image {
  const mask = blankImage(width, height, 1);
  for (const { x, y, radiusPx, share } of discs) {
    const reach = 1.1 * radiusPx;
    for (let row = Math.max(0, Math.ceil(y - reach)); row <= Math.min(height - 1, y + reach); row++) {
      for (let column = Math.max(0, Math.ceil(x - reach)); column <= Math.min(width - 1, x + reach); column++) {
        const cover = share * smoothStep(reach, 0.6 * radiusPx, Math.hypot(column - x, row - y));
        mask.data[row * width + column] = Math.max(mask.data[row * width + column], cover);
      }
    }
  }
  return mask;
}

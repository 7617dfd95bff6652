// Takes the stars out of an image: each one's disc is filled from the ring around it.
import type { Image } from "../formats/image";
import { findStars, ringLevel, searchBands, typicalFwhmPx } from "./image-stars";
import { luminanceOf, measureSkies } from "./luminance";
import { planesOf } from "./planes";
import { findPeaks } from "./star-detection";
import { median } from "./statistics";
import type { Point } from "./transform";

type Disc = Point & { radius: number };

const USUAL_FWHM_PX = 3;
const WIDEST_STAR_FWHMS = 14;
/** A galaxy's core or a knot of gas is wider at half its height than this, and is not saturated. */
const WIDEST_CORE_FWHMS = 1.6;
const SATURATED_SHARE = 0.6;
const RING_POINTS = 12;

/** Grows until the star's wings sink into the noise or the slope around it. Null for what is no star. */
function discOf(luminance: Image, { x, y }: Point, fwhmPx: number, noise: number, brightest: number): Disc | null {
  const levelAt = (radius: number): number => ringLevel(luminance, 0, x, y, radius);
  const peak = Math.max(levelAt(0.8), luminance.data[Math.round(y) * luminance.width + Math.round(x)]);
  let radius = 1.2 * fwhmPx;
  for (let inner = levelAt(radius); radius < WIDEST_STAR_FWHMS * fwhmPx; radius *= 1.25) {
    const outer = levelAt(1.25 * radius);
    if (!(inner - outer > Math.max(0.5 * noise, 0.004 * (peak - outer)))) break;
    inner = outer;
  }
  const base = levelAt(1.25 * radius);
  const isCompact = levelAt(WIDEST_CORE_FWHMS * fwhmPx) - base < 0.5 * (peak - base);
  return peak > base && (isCompact || peak > SATURATED_SHARE * brightest) ? { x, y, radius: 1.25 * radius } : null;
}

/** A tilted plane through the ring, with grain borrowed from just outside it, feathered at the rim. */
function fillDisc(pixels: Float32Array, { width, height }: Image, { x, y, radius }: Disc, noise: number): void {
  const at = (column: number, row: number): number =>
    pixels[
      Math.min(height - 1, Math.max(0, Math.round(row))) * width + Math.min(width - 1, Math.max(0, Math.round(column)))
    ];
  const angles = Array.from({ length: RING_POINTS }, (_, i) => (2 * Math.PI * i) / RING_POINTS);
  const ring = angles.map((angle) =>
    median([1, 1.15, 1.3].map((out) => at(x + out * radius * Math.cos(angle), y + out * radius * Math.sin(angle)))),
  );
  const level = median(ring);
  const limit = 2 * median(ring.map((value) => Math.abs(value - level)));
  const slopeAlong = (project: (angle: number) => number): number =>
    ring.reduce(
      (total, value, i) => total + (Math.max(-limit, Math.min(limit, value - level)) || 0) * project(angles[i]),
      0,
    ) /
    (0.575 * RING_POINTS * radius);
  const [slopeX, slopeY] = [slopeAlong(Math.cos), slopeAlong(Math.sin)];
  const shift = Math.ceil(2.3 * radius) * (x < width / 2 ? 1 : -1);
  for (let row = Math.max(0, Math.ceil(y - radius)); row <= Math.min(height - 1, y + radius); row++) {
    for (let column = Math.max(0, Math.ceil(x - radius)); column <= Math.min(width - 1, x + radius); column++) {
      const cover = Math.min(1, 5 * (1 - Math.hypot(column - x, row - y) / radius));
      if (cover <= 0) continue;
      const grain = (at(column + shift, row) - at(column + shift, row + 2)) / Math.SQRT2;
      const filled = level + slopeX * (column - x) + slopeY * (row - y) + (Math.abs(grain) < 3 * noise ? grain : 0);
      pixels[row * width + column] += cover * (filled - pixels[row * width + column]) || 0;
    }
  }
}

export function removeStars(image: Image, thresholdSigma: number): { starless: Image; count: number; fwhmPx: number } {
  const luminance = luminanceOf(image);
  const fwhmPx = typicalFwhmPx(findStars(luminance)) || USUAL_FWHM_PX;
  const [{ sigma }] = measureSkies(luminance);
  const brightest = luminance.data.reduce((most, value) => Math.max(most, value || 0), 0);
  const peaks = [2, 8].flatMap((binning) =>
    searchBands(luminance, (raster, rows) =>
      findPeaks(raster, { binning, thresholdSigma }).filter(({ y }) => y >= rows[0] && y < rows[1]),
    ).filter(({ x, y }) => binning === 2 || ringLevel(luminance, 0, x, y, 2) > SATURATED_SHARE * brightest),
  );
  const discs = peaks
    .flatMap((peak) => discOf(luminance, peak, fwhmPx, sigma, brightest) ?? [])
    .sort((a, b) => b.radius - a.radius);
  const starless = { ...image, data: image.data.slice() };
  const skies = measureSkies(image);
  for (const [plane, pixels] of planesOf(starless).entries()) {
    for (const disc of discs) fillDisc(pixels, image, disc, skies[plane].sigma);
  }
  return { starless, count: discs.length, fwhmPx };
}

import { pixelsOf, type Raster } from "./raster";
import { medianInPlace } from "./statistics";
import type { Point } from "./transform";

export type Star = Point & {
  /** Within an aperture that scales with the star. */
  flux: number;
  /** The geometric mean of the two axes. */
  fwhmPx: number;
  /** The short axis over the long one. */
  roundness: number;
  /** Of the long axis, from the rows towards later rows. Stars that were not measured here lack it. */
  angleRad?: number;
  /** The height of the smoothed peak over its noise. */
  significance: number;
};

export const SIGMA_TO_FWHM = 2.3548;

/** A narrower window would see the Bayer pattern. */
const NARROWEST_WINDOW_PX = 1.2;
const WIDEST_WINDOW_PX = 8;
const WINDOW_REACH_SIGMAS = 3.2;
const APERTURE_SIGMAS = 4;
/** The furthest that a measurement looks from a star. */
export const STAR_REACH_PX = APERTURE_SIGMAS * WIDEST_WINDOW_PX;
/** Anything sharper is a fault of the sensor or a cosmic ray. */
const SHARPEST_STAR_FWHM_PX = 1;
const THINNEST_ROUNDNESS = 0.15;
/** A fainter star's width is so noisy that a window which followed it would never settle. */
const ADAPTING_SIGNIFICANCE = 12;
const ROUNDS = 12;

const columnWeights = new Float64Array(2 * STAR_REACH_PX + 1);
const rim = new Float64Array(32);

/** The median of 32 pixels on a square around the star. */
function levelAround(pixels: Float32Array, pitch: number, centre: number, reach: number): number {
  let kept = 0;
  const take = (index: number): void => {
    if (Number.isFinite(pixels[index])) rim[kept++] = pixels[index];
  };
  for (let i = 0; i < 8; i++) {
    const along = Math.round((i * reach) / 4) - reach;
    take(centre - reach * pitch + along);
    take(centre + reach * pitch - along);
    take(centre + along * pitch + reach);
    take(centre - along * pitch - reach);
  }
  return medianInPlace(rim.subarray(0, kept));
}

function apertureSum(pixels: Float32Array, pitch: number, centre: number, radius: number, level: number): number {
  let total = 0;
  for (let dy = -radius; dy <= radius; dy++) {
    const half = Math.floor(Math.sqrt(radius * (radius + 1) - dy * dy));
    for (let at = centre + dy * pitch - half; at <= centre + dy * pitch + half; at++) total += pixels[at] - level;
  }
  return total;
}

/**
 * Centres a Gaussian window on the star and adapts its width until they agree (Bernstein and Jarvis, 2002),
 * then takes the window back out of the moments. Null for whatever does not behave like a star.
 */
export function measureStar(raster: Raster, peak: Point, startSigmaPx: number, significance: number): Star | null {
  const pixels = pixelsOf(raster);
  const pitch = raster.stride / 4;
  let { x, y } = peak;
  let window = startSigmaPx;
  let level = 0;
  let levelReach = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const column = Math.round(x);
    const row = Math.round(y);
    const centre = row * pitch + column;
    const aperture = Math.min(STAR_REACH_PX, Math.ceil(APERTURE_SIGMAS * window) + 1);
    if (Math.min(column, row, raster.width - 1 - column, raster.height - 1 - row) < aperture) return null;
    if (aperture !== levelReach) level = levelAround(pixels, pitch, centre, aperture);
    levelReach = aperture;

    const reach = Math.ceil(WINDOW_REACH_SIGMAS * window);
    const falloff = -0.5 / (window * window);
    for (let i = -reach; i <= reach; i++) columnWeights[i + reach] = Math.exp(falloff * (column + i - x) ** 2);
    let total = 0;
    let sumX = 0;
    let sumY = 0;
    let sumXX = 0;
    let sumXY = 0;
    let sumYY = 0;
    for (let j = -reach; j <= reach; j++) {
      let rowTotal = 0;
      let rowX = 0;
      let rowXX = 0;
      for (let i = -reach; i <= reach; i++) {
        const value = (pixels[centre + j * pitch + i] - level) * columnWeights[i + reach];
        rowTotal += value;
        rowX += value * i;
        rowXX += value * i * i;
      }
      const weight = Math.exp(falloff * (row + j - y) ** 2);
      total += weight * rowTotal;
      sumX += weight * rowX;
      sumY += weight * rowTotal * j;
      sumXX += weight * rowXX;
      sumXY += weight * rowX * j;
      sumYY += weight * rowTotal * j * j;
    }
    if (!(total > 0)) return null;

    const meanX = sumX / total;
    const meanY = sumY / total;
    const xx = sumXX / total - meanX * meanX;
    const yy = sumYY / total - meanY * meanY;
    const xy = sumXY / total - meanX * meanY;
    const split = Math.hypot((xx - yy) / 2, xy);
    // A Gaussian of variance s under a window of variance w shows the variance s·w / (s + w).
    const unwindowed = (seen: number): number => {
      const share = Math.min(0.9, Math.max(0.01, seen / (window * window)));
      return (window * window * share) / (1 - share);
    };
    const major = unwindowed((xx + yy) / 2 + split);
    const minor = unwindowed((xx + yy) / 2 - split);
    const size = unwindowed((xx + yy) / 2);
    const gain = Math.min(2.5, 1 + size / (window * window));
    const stepX = gain * (column + meanX - x);
    const stepY = gain * (row + meanY - y);
    x += stepX;
    y += stepY;
    if (Math.hypot(x - peak.x, y - peak.y) > 2 * Math.max(window, startSigmaPx)) return null;

    const fitting = Math.max(NARROWEST_WINDOW_PX, Math.min(WIDEST_WINDOW_PX, 1.5 * window, Math.sqrt(size)));
    const next = significance < ADAPTING_SIGNIFICANCE ? window : fitting;
    if (Math.hypot(stepX, stepY) < 0.015 * window && Math.abs(next - window) < 0.08 * window) {
      const fwhmPx = SIGMA_TO_FWHM * (major * minor) ** 0.25;
      const roundness = Math.sqrt(minor / major);
      const flux = apertureSum(pixels, pitch, centre, aperture - 1, level);
      const isStar =
        fwhmPx >= SHARPEST_STAR_FWHM_PX &&
        (roundness >= THINNEST_ROUNDNESS || significance < ADAPTING_SIGNIFICANCE) &&
        flux > 0;
      return isStar ? { x, y, flux, fwhmPx, roundness, angleRad: Math.atan2(2 * xy, xx - yy) / 2, significance } : null;
    }
    window = next;
  }
  return null;
}

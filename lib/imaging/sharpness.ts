// How much fine detail a frame shows, beyond what its noise alone would give.
import type { Rect } from "../formats/image";
import { meansOver, type Smoothings, SPLINE_TAPS } from "./detail-bands";

/** All are shares of full scale. `detail` is the root mean square of the band between about 1 and 2.2 px of blur. */
export type Sharpness = { detail: number; noise: number; level: number };

/** Immerkær's mask, on every second pixel: a mosaic's colours stay apart, and a demosaic hardly softens the noise. */
const NOISE_TAPS = [-2, 1];
const NOISE_MASK_GAIN = 36;

/** The variance that the band keeps of white noise of variance 1. */
const BAND_GAIN = (() => {
  const spline = (at: number): number => SPLINE_TAPS[Math.abs(at)] ?? 0;
  const places = Array.from({ length: 13 }, (_, index) => index - 6);
  const twice = (at: number): number => places.reduce((total, tap) => total + spline(tap) * spline(at - 2 * tap), 0);
  const squares = places.flatMap((x) => places.map((y) => (spline(x) * spline(y) - twice(x) * twice(y)) ** 2));
  return squares.reduce((a, b) => a + b);
})();

/** Needs two levels of smoothing, and `rect` at least 6 px inside the image. Allocates scratch memory. */
export function measureSharpness({ buffers, levels, band }: Smoothings, width: number, rect: Rect): Sharpness {
  const grain = buffers.create();
  buffers.blur(levels[0], grain, NOISE_TAPS, 2);
  const variance = meansOver(grain, width, rect).square / NOISE_MASK_GAIN;
  const energy = meansOver(band(1, 2), width, rect).square - BAND_GAIN * variance;
  return {
    detail: Math.sqrt(Math.max(0, energy)),
    noise: Math.sqrt(variance),
    level: meansOver(levels[1], width, rect).value,
  };
}

// How a camera sees a star of the Sun's colour, from the catalogue's stars in its image.
import { fromCoarser, invert, mapPoint } from "../formats/geometry/affine";
import { toPixel, type Wcs } from "../formats/geometry/projection";
import type { Image, Size } from "../formats/image";
import { starFlux, typicalFwhmPx } from "../imaging/image-stars";
import { planesOf } from "../imaging/planes";
import { MAD_TO_SIGMA, median, sum } from "../imaging/statistics";
import { starsAround } from "./catalogues/stars";
import { circleOf, isInside } from "./field";
import { pairWith } from "./solving/confirm";
import { detectField } from "./solving/detect";

/** B−V. */
export const SUN_COLOUR = 0.65;

/** `ratios` are the logarithms of red and of blue over green. `error` is the catalogue's, in `colour`. */
export type ColourSample = { colour: number; error: number; ratios: number[] };

/** The logarithm of the ratio is `atSun` + `slope` × (B−V − the Sun's). `error` is that of `atSun`. */
export type ColourLine = { atSun: number; slope: number; error: number; correlation: number; used: ColourSample[] };

const MOST_STARS = 1000;
const APERTURE_FWHMS = 2.2;
/** Above this share of a plane's brightest value, a star may be clipped. */
const CLIPPING_SHARE = 0.7;
/** Beyond these, a star's light no longer follows its colour in a line. */
const COLOUR_RANGE = [-0.2, 1.7];
const OUTLIER_SIGMAS = 3;

/** Tycho-2's colours are good to 0.02 for bright stars and to 0.15 at magnitude 11.5. */
function colourErrorAt(magnitude: number): number {
  return Math.hypot(0.04, 0.15 * 10 ** (0.3 * (magnitude - 11.5)));
}

/** `image` may be a reduced copy of the one of this `size` that the solution is for. */
export function sampleColours(image: Image, wcs: Wcs, size: Size): ColourSample[] {
  const { stars } = detectField(image, 1);
  const { centre, radiusDeg } = circleOf(wcs, size);
  const toImage = invert(fromCoarser(size.width / image.width));
  const projected = starsAround(centre, Math.min(80, radiusDeg), MOST_STARS)
    .map((known) => ({ ...mapPoint(toImage, toPixel(wcs, known)), known }))
    .filter((at) => isInside(at, image));
  const fwhmPx = typicalFwhmPx(stars);
  const planes = planesOf(image);
  const ceilings = planes.map((pixels) => {
    let peak = 0;
    for (let i = 0; i < pixels.length; i++) if (pixels[i] > peak) peak = pixels[i];
    const sky = median(pixels.subarray(pixels.length >> 1, (pixels.length >> 1) + image.width)) || 0;
    return sky + CLIPPING_SHARE * (peak - sky);
  });
  return pairWith(stars, projected, Math.max(2, 0.6 * fwhmPx || 0)).flatMap(
    ({ seen, known: { colour, magnitude } }) => {
      const middle = Math.round(seen.y) * image.width + Math.round(seen.x);
      if (colour === undefined || colour < COLOUR_RANGE[0] || colour > COLOUR_RANGE[1]) return [];
      if (planes.some((pixels, plane) => pixels[middle] > ceilings[plane])) return [];
      const [red, green, blue] = planes.map((_, plane) => starFlux(image, plane, seen, APERTURE_FWHMS * fwhmPx));
      if (!(red > 0 && green > 0 && blue > 0)) return [];
      return { colour, error: colourErrorAt(magnitude), ratios: [Math.log(red / green), Math.log(blue / green)] };
    },
  );
}

/**
 * The camera measures a colour far better than the catalogue knows it. So the catalogue's is fitted to the camera's,
 * since noise in what is fitted against would flatten the line.
 */
export function fitColourLine(samples: ColourSample[], channel: number): ColourLine {
  const ratioOf = ({ ratios }: ColourSample): number => ratios[channel];
  function through(used: ColourSample[]): ColourLine {
    const weight = sum(used.map(({ error }) => error ** -2));
    const mean = (value: (sample: ColourSample) => number): number =>
      sum(used.map((sample) => value(sample) / sample.error ** 2)) / weight;
    const [x, y] = [mean(ratioOf), mean(({ colour }) => colour)];
    const [xx, yy] = [mean((each) => (ratioOf(each) - x) ** 2), mean(({ colour }) => (colour - y) ** 2)];
    const xy = mean((each) => (ratioOf(each) - x) * (each.colour - y));
    const [slope, correlation] = [xx / xy, xy / Math.sqrt(xx * yy)];
    const atSun = x + slope * (SUN_COLOUR - y);
    const variance = ((yy * (1 - correlation ** 2)) / (used.length - 2)) * (1 + (atSun - x) ** 2 / xx);
    return { atSun, slope, correlation, error: Math.abs(slope) * Math.sqrt(Math.max(0, variance)), used };
  }
  // One star that a neighbour or a nebula has tinted could tip the first line over.
  const typical = median(samples.map(ratioOf));
  const spread = MAD_TO_SIGMA * median(samples.map((each) => Math.abs(ratioOf(each) - typical)));
  let line = through(samples.filter((each) => Math.abs(ratioOf(each) - typical) <= 2 * OUTLIER_SIGMAS * spread));
  for (let round = 0; round < 3; round++) {
    const { atSun, slope } = line;
    const misses = samples.map(
      (each) => Math.abs(SUN_COLOUR + (ratioOf(each) - atSun) / slope - each.colour) / each.error,
    );
    const limit = OUTLIER_SIGMAS * Math.max(0.5, MAD_TO_SIGMA * median(misses));
    line = through(samples.filter((_, index) => misses[index] <= limit));
  }
  return line;
}

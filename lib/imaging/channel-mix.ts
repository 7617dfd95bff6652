// Brings separate stacks to one level, as the channels of a colour image.
import type { Image } from "../formats/image";
import { weightedSum } from "./blends/sums";
import { joinPlanes, splitPlanes } from "./geometry";
import { findStars, whiteBalance } from "./image-stars";
import { luminanceOf, measureSkies, withLuminance } from "./luminance";
import { placeSkySamples } from "./sky-samples";
import { quantile } from "./statistics";

/** A weak line is not raised so far that its noise passes this many times the strongest line's. */
const MOST_NOISE_RATIO = 2.5;
const LEVEL_SAMPLES = 40;

/** The level of the darkest sky, and how far the nebula, without its stars, rises above it. */
export function measureGlow(image: Image): { sky: number; glow: number; noise: number } {
  const levels = placeSkySamples(image, LEVEL_SAMPLES).map(({ level }) => level);
  const sky = quantile(levels, 0.1) || 0;
  return { sky, glow: quantile(levels, 0.97) - sky || 0, noise: measureSkies(image)[0].sigma };
}

/** Gains that make each line's nebula as bright as the strongest one's, as far as its noise allows. */
export function narrowbandGains(channels: Image[]): number[] {
  const glows = channels.map(measureGlow);
  const [best] = glows.toSorted((a, b) => b.glow / b.noise - a.glow / a.noise);
  return glows.map(({ glow, noise }) => Math.min(best.glow / glow, (MOST_NOISE_RATIO * best.noise) / noise) || 1);
}

/** Gains that make the typical star equally bright in three channels. */
export function starGains(channels: Image[]): number[] {
  const joined = joinPlanes(channels);
  return whiteBalance(joined, findStars(joined)).gains;
}

/** Scales the light above the image's sky, and puts that sky at `level`. */
export function matchLevel(image: Image, gain: number, level: number, sky: number = measureGlow(image).sky): Image {
  const data = new Float32Array(image.data.length);
  for (let i = 0; i < data.length; i++) data[i] = level + gain * (image.data[i] - sky);
  return { ...image, data };
}

/** The colour image with the detail and depth of a luminance stack, and the gain that this stack was given. */
export function applyLuminance(colour: Image, luminance: Image): { image: Image; gain: number } {
  const own = luminanceOf(colour);
  const [gain] = starGains([luminance, own, own]);
  const matched = matchLevel(luminance, gain, measureGlow(own).sky);
  return { image: withLuminance(colour, own, matched, measureSkies(colour)), gain };
}

/** The colour image with `share` of its brightness taken from a line that is at its level already. */
export function withLineLuminance(colour: Image, line: Image, share: number): Image {
  const own = luminanceOf(colour);
  const { sky } = measureGlow(own);
  // Where nebula fills the frame, the medians lie above the sky and have its colour.
  const skies = measureSkies(colour).map(({ sigma }) => ({ median: sky, sigma }));
  return withLuminance(colour, own, weightedSum([own, line], [1 - share, share]), skies);
}

/** Behind a dual-band filter, red pixels see hydrogen. Green and blue ones see oxygen, and there are twice as many green. */
export function splitDualBand(image: Image): { ha: Image; oiii: Image } {
  const [ha, green, blue] = splitPlanes(image);
  return { ha, oiii: { ...green, data: green.data.map((value, i) => (2 * value + blue.data[i]) / 3) } };
}

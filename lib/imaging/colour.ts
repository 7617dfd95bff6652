import type { Image } from "../formats/image";
import { measureSkies } from "./luminance";
import { blankImage, planesOf } from "./planes";
import { goldenShare, type Level, measureLevel, median, quantile } from "./statistics";

/** Of the stretched picture: where sky ends and subject begins, and the subject's brightness, colour and green. */
export type PictureColour = {
  sky: number;
  skySigma: number;
  subjectLevel: number;
  saturation: number;
  greenExcess: number;
};

const PICKS = 30_000;
const GREEN_FADE = 0.06;
const GREY_FADE = 0.03;
/** However clean a picture is, what lies this near the sky has no colour worth measuring or raising. */
const LEAST_SKY_SIGMA = 0.02;
/** Above this share of the brightest value, a sensor may have clipped one channel. */
const CLIPPING_SHARE = 0.7;

function measureColour(image: Image, skyOf: (levels: Float32Array) => Level): PictureColour {
  const planes = planesOf(image);
  const [r, g, b] = [0, 1, 2].map((plane) => planes[plane % planes.length]);
  const count = Math.min(PICKS, r.length);
  const pickOf = (i: number): number => Math.floor(goldenShare(i) * r.length);
  const levels = new Float32Array(count);
  for (let i = 0, at = 0; i < count; at = pickOf(++i)) levels[i] = (r[at] + g[at] + b[at]) / 3;
  const { median: sky, sigma: skySigma } = skyOf(levels);
  const [ranges, greens]: number[][] = [[], []];
  for (let i = 0; i < count; i++) {
    if (!(levels[i] > sky + Math.min(0.15, 4 * skySigma) && levels[i] < 0.9)) continue;
    const at = pickOf(i);
    ranges.push((Math.max(r[at], g[at], b[at]) - Math.min(r[at], g[at], b[at])) / levels[i]);
    greens.push((g[at] - (r[at] + b[at]) / 2) / levels[i]);
  }
  return {
    sky: sky || 0,
    skySigma: skySigma || 0,
    subjectLevel: quantile(levels, 0.99) || 0,
    saturation: median(ranges) || 0,
    greenExcess: quantile(greens, 0.75) || 0,
  };
}

export function measurePictureColour(image: Image): PictureColour {
  return measureColour(image, (levels) => measureLevel(levels, 4000));
}

/** For a picture that its subject may fill, so that the median is no sky. */
export function measureSubjectColour(image: Image): PictureColour {
  const { sigma } = measureSkies(image)[image.planes >> 1];
  return measureColour(image, (levels) => ({
    median: Math.min(quantile(levels, 0.5), quantile(levels, 0.05) + sigma),
    sigma: Math.max(sigma, LEAST_SKY_SIGMA),
  }));
}

export function brightestGreen(image: Image): number {
  const [, green] = planesOf(image);
  let peak = 0;
  for (let i = 0; i < green.length; i++) if (green[i] > peak) peak = green[i];
  return peak;
}

/** Each channel's sky moves to their mean, and the light above it is scaled. Clipped star cores stay white. */
export function balanceColour(
  image: Image,
  skies: number[],
  gains: number[],
  peak: number = brightestGreen(image),
): Image {
  const result = blankImage(image.width, image.height, 3);
  const [r, g, b] = planesOf(image);
  const [red, green, blue] = planesOf(result);
  const sky = (skies[0] + skies[1] + skies[2]) / 3;
  const [[r0, g0, b0], [r1, g1, b1]] = [skies, gains];
  const from = sky + CLIPPING_SHARE * (peak - sky);
  for (let i = 0; i < g.length; i++) {
    red[i] = sky + (r[i] - r0) * r1;
    green[i] = sky + (g[i] - g0) * g1;
    blue[i] = sky + (b[i] - b0) * b1;
    if (!(g[i] > from)) continue;
    const [share, top] = [Math.min(1, (g[i] - from) / (peak - from)), Math.max(red[i], green[i], blue[i])];
    for (const plane of [red, green, blue]) plane[i] += share * (top - plane[i]);
  }
  return result;
}

/** Lowers green towards the mean of red and blue, and gives the light back in grey. It fades out above `upTo`. */
export function neutraliseGreen(image: Image, amount: number, upTo: number = Number.POSITIVE_INFINITY): Image {
  const result = blankImage(image.width, image.height, 3);
  const [r, g, b] = planesOf(image);
  const [red, green, blue] = planesOf(result);
  for (let i = 0; i < g.length; i++) {
    const share = Math.max(0, Math.min(1, 1 - (g[i] - upTo) / GREEN_FADE));
    const third = (share * amount * Math.max(0, g[i] - (r[i] + b[i]) / 2)) / 3;
    red[i] = r[i] + third;
    green[i] = g[i] - 2 * third;
    blue[i] = b[i] + third;
  }
  return result;
}

/** What is darker than `upTo` loses up to two thirds of its colour, and keeps its brightness. */
export function greySky(image: Image, upTo: number): Image {
  const result = blankImage(image.width, image.height, 3);
  const [r, g, b] = planesOf(image);
  const [red, green, blue] = planesOf(result);
  for (let i = 0; i < g.length; i++) {
    const mean = (r[i] + g[i] + b[i]) / 3;
    const loss = (2 / 3) * Math.max(0, Math.min(1, (upTo - mean) / GREY_FADE));
    red[i] = r[i] + loss * (mean - r[i]);
    green[i] = g[i] + loss * (mean - g[i]);
    blue[i] = b[i] + loss * (mean - b[i]);
  }
  return result;
}

/** Scales colour differences. A boost fades in from `from` to `to` in brightness, and stops short of clipping. */
export function saturate(image: Image, factor: number, from: number, to: number): Image {
  const result = blankImage(image.width, image.height, 3);
  const [r, g, b] = planesOf(image);
  const [red, green, blue] = planesOf(result);
  const ramp = 1 / Math.max(1e-9, to - from);
  for (let i = 0; i < g.length; i++) {
    const mean = (r[i] + g[i] + b[i]) / 3;
    let gain = factor;
    if (factor > 1) {
      const room = Math.min(
        (1 - mean) / (Math.max(r[i], g[i], b[i]) - mean + 1e-9),
        mean / (mean - Math.min(r[i], g[i], b[i]) + 1e-9),
      );
      gain = Math.max(1, Math.min(room, 1 + (factor - 1) * Math.min(1, (mean - from) * ramp)));
    }
    red[i] = mean + gain * (r[i] - mean);
    green[i] = mean + gain * (g[i] - mean);
    blue[i] = mean + gain * (b[i] - mean);
  }
  return result;
}

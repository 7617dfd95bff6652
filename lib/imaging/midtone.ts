// Sets the midtone transfer function from an image's sky level and noise.

import type { Image } from "../formats/image";
import { type BrightSubject, discSurvey } from "./disc-levels";
import { discScreenCurves } from "./disc-tone";
import { blankImage, planesOf } from "./planes";
import { measureSkyColour } from "./sky-colour";
import { finiteSample, type Level, measureLevel, quantile, sum } from "./statistics";
import { type MidtoneCurve, midtoneTransfer } from "./transfer";

export { type MidtoneCurve, midtoneTransfer };

const SAMPLE_SIZE = 40_000;
/** The sky stands at least this share of the range above black, so that noiseless data gets a finite stretch. */
const MIN_SKY_SPAN = 1e-5;
/** The share of pixels that a shadow point may turn black. */
const MAX_CLIPPED_SHARE = 0.0004;
/** A dark corner may lower the shadow point this far; anything darker is an edge or a defect. */
const MAX_SHADOW_SIGMAS = 6;

export const DEFAULT_BACKGROUND = 0.15;
export const DEFAULT_SHADOWS_SIGMA = -2.8;

/** A plane's sky. `floor` is the level that only the darkest few pixels fall below. */
export type Sky = Level & { floor: number };

export type ImageLevels = { skies: Sky[]; highlight: number };

export type MidtoneSettings = {
  /** Where the sky lands, from 0 to 1. */
  background: number;
  /** The shadow point, in σ from the sky. */
  shadowsSigma: number;
  /** One curve above each plane's own sky, which keeps colours; otherwise each plane is set by its own noise. */
  linked: boolean;
};

function measureSky(pixels: Float32Array, sampleSize: number): Sky {
  const finite = finiteSample(pixels, sampleSize);
  // Other programs fill uncovered borders with exact zeros.
  const covered = finite.includes(0) ? finite.filter((value) => value !== 0) : finite;
  const sample = covered.length > finite.length / 2 ? covered : finite;
  if (sample.length === 0) return { median: 0, sigma: 0, floor: 0 };
  return { ...measureLevel(sample), floor: quantile(sample, MAX_CLIPPED_SHARE) };
}

/** White is full scale, unless the data is plainly in other units, such as a camera's counts. */
function measureHighlight({ data }: Image): number {
  if (!(quantile(data, 1, SAMPLE_SIZE) > 1)) return 1;
  let peak = 0;
  for (let i = 0; i < data.length; i++) if (data[i] > peak && data[i] < Number.POSITIVE_INFINITY) peak = data[i];
  return peak > 4 ? peak : 1;
}

function mean(values: number[]): number {
  return sum(values) / values.length;
}

/** With `thinning`, only one in so many of the usual samples is taken, across and down. */
export function measureLevels(image: Image, thinning: number = 1): ImageLevels {
  const skies = planesOf(image).map((pixels) => measureSky(pixels, SAMPLE_SIZE / thinning ** 2));
  const colour = image.planes > 1 ? measureSkyColour(image, thinning) : null;
  const level = mean(skies.map((sky) => sky.median));
  return {
    skies: colour ? skies.map((sky, plane) => ({ ...sky, median: level + colour[plane] })) : skies,
    highlight: measureHighlight(image),
  };
}

/** The usual −2.8σ, or lower where that would turn a visible part of the image black. */
export function chooseShadowsSigma({ skies }: ImageLevels): number {
  const needed = mean(skies.map(({ median, sigma, floor }) => (sigma > 0 ? (floor - median) / sigma : 0)));
  return Math.max(-MAX_SHADOW_SIGMAS, Math.min(DEFAULT_SHADOWS_SIGMA, needed));
}

/** Every plane's sky lands on `background`, so the sky is neutral. */
export function chooseCurves({ skies, highlight }: ImageLevels, settings: MidtoneSettings): MidtoneCurve[] {
  const sharedSigma = mean(skies.map((sky) => sky.sigma));
  const brightestSky = Math.max(...skies.map((sky) => sky.median));
  return skies.map(({ median, sigma }) => {
    const below = Math.max(-settings.shadowsSigma * (settings.linked ? sharedSigma : sigma), MIN_SKY_SPAN * highlight);
    const above = Math.max(highlight - (settings.linked ? brightestSky : median), below);
    // The function is its own inverse in this sense: m = MTF(target, x) gives MTF(m, x) = target.
    const midtone = midtoneTransfer(settings.background, below / (below + above));
    return { shadow: median - below, midtone, highlight: median + above };
  });
}

/** No data stays no data. One division a pixel is as quick as a table, and exact where the curve is steep. */
export function applyCurves(image: Image, curves: MidtoneCurve[]): Image {
  const result = blankImage(image.width, image.height, image.planes);
  const targets = planesOf(result);
  planesOf(image).forEach((source, plane) => {
    const { shadow, midtone, highlight } = curves[plane];
    const target = targets[plane];
    const scale = 1 / (highlight - shadow);
    for (let i = 0; i < source.length; i++) {
      const value = (source[i] - shadow) * scale;
      target[i] = value <= 0 ? 0 : value >= 1 ? 1 : midtoneTransfer(midtone, value);
    }
  });
  return result;
}

/** How far below the sky the default stretch puts black. */
export function screenDepthOf(levels: ImageLevels): number {
  return -chooseShadowsSigma(levels) * mean(levels.skies.map((sky) => sky.sigma));
}

/** Images that are given one `depth` get one contrast, each above its own sky. */
export function screenCurvesAt(levels: ImageLevels, depth: number = screenDepthOf(levels)): MidtoneCurve[] {
  const skies = levels.skies.map((sky) => ({ ...sky, sigma: depth }));
  return chooseCurves({ ...levels, skies }, { background: DEFAULT_BACKGROUND, shadowsSigma: -1, linked: true });
}

/** The default stretch's curves, so that linear data shows in the colours of the finished picture. */
export function screenCurves(image: Image, thinning: number = 1): MidtoneCurve[] {
  return screenCurvesAt(measureLevels(image, thinning));
}

/** Makes linear data visible, for looking at only. Without a `subject`, it is a star field. */
export function screenStretch(image: Image, subject?: BrightSubject): Image {
  return applyCurves(image, subject ? discScreenCurves(discSurvey(subject)(image)) : screenCurves(image, 2));
}

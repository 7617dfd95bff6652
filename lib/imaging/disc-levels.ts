// The levels of a bright disc or surface. Nothing here needs true neighbours, so pixels picked from a grid will do.
import type { Image } from "../formats/image";
import type { SubjectKind } from "./disc";
import { luminanceOf } from "./luminance";
import { planesOf } from "./planes";
import { finiteSample, goldenShare, measureLevel, quantile, sum } from "./statistics";

/** A raw frame of a video is known to be bright, but not whether it shows a disc or a surface. */
export type BrightSubject = SubjectKind | "either";

export type DiscLevels = {
  kind: SubjectKind;
  /** Each plane's level where no light falls. Zero for a surface that shows neither sky nor shadow. */
  skies: number[];
  /** Each plane's mean over the well lit part, above its sky. */
  lights: number[];
  /** The brightest part of any plane, and the darkest of the luminance, above the sky. */
  peak: number;
  darkest: number;
  skySigma: number;
  /** The luminance, sky included, below which a pixel is sky and above which it is well lit. */
  skyBelow: number;
  litAbove: number;
};

const PICKS = 60_000;
/** Shares of the way from the darkest parts to the brightest. */
const SKY_SHARE = 0.15;
const LIT_SHARE = 0.4;
const DARKEST_QUANTILE = 0.002;
/** With no card to tell, a picture of which this much is dark shows a disc. */
const LEAST_SKY_AREA = 0.25;
/** A surface's darkest parts are shadow or sky if they have less than this share of its light. */
const SHADOW_SHARE = 0.25;
/** On a surface, only what is this near to the darkest is taken for shadow. */
const SHADOW_SPAN = 0.04;

/** The highest value that two neighbours reach, so that a hot pixel does not count. */
function brightestOf(pixels: Float32Array): number {
  let peak = Number.NEGATIVE_INFINITY;
  for (let i = 1; i < pixels.length; i++) {
    if (pixels[i] > peak && pixels[i - 1] > peak) peak = Math.min(pixels[i], pixels[i - 1]);
  }
  return Number.isFinite(peak) ? peak : 0;
}

function meanWhere(pixels: Float32Array, luminance: Float32Array, above: number): number {
  let [total, count] = [0, 0];
  for (let i = 0; i < pixels.length; i++) {
    if (!(luminance[i] >= above)) continue;
    total += pixels[i];
    count++;
  }
  return total / count || 0;
}

export function meanOf(values: number[]): number {
  return sum(values) / values.length;
}

export function measureDisc(image: Image, known?: SubjectKind): DiscLevels {
  const [planes, luminance] = [planesOf(image), luminanceOf(image).data];
  const sample = finiteSample(luminance, PICKS);
  const darkest = quantile(sample, DARKEST_QUANTILE) || 0;
  const range = Math.max(0, brightestOf(luminance) - darkest);
  const [dim, litAbove] = [SKY_SHARE, LIT_SHARE].map((share) => darkest + share * range);
  const isMostlyDark = sample.filter((value) => value <= dim).length > LEAST_SKY_AREA * sample.length;
  const kind = known ?? (isMostlyDark ? "disc" : "surface");
  const means = planes.map((pixels) => meanWhere(pixels, luminance, litAbove));
  const hasSky = kind === "disc" || darkest < SHADOW_SHARE * meanOf(means);
  // Noise may be wider than a faint disc's dim band, and a sky cut at its top would measure too low.
  const rough = measureLevel(sample.filter((value) => value < litAbove));
  const skyBelow =
    kind === "disc"
      ? Math.min(litAbove, Math.max(dim, rough.median + 3 * rough.sigma || 0))
      : darkest + SHADOW_SPAN * range;
  const count = hasSky ? Math.min(PICKS, luminance.length) : 0;
  const dark = Array.from({ length: count }, (_, i) => Math.floor(goldenShare(i) * luminance.length)).filter(
    (at) => luminance[at] <= skyBelow,
  );
  const skies = planes.map((pixels) => measureLevel(dark.map((at) => pixels[at])).median || 0);
  return {
    kind,
    skies,
    lights: means.map((mean, plane) => mean - skies[plane]),
    peak: Math.max(...planes.map((pixels, plane) => brightestOf(pixels) - skies[plane])),
    darkest: darkest - meanOf(skies),
    skySigma: measureLevel(dark.map((at) => luminance[at])).sigma || 0,
    skyBelow,
    litAbove,
  };
}

const SURVEYS = {
  disc: (image: Image): DiscLevels => measureDisc(image, "disc"),
  surface: (image: Image): DiscLevels => measureDisc(image, "surface"),
};

/** Always the same function for a kind, since a survey is remembered by its function. */
export function discSurvey(kind: BrightSubject | undefined): (image: Image) => DiscLevels {
  return kind && kind !== "either" ? SURVEYS[kind] : measureDisc;
}

/** What can stand in each plane's holes without making an edge. */
export function holeFillOf({ kind, skies, lights }: DiscLevels): number[] {
  return skies.map((sky, plane) => (kind === "disc" ? sky : sky + lights[plane]));
}

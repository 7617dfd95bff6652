import type { Image } from "../../formats/image";
import { blankImage, planesOf } from "../planes";
import { goldenShare, sum } from "../statistics";
import { putColour, towardsLime, towardsRed } from "./hue";

/** The logarithms of the channels' gains, at a warmth or a tint of 1. */
const PER_WARMTH = [0.3, 0.04, -0.34];
const PER_TINT = [0.1, -0.2, 0.1];
const PICKS = 5000;
/** This much of a picture is taken for sky, but for its very darkest pixels. */
const SKY_SHARE = 0.4;

/** For red, green and blue, with a mean of 1. */
export function warmthGains(warmth: number, tint: number): number[] {
  const gains = PER_WARMTH.map((share, plane) => Math.exp(warmth * share + tint * PER_TINT[plane]));
  return gains.map((gain) => (3 * gain) / (gains[0] + gains[1] + gains[2]));
}

/** Scales each channel's light above its floor. Every pixel keeps its brightness, and white stays white. */
export function shiftBalance(image: Image, gains: number[], floors: number[]): Image {
  const result = blankImage(image.width, image.height, 3);
  const [r, g, b] = planesOf(image);
  const [[r0, g0, b0], [r1, g1, b1]] = [floors, gains];
  for (let i = 0; i < r.length; i++) {
    const red = r0 + (r[i] - r0) * r1;
    const green = g0 + (g[i] - g0) * g1;
    const blue = b0 + (b[i] - b0) * b1;
    putColour(result, i, (r[i] + g[i] + b[i]) / 3, towardsRed(red, green, blue), towardsLime(green, blue));
  }
  return result;
}

/** Each channel's mean over the dark pixels. A median would lie in the nebula where that fills the frame. */
export function measureSkyFloors(image: Image): number[] {
  const planes = planesOf(image);
  const picks = Array.from({ length: PICKS }, (_, pick) => Math.floor(goldenShare(pick) * planes[0].length))
    .map((at) => planes.map((pixels) => pixels[at]))
    .filter((pixel) => !Number.isNaN(sum(pixel)))
    .sort((a, b) => sum(a) - sum(b));
  const dark = picks.slice(Math.floor(0.05 * picks.length), Math.ceil(SKY_SHARE * picks.length));
  return planes.map((_, plane) => sum(dark.map((pixel) => pixel[plane])) / dark.length || 0);
}

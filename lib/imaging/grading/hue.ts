// Colour as a point in the plane across the grey axis: its angle is the hue, and its distance from grey the chroma.
import type { Image } from "../../formats/image";
import { planesOf } from "../planes";
import { smoothStep } from "../smooth-step";
import { goldenShare, measureLevel } from "../statistics";

const HALF_ROOT_3 = Math.sqrt(3) / 2;
const NOISE_PICKS = 20_000;
/** A chroma below the first looks grey, even with no noise, and one above the second plainly has a hue. */
const [GREY_CHROMA, PLAIN_CHROMA] = [0.008, 0.03];

export function towardsRed(red: number, green: number, blue: number): number {
  return red - (green + blue) / 2;
}

/** At a right angle to `towardsRed`, between yellow and green. */
export function towardsLime(green: number, blue: number): number {
  return HALF_ROOT_3 * (green - blue);
}

/** From 0 up to 360: red is 0, green 120 and blue 240. */
export function hueDegreesOf(redward: number, limeward: number): number {
  return ((Math.atan2(limeward, redward) * 180) / Math.PI + 360) % 360;
}

/** The noise of either coordinate, from neighbours two apart. */
export function measureChromaNoise(image: Image): number {
  const [r, g, b] = planesOf(image);
  const differences = new Float32Array(Math.max(0, Math.min(NOISE_PICKS, r.length - 2))).map((_, pick) => {
    const at = Math.floor(goldenShare(pick) * (r.length - 2));
    return towardsRed(r[at] - r[at + 2], g[at] - g[at + 2], b[at] - b[at + 2]);
  });
  return measureLevel(differences).sigma / Math.SQRT2 || 0;
}

/** From 0 for a pixel whose hue is only noise to 1 for one that has a colour. */
export function colourfulness(redward: number, limeward: number, noise: number): number {
  const chroma = Math.sqrt(redward * redward + limeward * limeward);
  return smoothStep(GREY_CHROMA + noise, PLAIN_CHROMA + 4 * noise, chroma);
}

/**
 * Writes the pixel of this brightness and colour into a colour image. Chroma gives way before a channel passes white or
 * black, so hue and brightness hold.
 */
export function putColour({ data }: Image, at: number, mean: number, redward: number, limeward: number): void {
  const red = (2 * redward) / 3;
  const green = limeward / (2 * HALF_ROOT_3) - red / 2;
  const blue = -red - green;
  const room = Math.min((1 - mean) / (Math.max(red, green, blue) + 1e-9), mean / (1e-9 - Math.min(red, green, blue)));
  const share = Math.max(0, Math.min(1, room));
  const planeLength = data.length / 3;
  data[at] = mean + share * red;
  data[at + planeLength] = mean + share * green;
  data[at + 2 * planeLength] = mean + share * blue;
}

// Brightens or darkens the shadows, midtones and highlights of a stretched picture.

import type { Image } from "../../formats/image";
import { smoothStep } from "../smooth-step";
import { applyTone, type Curve } from "../tone";
import { WHOLE_RANGE } from "../transfer";

/** Each from -1 to 1. */
export type ToneAmounts = { shadows: number; midtones: number; highlights: number };

/** How much of each amount a brightness gets. A nebula's middle tones lie well below 0.5, so the shadows end early. */
const SHARES: Record<keyof ToneAmounts, Curve> = {
  shadows: (level) => 1 - smoothStep(0, 0.45, level),
  midtones: (level) => smoothStep(0.05, 0.45, level) * (1 - smoothStep(0.45, 1, level)),
  highlights: (level) => smoothStep(0.4, 1, level),
};
/** The logarithm of the most that an amount multiplies the odds by. Much more could put two tones in reverse order. */
const STRENGTH = 0.9;

/** Each amount in turn scales the odds of a level, level / (1 - level). So black and white stay, and nothing clips. */
export function toneCurve(amounts: ToneAmounts): Curve {
  const ranges = Object.keys(SHARES) as (keyof ToneAmounts)[];
  return (start) =>
    ranges.reduce((level, range) => {
      const raised = level * Math.exp(STRENGTH * amounts[range] * SHARES[range](level));
      return raised / (raised + 1 - level);
    }, start);
}

/** Takes each pixel's brightness through the curve, and keeps its colour. */
export function applyCurve(image: Image, curve: Curve): Image {
  return applyTone(image, [WHOLE_RANGE, WHOLE_RANGE, WHOLE_RANGE], curve, 1);
}

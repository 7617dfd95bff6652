// Gives the stars of narrowband stacks the colours that they have to the eye.
import type { Image } from "../../formats/image";
import { blankImage, planesOf } from "../planes";
import { soften } from "./soften";

/**
 * By Wien's law, the logarithm of a star's light is linear in 1/λ. So its ratio between 660 and 501 nm, raised to these
 * powers, gives its red (620 nm) and its blue (460 nm) over its green (530 nm).
 */
const RED_POWER = 0.57;
const BLUE_POWER = -0.6;
/** The logarithm of that ratio, against the typical star's, for the hottest and the coolest stars. */
const WARMTH = { least: -0.8, most: 1.1 };
/** In star widths. Over this, a filter's softer focus or wider halo no longer shows as a ring of colour. */
const COLOUR_BLUR = 1.5;

/** Stars alone, on black. The typical star is equally bright in all three, and light below `faint` is grey. */
export type StarLight = { brightness: Image; red: Image; oxygen: Image; faint: number; fwhmPx: number };

/** Every colour lies on the line from blue through white to orange, so none is magenta or green. */
export function colourStars({ brightness, red, oxygen, faint, fwhmPx }: StarLight): Image {
  const [long, short] = [red, oxygen].map((image) => soften(image, COLOUR_BLUR * fwhmPx).data);
  const result = blankImage(brightness.width, brightness.height, 3);
  const [r, g, b] = planesOf(result);
  for (let i = 0; i < g.length; i++) {
    const ratio = (Math.max(0, long[i]) + faint) / (Math.max(0, short[i]) + faint);
    const warmth = Math.max(WARMTH.least, Math.min(WARMTH.most, Math.log(ratio) || 0));
    const redShare = Math.exp(RED_POWER * warmth);
    const blueShare = Math.exp(BLUE_POWER * warmth);
    g[i] = (3 * brightness.data[i]) / (redShare + 1 + blueShare);
    r[i] = redShare * g[i];
    b[i] = blueShare * g[i];
  }
  return result;
}

// Masks that are read off a picture: 1 for what is selected, and 0 for the rest and where there is no data.
import type { Image } from "../../formats/image";
import { colourfulness, hueDegreesOf, towardsLime, towardsRed } from "../grading/hue";
import { luminanceOf } from "../luminance";
import { blankImage, planesOf } from "../planes";
import { smoothStep } from "../smooth-step";
import { feather } from "./feather";

/** So that noise does not speckle a mask. */
const STEADYING_SIGMA_PX = 1;
/** That blur leaves at most this share of the noise. */
const STEADIED_NOISE = 0.7;
/** As if a clean picture had this much noise, so that the mask fades with the colour and has no hard edge. */
const LEAST_CHROMA_NOISE = 0.015;

function mapped({ width, height }: Image, shareAt: (index: number) => number): Image {
  const mask = blankImage(width, height, 1);
  const { data } = mask;
  for (let i = 0; i < data.length; i++) data[i] = shareAt(i);
  return mask;
}

/** Rises from 0 at the brightness `none` to 1 at `full`, which may be the lower. `scale` is below 1 for a sketch. */
export function selectBrightness(picture: Image, none: number, full: number, scale: number): Image {
  const { data } = feather(luminanceOf(picture), STEADYING_SIGMA_PX * scale);
  return mapped(picture, (i) => smoothStep(none, full, data[i]));
}

export type HueRange = { hueDegrees: number; reachDegrees: number; noise: number };

/** Full within half the reach of the hue, and fading to nothing at one and a half times it. Grey is never selected. */
export function selectHue(picture: Image, { hueDegrees, reachDegrees, noise }: HueRange, scale: number): Image {
  const [r, g, b] = planesOf(feather(picture, STEADYING_SIGMA_PX * scale));
  return mapped(picture, (i) => {
    const redward = towardsRed(r[i], g[i], b[i]);
    const limeward = towardsLime(g[i], b[i]);
    const share = colourfulness(redward, limeward, Math.max(LEAST_CHROMA_NOISE, STEADIED_NOISE * noise));
    if (share === 0) return 0;
    const apart = Math.abs(((hueDegreesOf(redward, limeward) - hueDegrees + 540) % 360) - 180);
    return share * smoothStep(1.5 * reachDegrees, 0.5 * reachDegrees, apart);
  });
}

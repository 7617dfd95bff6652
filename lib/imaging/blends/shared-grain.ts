import type { Image } from "../../formats/image";
import { joinPlanes, splitPlanes } from "../geometry";
import { luminanceOf } from "../luminance";
import { soften } from "./soften";
import { weightedSum } from "./sums";

/** Finer than any seeing, so it holds no colour but that of the noise. */
const COLOUR_BLUR_PX = 1;

/**
 * The same brightness, with its finest grain in grey. The gains leave a weak line several times as noisy as a strong one,
 * and later models, which work in units of each channel's noise, would take a faint white star for a green one and tint it.
 */
export function shareGrain(image: Image): Image {
  const grey = luminanceOf(image);
  const tints = splitPlanes(image).map((plane) => soften(weightedSum([plane, grey], [1, -1]), COLOUR_BLUR_PX));
  return joinPlanes(tints.map((tint) => weightedSum([grey, tint], [1, 1])));
}

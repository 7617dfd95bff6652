// A model takes out a faint star only in part, and may dig a pit for a bright one. Either shows once it is amplified.
import type { Image } from "../../formats/image";
import { measureSkies } from "../luminance";
import { soften } from "./soften";

/** Blurred starlight of this much of the noise may have left a trace. */
const DISTURBING_SIGMAS = 0.1;
/** In star widths: the blurs that give the level at a star, and that around it. */
const BLURS = { here: 0.3, around: 2 };
/** Against the blurred starlight that was taken out there. Any more is the nebula's own shape. */
const LARGEST_SCAR = 2;

/** How far each pixel of an image without stars lies above the level between them. `stars` is what was taken out. */
export function scarsOf(starless: Image, stars: Image, fwhmPx: number): Image {
  const [{ median, sigma }] = measureSkies(starless);
  const faint = DISTURBING_SIGMAS * sigma || Number.MIN_VALUE;
  const starlight = soften(stars, fwhmPx / 2).data;
  const [weights, weighted] = [new Float32Array(starlight.length), new Float32Array(starlight.length)];
  for (let i = 0; i < weights.length; i++) {
    const doubt = 1 + Math.abs(starlight[i]) / faint;
    weights[i] = Number.isNaN(starless.data[i]) ? 0 : 1 / (doubt * doubt);
    weighted[i] = weights[i] * starless.data[i];
  }
  const [total, weight] = [weighted, weights].map((data) => soften({ ...starless, data }, BLURS.around * fwhmPx).data);
  const scars = soften(starless, BLURS.here * fwhmPx, median);
  for (let i = 0; i < weights.length; i++) {
    const most = LARGEST_SCAR * Math.max(0, starlight[i]);
    scars.data[i] = Math.max(-most, Math.min(most, scars.data[i] - total[i] / weight[i])) || 0;
  }
  return scars;
}

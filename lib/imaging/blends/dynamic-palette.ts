// A palette that is HOO where oxygen is faint and SHO where it is bright, after the one known as Foraxx.
import type { Image } from "../../formats/image";
import { blankImage, planesOf } from "../planes";
import { quantile } from "../statistics";
import { soften } from "./soften";

/** The shares are taken from blurred copies, so that noise does not become speckles of colour. */
const BLUR_PX = 3;
const BRIGHT_QUANTILE = 0.99;
/** The recipe is for stretched images. These are where such a stretch puts the sky and a line's bright parts. */
const SHOWN = { sky: 0.1, bright: 0.75 };

/** The line as a picture would show it, from 0 to 1. */
function shownLevels(line: Image, sky: number): Float32Array {
  const { data } = soften(line, BLUR_PX, sky);
  const bright = quantile(data, BRIGHT_QUANTILE, 100_000) - sky;
  const half = (bright * (1 - SHOWN.bright)) / (SHOWN.bright - SHOWN.sky);
  for (let i = 0; i < data.length; i++) {
    const light = Math.max(0, data[i] - sky);
    data[i] = SHOWN.sky + ((1 - SHOWN.sky) * light) / (light + half) || SHOWN.sky;
  }
  return data;
}

/** The lines are linear, with their skies at `sky`, and so is the result. With no sulphur, give hydrogen for it. */
export function mixDynamically(sii: Image, ha: Image, oiii: Image, sky: number): Image {
  const [hydrogen, oxygen] = [ha, oiii].map((line) => shownLevels(line, sky));
  const result = blankImage(ha.width, ha.height, 3);
  const [red, green, blue] = planesOf(result);
  for (let i = 0; i < red.length; i++) {
    const both = hydrogen[i] * oxygen[i];
    red[i] = ha.data[i] + oxygen[i] ** (1 - oxygen[i]) * (sii.data[i] - ha.data[i]);
    green[i] = oiii.data[i] + both ** (1 - both) * (ha.data[i] - oiii.data[i]);
  }
  blue.set(oiii.data);
  return result;
}

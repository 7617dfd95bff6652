// Tells the subject from the sky in a picture as it is seen, from 0 to 1.
import type { Image } from "../../formats/image";
import { luminanceOf } from "../luminance";
import { planesOf } from "../planes";
import { reduceImage } from "../reduce";
import { fitImage } from "../sketching/resample";
import { smoothStep } from "../smooth-step";
import { quantile } from "../statistics";
import { brightnessOf, measureFineCells, subjectOfCells } from "../subject/find";
import { meanAround } from "../subject/maps";
import { feather } from "./feather";
import { selectBrightness } from "./select";

/** The subject is sought in a copy of this size, so that a sketch and the whole image give the same answer. */
const WORKING_SIDE_PX = 600;
const WORKING_SIGMA_PX = 2;
/** Of a cell and its neighbours: a lone star lights less than the first share, and a filament the second. */
const CELLS_SEEN = [0.05, 0.7] as const;
/** Above the sky: light below the first cannot be seen, and from the second it plainly can. */
const [UNSEEN, PLAIN] = [0.008, 0.065];
/** Above the sky: where a star's rim begins to leave the sky's mask, and where it has left it. */
const [RIM, CORE] = [0.03, 0.3];
const [DISC_NONE, DISC_FULL] = [0.04, 0.15];
const SKY_QUANTILE = 0.25;
const SKY_PICKS = 20_000;

/** From 0 to 1, how plainly each pixel stands above the sky. */
function visibility(image: Image, skies: number[]): Image {
  const [red, green = red, blue = red] = planesOf(image);
  const [r0, g0 = r0, b0 = r0] = skies;
  const data = red.map((level, at) =>
    smoothStep(UNSEEN, PLAIN, brightnessOf(level - r0, green[at] - g0, blue[at] - b0)),
  );
  return { ...image, planes: 1, data };
}

/**
 * In a clean picture the map of the subject takes in the faintest glow, so it is cut back to what can be seen: first
 * in its own cells, which leave the stars out, and then finely, since what spilt over an edge would show as a halo.
 */
export function selectSubject(picture: Image): Image {
  const small = reduceImage(picture, WORKING_SIDE_PX);
  const cells = measureFineCells(small);
  const { lit, skies } = subjectOfCells(cells, small);
  const seen = meanAround(visibility(cells.levels, skies), 1).data;
  const coarse = { ...lit, data: lit.data.map((share, at) => share * smoothStep(...CELLS_SEEN, seen[at])) };
  const fine = visibility(feather(small, WORKING_SIGMA_PX), skies);
  const data = fitImage(coarse, small.width, small.height).data.map((share, at) => Math.min(share, fine.data[at]));
  return fitImage({ ...fine, data }, picture.width, picture.height);
}

/** For a planet, the Moon or the Sun, whose sky is black. */
export function selectDisc(picture: Image, scale: number): Image {
  return selectBrightness(picture, DISC_NONE, DISC_FULL, scale);
}

/** Stars fade out of it by their brightness. Discs that were cut out would leave a collar of the old sky around each. */
export function selectSky(picture: Image, subject: Image, scale: number): Image {
  const level = quantile(luminanceOf(picture).data, SKY_QUANTILE, SKY_PICKS) || 0;
  const dark = selectBrightness(picture, level + CORE, level + RIM, scale);
  return { ...dark, data: dark.data.map((share, at) => share * (1 - subject.data[at])) };
}

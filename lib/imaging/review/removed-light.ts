// What the steps before the stretch took from the stack: too much, which is nebula, or too little, which leaves glow.

import { fromCoarser } from "../../formats/geometry/affine";
import type { Image } from "../../formats/image";
import { luminanceOf } from "../luminance";
import { reduceImage } from "../reduce";
import { median, quantile, sum } from "../statistics";
import { blurMap, meanAround, withoutPeaks } from "../subject/maps";
import { layOver } from "./lay-over";
import { cellsWhere, type Scene } from "./scene";

/** Sky is empty where the light within about this many cells is this faint, or else is among the darkest. */
const NEAR_CELLS = 4;
const EMPTY_SIGMAS = 0.5;
const LEAST_SKY_SHARE = 0.25;
/** This share of a large subject's light may pass for glow. A subject is large from this share of the frame. */
const DOUBT = { light: 0.08, share: 0.3 };
const BLOCKS_PER_SIDE = 96;
/** This share of the subject's cells are its outskirts, which are too uncertain to count. */
const OUTSKIRTS = 0.3;

function difference(a: Image, b: Image): Image {
  return { ...a, data: a.data.map((value, at) => value - b.data[at]) };
}

/**
 * How much darker than the stack's own light each cell has become. It is taken from the means of blocks, which
 * sharpening and denoising leave as they are.
 */
function takenLight({ stack, linear, gains, light }: Scene): Image {
  const [before, after] = [stack, linear].map((image) => reduceImage(image, BLOCKS_PER_SIDE));
  // A saturated star may lose light to them all the same, which is no nebula.
  const taken = meanAround(withoutPeaks(difference(luminanceOf(before), onStackScale(after, gains)), 2), 1);
  return layOver(taken, fromCoarser(taken.width / light.width, taken.height / light.height), light);
}

function onStackScale(image: Image, gains: number[]): Image {
  const size = image.width * image.height;
  return luminanceOf({ ...image, data: image.data.map((value, at) => value / gains[Math.floor(at / size)]) });
}

/** The share of the subject's light in `before`, above its sky, that `after` lacks. */
function lostShare(before: Image, after: Image, lit: number[], sky: number[]): number {
  const lightIn = (cells: Image): number => {
    const { data } = luminanceOf(cells);
    const level = median(sky.map((at) => data[at]));
    return sum(lit.map((at) => data[at] - level || 0));
  };
  return 1 - lightIn(after) / lightIn(before) || 0;
}

function eatenShare({ cells, subject, light, lit, gains }: Scene, taken: Image): number | null {
  if (lit.length === 0) return null;
  const main = lit.slice(Math.floor(OUTSKIRTS * lit.length));
  const broad = meanAround(light, 1);
  const darkest = quantile(broad.data, Math.max(0.15, 0.7 - subject.share));
  const sky = cellsWhere(broad, (level) => level <= darkest);
  const after = difference(luminanceOf(cells.stack), taken);
  const evened = difference(after, onStackScale(difference(cells.linear, cells.evened), gains));
  // Glow that was left in place can hide or feign a loss, so it must show both with that glow and without.
  const losses = [lostShare(cells.stack, after, main, sky), lostShare(cells.stack, evened, main, sky)];
  return Math.max(0, Math.min(1, ...losses));
}

/** How far a glow of this shape moves the picture's empty sky. Under a nebula, it might be a part of that. */
function shownRange(scene: Scene, glow: Image): number {
  const near = blurMap(withoutPeaks(scene.light, 1), NEAR_CELLS).data;
  const empty = Math.max(EMPTY_SIGMAS * scene.subject.noise, quantile(near, LEAST_SKY_SHARE));
  const shape = luminanceOf(glow).data.filter((_, at) => near[at] <= empty);
  const sky = quantile(difference(luminanceOf(scene.cells.linear), luminanceOf(glow)).data, 0.15);
  const { tone, subject, gains } = scene;
  const doubt = DOUBT.light * subject.typical * Math.min(1, subject.share / DOUBT.share) * median(gains);
  return (
    Math.max(0, tone(sky + quantile(shape, 0.98) - doubt / 2) - tone(sky + quantile(shape, 0.02) + doubt / 2)) || 0
  );
}

/**
 * A nebula is no gradient, so only glow counts, as the background step tells it apart. It must be found in the image
 * before the stretch, and also be a part of the stack's glow that no step has taken.
 */
function leftGlow(scene: Scene, taken: Image): number {
  const { cells, gains } = scene;
  const found = luminanceOf(difference(cells.linear, cells.evened));
  const [shape, lost] = [found, taken].map(({ data }) => {
    const middle = median(data);
    return data.map((level) => level - middle || 0);
  });
  const fit = -sum(shape.map((level, at) => level * lost[at])) / sum(shape.map((level) => level ** 2));
  const share = Math.max(0, Math.min(1, (fit * sum(gains)) / gains.length)) || 0;
  return shownRange(scene, { ...found, data: found.data.map((level) => share * level) });
}

export function measureRemovedLight(scene: Scene): { eaten: number | null; gradient: number } {
  const { linear, stack, cells } = scene;
  if (linear.planes !== stack.planes) {
    return { eaten: null, gradient: shownRange(scene, difference(cells.linear, cells.evened)) };
  }
  const taken = takenLight(scene);
  return { eaten: eatenShare(scene, taken), gradient: leftGlow(scene, taken) };
}

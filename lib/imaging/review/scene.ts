// A picture and its stack as small maps on one grid, so that each part of the one can be held against the other.
import { type Affine, UNMOVED } from "../../formats/geometry/affine";
import type { Image } from "../../formats/image";
import { splitPlanes } from "../geometry";
import { modelGlow } from "../glow/measure";
import { luminanceOf } from "../luminance";
import { planesOf } from "../planes";
import { reduceImage } from "../reduce";
import { removeSky } from "../sky-model";
import { finiteSample, median, quantile } from "../statistics";
import { brightnessOf, type FoundSubject, measureFineCells, subjectOfCells } from "../subject/find";
import { meanAround, withoutPeaks } from "../subject/maps";
import type { Point } from "../transform";
import { layOver } from "./lay-over";

export type Origins = {
  /** The last image before the stretch, with its stars. Its grid is the common one. */
  linear: Image;
  stack: Image;
  /** From that grid to the picture's, and to the stack's own. */
  toPicture: Affine;
  toStack: Affine;
  /** How the sky's slope changed through the night, for each pixel. */
  skyChange: Point;
};

/** Its `stack` has lost its glow, and so holds only what is in the sky. */
export type Scene = Origins & {
  /** The picture on the common grid, with NaN where it was cropped away. */
  picture: Image;
  /** The levels between the stars. `evened` is `linear` without whatever glow it still has. */
  cells: Record<"picture" | "linear" | "evened" | "stack", Image>;
  /** What the stack holds. */
  subject: FoundSubject;
  /** The stack's brightness above its sky, in each cell that the picture shows. */
  light: Image;
  /** The cells of the subject, faintest first. None where there is too little of one to judge. */
  lit: number[];
  /** How many times each plane was multiplied from `stack` to `linear`. Ones where their planes differ. */
  gains: number[];
  /** The picture's brightness for a brightness of `linear`. */
  tone(level: number): number;
};

/** Light at the rim may be amplifier glow or a flat's error, so the subject is judged within it. */
const RIM_SHARE = 0.12;
const FAINTEST_SIGMAS = 1.5;
/** A smaller share of the picture is a few stars' halos. */
const SMALLEST_SUBJECT = 0.004;
const GAIN_MAP_SIDE_PX = 32;
/** The share of that map that has the strongest detail, from which a gain is taken. */
const STRONG_SHARE = 0.05;

/** For a picture whose stack is not at hand. */
export function ownOrigins(picture: Image): Origins {
  return { linear: picture, stack: picture, toPicture: UNMOVED, toStack: UNMOVED, skyChange: { x: 0, y: 0 } };
}

export function brightnessAbove(levels: Image, skies: number[] = [0, 0, 0]): Image {
  const [red, green = red, blue = red] = planesOf(levels).map((plane, i) => plane.map((level) => level - skies[i]));
  return { ...levels, planes: 1, data: red.map((value, at) => brightnessOf(value, green[at], blue[at])) };
}

/** `levels` is the image itself, or a smaller map of it. */
export function withoutGlow(levels: Image, image: Image, change?: Point): Image {
  const sky = modelGlow(image, change)?.sky;
  return sky ? removeSky(levels, sky, false) : levels;
}

/** From stars and knots, in blocks so large that sharpening moves no light out of them. No sky model takes those. */
function gainsOf(stack: Image, linear: Image): number[] {
  if (stack.planes !== linear.planes) return Array<number>(linear.planes).fill(1);
  const [before, after] = [stack, linear].map((image) =>
    splitPlanes(reduceImage(image, GAIN_MAP_SIDE_PX)).map((plane) => detailOf(plane, 1)),
  );
  return before.map((detail, plane) => {
    const strong = quantile(detail.data, 1 - STRONG_SHARE);
    return (
      median(cellsWhere(detail, (value) => value > strong).map((at) => after[plane].data[at] / detail.data[at])) || 1
    );
  });
}

/** A stretch keeps the cells in their order, so a level lands where the same share of the picture's cells lies below. */
function toneOf(linear: Image, picture: Image): Scene["tone"] {
  const shown = luminanceOf(picture).data;
  const given = finiteSample(luminanceOf(linear).data.filter((_, at) => Number.isFinite(shown[at])));
  return (level) => quantile(shown, given.filter((each) => each < level).length / Math.max(1, given.length));
}

function litCells(light: Image, { lit, noise }: FoundSubject): number[] {
  const { width, height } = light;
  const broad = meanAround(withoutPeaks(light, 1), 1);
  const isInner = (place: number, length: number): boolean => Math.abs((place + 0.5) / length - 0.5) < 0.5 - RIM_SHARE;
  const cells = cellsWhere(
    broad,
    (level, at) =>
      level > FAINTEST_SIGMAS * noise &&
      lit.data[at] > 0.5 &&
      isInner(at % width, width) &&
      isInner(Math.floor(at / width), height),
  );
  return cells.length < SMALLEST_SUBJECT * width * height ? [] : cells.sort((a, b) => broad.data[a] - broad.data[b]);
}

export function sceneOf(shown: Image, origins: Origins): Scene {
  const { linear, skyChange } = origins;
  const picture = layOver(shown, origins.toPicture, linear);
  const stack = withoutGlow(origins.stack, origins.stack, {
    x: (skyChange.x * linear.width) / 2,
    y: (skyChange.y * linear.height) / 2,
  });
  const [pictureCells, linearCells, stackCells] = [picture, linear, stack].map(measureFineCells);
  const evened = linear === origins.stack ? stackCells.levels : withoutGlow(linearCells.levels, linear);
  const subject = subjectOfCells(stackCells, stack);
  const light = brightnessAbove(stackCells.levels, subject.skies);
  for (let at = 0; at < light.data.length; at++) {
    if (Number.isNaN(pictureCells.levels.data[at])) light.data[at] = Number.NaN;
  }
  const cells = { picture: pictureCells.levels, linear: linearCells.levels, evened, stack: stackCells.levels };
  return {
    ...origins,
    stack,
    picture,
    cells,
    subject,
    light,
    lit: litCells(light, subject),
    gains: gainsOf(stack, linear),
    tone: toneOf(cells.linear, cells.picture),
  };
}

/** The cells in which a map's value passes the test. */
export function cellsWhere({ data }: Image, passes: (value: number, at: number) => boolean): number[] {
  return [...data.keys()].filter((at) => passes(data[at], at));
}

/** A map less its mean over this many cells around. */
export function detailOf(map: Image, radius: number): Image {
  const around = meanAround(map, radius).data;
  return { ...map, data: map.data.map((value, at) => value - around[at]) };
}

// Where a picture's subject lies and how bright it is, from its light between the stars.
import type { Image, Rect, Size } from "../../formats/image";
import { luminanceOf } from "../luminance";
import { planesOf } from "../planes";
import { median, quantile, sum } from "../statistics";
import { type Cells, measureCells } from "./cells";
import { blurMap, meanAround, withoutPeaks } from "./maps";

export type FoundSubject = {
  /** Each plane's level in the darkest parts, which are the true sky if any is in sight. */
  skies: number[];
  /** Of one pixel, in the mean of the planes. */
  noise: number;
  /** A small map over the image: 0 on the sky, and 1 on the subject. */
  lit: Image;
  /** The share of the image that is subject. */
  share: number;
  /** Above the sky: a well-lit part of the subject, and its brightest parts. Zero where there is none. */
  typical: number;
  peak: number;
  /** Each plane's light in the subject's brighter parts, with a mean of 1. */
  colour: number[];
  /** Around nearly all of the subject's light. */
  bounds?: Rect;
};

const CELLS_PER_SIDE = 128;
const PICKS_PER_SIDE = 5;
/** Light is subject from this many times a pixel's noise, and from this share of the brightest parts. */
const FAINTEST = { sigmas: 0.8, share: 0.001 };
const FEWEST_CELLS = 9;
/** The share of the subject's cells that may lie beyond each side of its bounds. */
const STRAY_SHARE = 0.02;

export function measureFineCells(image: Image): Cells {
  return measureCells(image, CELLS_PER_SIDE, PICKS_PER_SIDE);
}

/** Halfway from the mean of the planes to the brightest, so that a pure red counts nearly as the eye takes it. */
export function brightnessOf(red: number, green: number, blue: number): number {
  return (red + green + blue) / 6 + Math.max(red, green, blue) / 2;
}

function skiesOf(levels: Image): number[] {
  const smooth = blurMap(withoutPeaks(meanAround(luminanceOf(levels), 1), 1), 1).data;
  const [low, high] = [0.02, 0.14].map((share) => quantile(smooth, share));
  return planesOf(levels).map((plane) => median(plane.filter((_, at) => smooth[at] >= low && smooth[at] <= high)) || 0);
}

function boundsOf(places: number[], map: Size, size: Size): Rect {
  const span = (values: number[], cells: number, pixels: number): number[] => [
    Math.floor((quantile(values, STRAY_SHARE) * pixels) / cells),
    Math.ceil(((quantile(values, 1 - STRAY_SHARE) + 1) * pixels) / cells),
  ];
  const [x, right] = span(
    places.map((at) => at % map.width),
    map.width,
    size.width,
  );
  const [y, bottom] = span(
    places.map((at) => Math.floor(at / map.width)),
    map.height,
    size.height,
  );
  return { x, y, width: right - x, height: bottom - y };
}

export function subjectOfCells({ levels, noise: noises }: Cells, size: Size): FoundSubject {
  const skies = skiesOf(levels);
  const noise = sum(noises) / noises.length;
  const light = planesOf(levels).map((plane, index) => plane.map((level) => level - skies[index]));
  const [red, green = red, blue = red] = light;
  const raw = { ...levels, planes: 1, data: red.map((value, at) => brightnessOf(value, green[at], blue[at])) };
  const broad = meanAround(withoutPeaks(raw, 1), 1);
  const faintest = Math.max(FAINTEST.sigmas * noise, FAINTEST.share * quantile(broad.data, 0.999) || 0);
  const lit = { ...broad, data: broad.data.map((level) => Math.max(0, Math.min(1, level / faintest - 0.5)) || 0) };
  const places = [...broad.data.keys()].filter((at) => broad.data[at] > faintest);
  const found = { skies, noise, lit, share: places.length / broad.data.length };
  if (places.length < FEWEST_CELLS) return { ...found, share: 0, typical: 0, peak: 0, colour: skies.map(() => 1) };
  // A bright star may fill a cell, but it does not raise the cells around it.
  const own = places.map((at) => Math.min(raw.data[at], 3 * broad.data[at]));
  const typical = quantile(own, 0.75);
  const bright = places.filter((_, index) => own[index] >= typical);
  const colour = light.map((plane) => median(bright.map((at) => (3 * plane[at]) / (red[at] + green[at] + blue[at]))));
  const main = places.filter((at) => broad.data[at] > Math.min(typical / 2, faintest + typical / 8));
  const bounds = boundsOf(main.length > 0 ? main : places, levels, size);
  return { ...found, typical, peak: quantile(own, 0.996), colour, bounds };
}

/** For an image whose glow has been removed, linear or stretched. */
export function findSubject(image: Image): FoundSubject {
  return subjectOfCells(measureFineCells(image), image);
}

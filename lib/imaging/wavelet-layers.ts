// How much of each wavelet layer of a disc or surface is detail, and how much is noise.
import { kernels, withScratch } from "../compute/memory";
import type { Image, Rect } from "../formats/image";
import { smoothingsOf } from "./detail-bands";
import { type DiscLevels, holeFillOf } from "./disc-levels";
import { luminanceOf } from "./luminance";
import { planesOf } from "./planes";
import { measureLevel, median } from "./statistics";
import { cutTile } from "./tiling";

/** Standard deviations on the lit part, finest layer first. `colourNoise` is of the two colour differences. */
export type Layers = { signal: number[]; noise: number[]; colourNoise: number[][] };

export const MEASURED_LAYERS = 5;
const PATCH_PX = 512;
const MARGIN_PX = 64;
const PICKS = 12_000;
const FEWEST_SKY_PICKS = 300;
/** Each layer's noise over the corner noise, where no sky shows it. Warping and demosaicing make neighbours alike. */
const USUAL_NOISE = { mono: [1.1, 0.34, 0.155, 0.075, 0.037], colour: [1.4, 0.62, 0.3, 0.15, 0.075] };
/** Noise halves from one coarse layer to the next. What is more than that is glow or detail. */
const SLOWEST_FALL = 0.6;

/** At most PATCH_PX a side, around the centre of the lit part. */
function patchOf({ width, height, data }: Image, litAbove: number): Rect {
  let [sumX, sumY, count] = [0, 0, 0];
  for (let y = 0; y < height; y += 2) {
    for (let x = 0; x < width; x += 2) {
      if (!(data[y * width + x] >= litAbove)) continue;
      sumX += x;
      sumY += y;
      count++;
    }
  }
  const [across, down] = [width, height].map((side) => Math.min(side, PATCH_PX));
  const start = (centre: number, length: number, side: number): number =>
    Math.max(0, Math.min(side - length, Math.round(centre - length / 2) || 0));
  return { x: start(sumX / count, across, width), y: start(sumY / count, down, height), width: across, height: down };
}

function placesWhere(patch: Image, isWanted: (at: number) => boolean): number[] {
  const places: number[] = [];
  for (let y = MARGIN_PX + 1; y < patch.height - MARGIN_PX - 1; y++) {
    for (let x = MARGIN_PX + 1; x < patch.width - MARGIN_PX - 1; x++) {
      if (isWanted(y * patch.width + x)) places.push(y * patch.width + x);
    }
  }
  if (places.length <= PICKS) return places;
  return Array.from({ length: PICKS }, (_, i) => places[Math.floor((i * places.length) / PICKS)]);
}

function spreadOf(values: number[]): number {
  return measureLevel(values).sigma || 0;
}

/** From the second difference across and down (Immerkær, 1996), which blurred detail hardly reaches. */
function cornerNoise({ width, data }: Image, places: number[]): number {
  const across = (at: number): number => data[at - 1] - 2 * data[at] + data[at + 1];
  return spreadOf(places.map((at) => across(at - width) - 2 * across(at) + across(at + width))) / 6;
}

/** For each list of places, the spread of each layer there. */
function layerSpreads(patch: Image, lists: number[][]): number[][] {
  return withScratch(() => {
    const { buffers, levels } = smoothingsOf(patch, MEASURED_LAYERS);
    const layers = levels.slice(0, MEASURED_LAYERS);
    for (const [level, finer] of layers.entries()) kernels().mix(finer, 1, levels[level + 1], -1, finer, buffers.bytes);
    return lists.map((places) => layers.map(buffers.read).map((layer) => spreadOf(places.map((at) => layer[at]))));
  });
}

/** The half of a disc's places that lies deepest inside it, where the limb adds least to the layers. */
function innerHalf(patch: Image, places: number[]): number[] {
  return withScratch(() => {
    const { buffers, levels } = smoothingsOf(patch, MEASURED_LAYERS);
    const smooth = buffers.read(levels[MEASURED_LAYERS]);
    const middle = median(places.map((at) => smooth[at]));
    return places.filter((at) => smooth[at] >= middle);
  });
}

function falling(noise: number[]): number[] {
  const result = [...noise];
  for (let level = 2; level < result.length; level++) {
    result[level] = Math.min(result[level], SLOWEST_FALL * result[level - 1]);
  }
  return result;
}

function colourDifferences(patch: Image): Image[] {
  if (patch.planes !== 3) return [];
  const [r, g, b] = planesOf(patch);
  const differences = [r.map((red, i) => (red + b[i]) / 2 - g[i]), r.map((red, i) => red - b[i])];
  return differences.map((data) => ({ ...patch, planes: 1, data }));
}

/** The disc has more noise than the sky, so the sky only tells how noise is shared among the layers. */
export function measureLayers(image: Image, levels: DiscLevels): Layers {
  const { x, y, width, height } = patchOf(luminanceOf(image), levels.litAbove);
  const [across, down] = [width, height].map((side) => 8 * Math.ceil(side / 8) + 2 * MARGIN_PX);
  const rect = { x: x - MARGIN_PX, y: y - MARGIN_PX, width: across, height: down };
  const patch = cutTile(image, rect, holeFillOf(levels));
  const [luminance, covered] = [luminanceOf(patch), luminanceOf(cutTile(image, rect)).data];
  const bright = placesWhere(patch, (at) => covered[at] >= levels.litAbove);
  const lit = levels.kind === "disc" ? innerHalf(luminance, bright) : bright;
  const dark = levels.kind === "disc" ? placesWhere(patch, (at) => covered[at] <= levels.skyBelow) : [];
  const [onDisc, onSky] = layerSpreads(luminance, [lit, dark]);
  const [discCorner, skyCorner] = [lit, dark].map((places) => cornerNoise(luminance, places));
  const usual = USUAL_NOISE[image.planes === 3 ? "colour" : "mono"];
  const hasSkyNoise = dark.length >= FEWEST_SKY_PICKS && skyCorner > discCorner / 8;
  const shares = hasSkyNoise ? falling(onSky.map((spread) => spread / skyCorner)) : usual;
  const noise = shares.map((share, level) => Math.min(onDisc[level], share * discCorner));
  return {
    noise,
    signal: onDisc.map((spread, level) => Math.sqrt(spread ** 2 - noise[level] ** 2)),
    colourNoise: colourDifferences(patch).map((difference) => falling(layerSpreads(difference, [lit])[0])),
  };
}

// Whether a frame shows a planet, the Moon or the Sun. It needs no kernels, so that the web server can ask.
import type { PixelLayout, Size } from "../formats/image";
import { MAD_TO_SIGMA, median, quantile } from "../imaging/statistics";
import type { Look } from "./pixel-look";
import { readBands } from "./pixel-rows";

const MOST_CELLS_A_SIDE = 400;
const SMALLEST_SIDE_PX = 32;
const SAMPLED_CELLS = 4000;
/** The peak is the level that this many cells reach, which no hot pixel or cosmic ray does. */
const PEAK_CELLS = 12;
const FAINTEST_DISC_SIGMA = 12;
const STAR_SIGMA = 6;
/** Shares of the peak. A flat's corners are brighter than a sky, and most of a nebula's field is darker than a surface. */
const [BRIGHTEST_SKY, DARKEST_SURFACE] = [0.4, 0.25];
/** Shares of the way from the sky to the peak. */
const [OUTER_LEVEL, INNER_LEVEL] = [0.1, 0.3];
/** The inner contour holds this share of the outer one's area. A Gaussian star's holds 0.52, and a galaxy's less. */
const LEAST_LIMB_SHARE = 0.62;
const SMALLEST_DISC_CELLS = 40;
/** Moons, and peaks beyond the terminator. A field of stars has more. */
const MOST_COMPANIONS = 8;
const RELIEF_REACH_CELLS = 4;
/** Red and blue must differ by this share of the level, and this many times more than the greens. */
const MOSAIC = { level: 0.03, ratio: 4, standardErrors: 8 };

export type SubjectLook = {
  /** The share of the frame that a sharp-edged body on a starless sky covers, or 0 where there is none. */
  discShare: number;
  /** The typical contrast of features a few cells wide, as a share of the level. It is 0 where noise explains it. */
  relief: number;
  /** Nothing stands out from the noise. */
  isBlank: boolean;
  /** Of the subject's own pixels, since the dark sky has no colour. */
  look: Look;
};

/** One value for each sampled 2×2 cell: its second brightest, which a hot pixel cannot raise. */
type Grid = Size & { values: Float32Array; cellAt(index: number): number[] };

async function readGrid(layout: PixelLayout): Promise<Grid> {
  const step = 2 * Math.ceil(Math.max(layout.width, layout.height) / 2 / MOST_CELLS_A_SIDE);
  const [width, height] = [layout.width, layout.height].map((side) => Math.floor(side / step));
  const tops = Array.from({ length: height }, (_, row) => row * step);
  const rows = await readBands(layout, tops, 2, layout.width);
  function cellAt(index: number): number[] {
    const at = 2 * layout.width * Math.floor(index / width) + (index % width) * step;
    return [rows[at], rows[at + 1], rows[at + layout.width], rows[at + layout.width + 1]];
  }
  const values = new Float32Array(width * height).map((_, index) => {
    const [a, b, c, d] = cellAt(index);
    return Math.max(Math.min(Math.max(a, b), Math.max(c, d)), Math.min(a, b), Math.min(c, d)) || 0;
  });
  return { width, height, values, cellAt };
}

/** The sizes of the connected patches above a level, largest first. */
function patchesAbove({ width, values }: Grid, level: number): number[] {
  const open = Uint8Array.from(values, (value) => Number(value > level));
  const sizes: number[] = [];
  for (let start = open.indexOf(1); start >= 0; start = open.indexOf(1, start)) {
    const patch = [start];
    open[start] = 0;
    for (const at of patch) {
      for (const next of [at - width, at + width, at % width ? at - 1 : -1, (at + 1) % width ? at + 1 : -1]) {
        if (!open[next]) continue;
        open[next] = 0;
        patch.push(next);
      }
    }
    sizes.push(patch.length);
  }
  return sizes.sort((a, b) => b - a);
}

function discShareOf(grid: Grid, sky: number, peak: number, noise: number): number {
  if (!(peak - sky > FAINTEST_DISC_SIGMA * noise && sky < BRIGHTEST_SKY * peak)) return 0;
  const levelAt = (share: number): number => sky + share * (peak - sky);
  const [outer = 0] = patchesAbove(grid, levelAt(OUTER_LEVEL));
  const inner = patchesAbove(grid, levelAt(INNER_LEVEL));
  const innerArea = inner.reduce((sum, size) => sum + size, 0);
  const [, ...companions] = patchesAbove(grid, Math.max(sky + STAR_SIGMA * noise, levelAt(OUTER_LEVEL / 2)));
  const isAlone = companions.length <= MOST_COMPANIONS + Math.sqrt(outer) / 4 && innerArea <= outer;
  return isAlone && outer >= SMALLEST_DISC_CELLS && innerArea >= LEAST_LIMB_SHARE * outer
    ? outer / grid.values.length
    : 0;
}

/** How far a typical cell lies from the mean of those `reach` to each side, in which a gradient cancels. */
function roughnessOf({ values }: Grid, places: number[], reach: number): number {
  return median(places.map((at) => Math.abs(values[at] - (values[at - reach] + values[at + reach]) / 2)));
}

function lookOf(grid: Grid, threshold: number, noise: number, fullScale: number | null): Look {
  const sums = [0, 0, 0, 0];
  let count = 0;
  for (let index = 0; index < grid.values.length; index++) {
    if (grid.values[index] < threshold) continue;
    count++;
    for (const [place, value] of grid.cellAt(index).entries()) sums[place] += value || 0;
  }
  const cell = sums.map((sum) => sum / count);
  const [level, error] = [Math.max(...cell), noise / Math.sqrt(count)];
  const [falling, rising] = [Math.abs(cell[0] - cell[3]), Math.abs(cell[1] - cell[2])];
  const least = Math.max(MOSAIC.level * level, MOSAIC.ratio * Math.min(falling, rising), MOSAIC.standardErrors * error);
  const greens = Math.max(falling, rising) > least ? (falling > rising ? "rising" : "falling") : null;
  const scale = fullScale === null && level <= 1 ? 1 : Math.min(fullScale ?? 65535, 65535);
  return { level: level / scale, noise: error / scale, starBlocks: 0, cell, greens };
}

/** Null for a frame that is too small to judge. */
export async function lookForSubject(layout: PixelLayout, fullScale: number | null): Promise<SubjectLook | null> {
  if (Math.min(layout.width, layout.height) < SMALLEST_SIDE_PX) return null;
  const grid = await readGrid(layout);
  const { values, width } = grid;
  const [reach, stride] = [RELIEF_REACH_CELLS, Math.ceil(values.length / SAMPLED_CELLS) | 1];
  const places = Array.from({ length: values.length / stride }, (_, index) => index * stride).filter(
    (at) => at % width >= reach && at % width < width - reach,
  );
  if (places.length === 0) return null;
  const [fine, coarse] = [1, reach].map((cells) => roughnessOf(grid, places, cells));
  // Whole counts hide noise of less than one.
  const noise = Math.max((MAD_TO_SIGMA * fine) / Math.sqrt(1.5), layout.sample.startsWith("f") ? 0 : layout.scale / 2);
  const sorted = values.toSorted();
  const [middle, peak] = [sorted[sorted.length >> 1], sorted[sorted.length - PEAK_CELLS]];
  // The darkest cells are the sky's, less its noise, even where a full Moon leaves little of it.
  const sky = Math.min(middle, quantile(values, 0.05, SAMPLED_CELLS) + 2 * noise);
  const discShare = discShareOf(grid, sky, peak, noise);
  const isBlank = peak - sky <= STAR_SIGMA * noise;
  return {
    discShare,
    relief: coarse > 1.5 * Math.max(fine, noise / 2) && middle > DARKEST_SURFACE * peak ? coarse / middle : 0,
    isBlank,
    look: lookOf(grid, isBlank ? sorted[0] : sky + INNER_LEVEL * (peak - sky), noise, fullScale),
  };
}

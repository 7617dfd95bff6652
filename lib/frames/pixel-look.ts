// What a few bands of rows tell of a frame: how bright it is, whether it has stars, and whether it is a mosaic.
import type { PixelLayout } from "../formats/image";
import { MAD_TO_SIGMA, median } from "../imaging/statistics";
import { readBands } from "./pixel-rows";

const BANDS = 16;
const BAND_ROWS = 12;
const WIDEST_BAND_PX = 2048;
const SMALLEST_SIDE_PX = 48;
const SAMPLED_CELLS = 3000;
/** A star's pixel is compared with those of its colour this far to each side. */
const STAR_REACH_PX = 12;
const STAR_SIGMA = 4;
/** Red and blue must differ by this much of the noise and of the level, and this many times more than the greens. */
const MOSAIC = { noise: 0.3, level: 0.005, ratio: 4 };
/** And by this many standard errors, which matters in small frames. */
const MOSAIC_SIGNIFICANCE = 12;

/** Where the greens of the first stored cell lie: RGGB and BGGR have them rising, GRBG and GBRG falling. */
export type Greens = "rising" | "falling";

export type Look = {
  /** The brightest colour's median, as a share of full scale. So is `noise`. */
  level: number;
  noise: number;
  /** How many 2×2 blocks stand wholly above their surroundings, which a hot pixel's does not. */
  starBlocks: number;
  /** The medians of the cell's four pixels, row by row. */
  cell: number[];
  greens: Greens | null;
};

function countStarBlocks(values: Float32Array, width: number, noise: number): number {
  const rise = STAR_SIGMA * noise;
  const standsOut = (at: number): boolean =>
    values[at] - rise > values[at - STAR_REACH_PX] && values[at] - rise > values[at + STAR_REACH_PX];
  let count = 0;
  for (let row = 0; row < values.length; row += 2 * width) {
    for (let at = row + STAR_REACH_PX; at < row + width - STAR_REACH_PX - 1; at += 2) {
      if (standsOut(at) && standsOut(at + 1) && standsOut(at + width) && standsOut(at + width + 1)) count++;
    }
  }
  return count;
}

/** The first pixels of evenly spread cells that have neighbours all round. */
function sampleCells(length: number, width: number): number[] {
  const rows = Array.from({ length: length / width / 2 }, (_, row) => 2 * row).filter(
    (row) => row % BAND_ROWS > 0 && row % BAND_ROWS < BAND_ROWS - 2,
  );
  const step = 2 * Math.ceil((rows.length * width) / 2 / SAMPLED_CELLS);
  return rows.flatMap((row) => Array.from({ length: (width - 4) / step }, (_, x) => row * width + 2 + x * step));
}

function measureBands(values: Float32Array, width: number, fullScale: number | null): Look {
  const cells = sampleCells(values.length, width);
  const typical = (measure: (at: number) => number): number => median(cells.map(measure));
  const cell = [0, 1, width, width + 1].map((offset) => typical((at) => values[at + offset]));
  const level = Math.max(...cell);
  const spread = (MAD_TO_SIGMA / Math.SQRT2) * typical((at) => Math.abs(values[at + 1] - values[at - 1]));
  const noise = Math.max(spread, 1e-3 * level);
  // A pixel against its four diagonal neighbours, in which a gradient cancels.
  const overCorners = (at: number): number =>
    values[at] -
    (values[at - width - 1] + values[at - width + 1] + values[at + width - 1] + values[at + width + 1]) / 4;
  const [falling, rising] = [0, 1].map((offset) => Math.abs(typical((at) => overCorners(at + offset))));
  const least = Math.max(
    Math.max(MOSAIC.noise, MOSAIC_SIGNIFICANCE / Math.sqrt(cells.length)) * noise,
    MOSAIC.level * level,
    MOSAIC.ratio * Math.min(falling, rising),
  );
  // Floats come as 0 to 1 or as counts, and wide integers mostly hold 16-bit counts.
  const scale = fullScale === null && level <= 1 ? 1 : Math.min(fullScale ?? 65535, 65535);
  return {
    level: level / scale,
    noise: noise / scale,
    starBlocks: countStarBlocks(values, width, noise),
    cell,
    greens: Math.max(falling, rising) > least ? (falling > rising ? "rising" : "falling") : null,
  };
}

/** Null for a frame that is too small to judge. */
export async function lookAt(layout: PixelLayout, fullScale: number | null): Promise<Look | null> {
  if (Math.min(layout.width, layout.height) < SMALLEST_SIDE_PX) return null;
  const count = Math.min(BANDS, Math.floor(layout.height / BAND_ROWS));
  const tops = Array.from({ length: count }, (_, band) =>
    Math.max(0, 2 * Math.floor((((band + 0.5) * layout.height) / count - BAND_ROWS / 2) / 2)),
  );
  const width = Math.min(WIDEST_BAND_PX, layout.width);
  return measureBands(await readBands(layout, tops, BAND_ROWS, width), width, fullScale);
}

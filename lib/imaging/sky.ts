import { allocate, kernels, withScratch } from "../compute/memory";
import type { Rect } from "../formats/image";
import type { Raster } from "./raster";
import { MAD_TO_SIGMA } from "./statistics";

const NOISE_CLIP_SIGMA = 3.5;

/** Picks about `count` pixels at these positions (0 to 3, row by row) of the 2×2 cells. Returns how many. */
function sample(raster: Raster, rect: Rect, cells: number[], count: number, gap: number, values: number): number {
  const columns = Math.max(0, rect.width - gap) >> 1;
  const each = Math.ceil(count / cells.length);
  let kept = 0;
  for (const cell of cells) {
    const first = raster.address + (rect.y + (cell >> 1)) * raster.stride + 4 * (rect.x + (cell & 1));
    kept += kernels().sampleLattice(first, raster.stride, columns, rect.height >> 1, each, 4 * gap, values + 4 * kept);
  }
  return kept;
}

/** The median of about `count` pixels of these cell positions. `rect` starts on a cell. NaN if there are none. */
export function sampleLevel(raster: Raster, rect: Rect, cells: number[], count: number): number {
  return withScratch(() => {
    const values = allocate(4 * count);
    return kernels().medianOf(values, sample(raster, rect, cells, count, 0, values));
  });
}

/** The noise, from differences between pixels `gap` apart, so that gradients and nebulae do not add to it. */
export function sampleNoise(raster: Raster, rect: Rect, cells: number[], count: number, gap: number = 2): number {
  return withScratch(() => {
    const { medianOf, clippedRms } = kernels();
    const differences = allocate(4 * count);
    const kept = sample(raster, rect, cells, count, gap, differences);
    // The median is coarse on whole numbers, and can be zero, so it only starts a clipped root mean square.
    let sigma = MAD_TO_SIGMA * medianOf(differences, kept) || Number.POSITIVE_INFINITY;
    for (let round = 0; round < 2; round++) sigma = clippedRms(differences, kept, NOISE_CLIP_SIGMA * sigma);
    return sigma / Math.SQRT2;
  });
}

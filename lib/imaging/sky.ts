import type { Rect } from "../formats/image";
import { pixelsOf, type Raster } from "./raster";
import { MAD_TO_SIGMA, medianInPlace } from "./statistics";

const NOISE_CLIP_SIGMA = 3.5;

/** Picks the same pixel of each 2×2 cell (0 to 3, row by row) on a scattered lattice across `rect`. */
function forEachSample(raster: Raster, rect: Rect, cell: number, count: number, use: (index: number) => void): void {
  const pitch = raster.stride / 4;
  const columns = rect.width >> 1;
  const rows = rect.height >> 1;
  if (columns < 1 || rows < 1) return;
  const first = (rect.y + (cell >> 1)) * pitch + rect.x + (cell & 1);
  const total = Math.min(count, columns * rows);
  for (let i = 0, across = 0.3; i < total; i++) {
    across += 0.6180339887;
    if (across >= 1) across -= 1;
    use(first + 2 * (Math.floor(((i + 0.5) * rows) / total) * pitch + Math.floor(across * columns)));
  }
}

let samples = new Float64Array(0);

function sampleBuffer(count: number): Float64Array {
  if (samples.length < count) samples = new Float64Array(count);
  return samples;
}

/** The median of about `count` pixels of these cell positions. `rect` starts on a cell. NaN if there are none. */
export function sampleLevel(raster: Raster, rect: Rect, cells: number[], count: number): number {
  const pixels = pixelsOf(raster);
  const values = sampleBuffer(count + 4);
  let kept = 0;
  for (const cell of cells) {
    forEachSample(raster, rect, cell, Math.ceil(count / cells.length), (index) => {
      if (Number.isFinite(pixels[index])) values[kept++] = pixels[index];
    });
  }
  return medianInPlace(values.subarray(0, kept));
}

/** The noise, from differences between pixels `gap` apart, so that gradients and nebulae do not add to it. */
export function sampleNoise(raster: Raster, rect: Rect, cells: number[], count: number, gap: number = 2): number {
  const pixels = pixelsOf(raster);
  const buffer = sampleBuffer(count + 4);
  let kept = 0;
  for (const cell of cells) {
    forEachSample(raster, { ...rect, width: rect.width - gap }, cell, Math.ceil(count / cells.length), (index) => {
      const difference = Math.abs(pixels[index] - pixels[index + gap]);
      if (Number.isFinite(difference)) buffer[kept++] = difference;
    });
  }
  const differences = buffer.subarray(0, kept);
  // The median is coarse on whole numbers, and can be zero, so it only starts a clipped root mean square.
  let sigma = MAD_TO_SIGMA * medianInPlace(differences) || Number.POSITIVE_INFINITY;
  for (let round = 0; round < 2; round++) {
    let squares = 0;
    let inside = 0;
    for (let i = 0; i < kept; i++) {
      if (differences[i] > NOISE_CLIP_SIGMA * sigma) continue;
      squares += differences[i] * differences[i];
      inside++;
    }
    sigma = Math.sqrt(squares / inside);
  }
  return sigma / Math.SQRT2;
}

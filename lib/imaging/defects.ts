import { allocate, floatsAt, kernels, withScratch } from "../compute/memory";
import type { Rect, Size } from "../formats/image";
import type { BayerPattern } from "./bayer";
import { pixelsOf, type Raster } from "./raster";
import { medianInPlace } from "./statistics";

/** Row y's faulty columns are `columns[rowStarts[y]]` up to `columns[rowStarts[y + 1]]`. */
export type DefectMap = { rowStarts: Int32Array; columns: Int32Array };

/** A pixel that stands out from its neighbours, by a negative excess if it is cold. */
export type Spike = { x: number; y: number; excess: number };

/** The rim of a raster in which spikes are not sought. */
export const SPIKE_MARGIN_PX = 4;
/** Even a star of FWHM 1.3 px lifts the four pixels beside its peak by more than this share. */
const STAR_SHOULDER = 0.18;

export function mapDefects(pixelNumbers: number[], { width, height }: Size): DefectMap {
  const sorted = Float64Array.from(pixelNumbers).sort();
  const rowStarts = new Int32Array(height + 1);
  for (const pixel of sorted) rowStarts[Math.floor(pixel / width) + 1]++;
  for (let y = 0; y < height; y++) rowStarts[y + 1] += rowStarts[y];
  return { rowStarts, columns: Int32Array.from(sorted, (pixel) => pixel % width) };
}

/** With `sharpOnly`, a pixel with any shoulders, as a star has, is not a spike. */
export function findSpikes(raster: Raster, threshold: number, sharpOnly: boolean): Spike[] {
  const { address, stride, width, height } = raster;
  const pitch = stride / 4;
  return withScratch(() => {
    const capacity = Math.ceil((width * height) / 8);
    const hits = allocate(capacity * 12);
    const found = floatsAt(hits, 3 * kernels().findSpikes(address, stride, width, height, threshold, hits, capacity));
    const pixels = pixelsOf(raster);
    const cross = (at: number, reach: number): number =>
      (pixels[at - reach] + pixels[at + reach] + pixels[at - reach * pitch] + pixels[at + reach * pitch]) / 4;
    const spikes: Spike[] = [];
    for (let i = 0; i < found.length; i += 3) {
      const excess = found[i + 2];
      const at = found[i + 1] * pitch + found[i];
      if (sharpOnly) {
        const shoulder = Math.abs(cross(at, 1) - cross(at, 3));
        const beyondAll = [-2, 2, -2 * pitch, 2 * pitch].every(
          (step) => (pixels[at] - pixels[at + step]) / excess > 0.5,
        );
        if (!beyondAll || shoulder > STAR_SHOULDER * Math.abs(excess)) continue;
      }
      spikes.push({ x: found[i], y: found[i + 1], excess });
    }
    return spikes;
  });
}

/** (dx, dy) pairs of the eight nearest pixels of the same colour. */
const MONO_NEIGHBOURS = [-1, -1, 0, -1, 1, -1, -1, 0, 1, 0, -1, 1, 0, 1, 1, 1];
const RED_BLUE_NEIGHBOURS = MONO_NEIGHBOURS.map((step) => 2 * step);
const GREEN_NEIGHBOURS = [-1, -1, 1, -1, -1, 1, 1, 1, -2, 0, 2, 0, 0, -2, 0, 2];

const around = new Float64Array(8);

/** Replaces each faulty pixel by the median of its neighbours. The raster holds `rect` of the frame. */
export function repairDefects(raster: Raster, rect: Rect, defects: DefectMap, bayer: BayerPattern | null): void {
  const { rowStarts, columns } = defects;
  const pixels = pixelsOf(raster);
  const pitch = raster.stride / 4;
  for (let y = 0; y < rect.height; y++) {
    for (let entry = rowStarts[rect.y + y]; entry < rowStarts[rect.y + y + 1]; entry++) {
      const x = columns[entry] - rect.x;
      if (x < 0) continue;
      if (x >= rect.width) break;
      const isGreen = bayer?.[2 * ((rect.y + y) & 1) + (columns[entry] & 1)] === "G";
      const steps = !bayer ? MONO_NEIGHBOURS : isGreen ? GREEN_NEIGHBOURS : RED_BLUE_NEIGHBOURS;
      let count = 0;
      for (let i = 0; i < steps.length; i += 2) {
        const column = x + steps[i];
        const row = y + steps[i + 1];
        if (column < 0 || row < 0 || column >= rect.width || row >= rect.height) continue;
        if (!Number.isNaN(pixels[row * pitch + column])) around[count++] = pixels[row * pitch + column];
      }
      if (count > 0) pixels[y * pitch + x] = medianInPlace(count === 8 ? around : around.subarray(0, count));
    }
  }
}

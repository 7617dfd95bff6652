import { allocate, copyIn, floatsAt, kernels, withScratch } from "../compute/memory";
import type { Rect, Size } from "../formats/image";
import type { BayerPattern } from "./bayer";
import { pixelsOf, type Raster } from "./raster";

/** Row y's faulty columns are `columns[rowStarts[y]]` up to `columns[rowStarts[y + 1]]`. */
export type DefectMap = { rowStarts: Int32Array; columns: Int32Array; held?: { rowStarts: number; columns: number } };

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

/** Copies the map into kernel memory, until the enclosing `withScratch` ends, for many repairs in a row. */
export function holdDefects(defects: DefectMap): DefectMap {
  return { ...defects, held: { rowStarts: copyIn(defects.rowStarts), columns: copyIn(defects.columns) } };
}

/** Replaces each faulty pixel by the median of its neighbours. The raster holds `rect` of the frame. */
export function repairDefects(raster: Raster, rect: Rect, defects: DefectMap, bayer: BayerPattern | null): void {
  const { held } = defects;
  if (held) {
    const greens = !bayer ? 0 : bayer[0] === "G" ? 0b1001 : 0b0110;
    const { x, y, width, height } = rect;
    kernels().repairPixels(raster.address, raster.stride, x, y, width, height, held.rowStarts, held.columns, greens);
  } else withScratch(() => repairDefects(raster, rect, holdDefects(defects), bayer));
}

import { kernels, withScratch } from "../compute/memory";
import { SIGMA_TO_FWHM } from "./star-shape";
import { createTileBuffers, gaussianTaps } from "./tile-buffers";
import type { TileTask } from "./tiling";

export type DeconvolveSettings = { fwhmPx: number; iterations: number; sky: number; noise: number };

/** The sky is held this many σ above zero, since the method needs positive values. */
const PEDESTAL_SIGMAS = 8;
const DAMPING_SIGMAS = 3;

export function deconvolveMarginPx(fwhmPx: number): number {
  return Math.ceil(6 * fwhmPx) + 8;
}

/**
 * Damped Richardson–Lucy on one plane. No pixel may fall below the darkest sky within two star widths of it,
 * unless it was there already, and that floor is what keeps dark rings out.
 */
export const deconvolveTask: TileTask<DeconvolveSettings> = {
  name: "deconvolve",
  run: ({ tile, settings: { fwhmPx, iterations, sky, noise } }) =>
    withScratch(() => {
      const { dampedRatio, multiply, raiseTo } = kernels();
      const psf = gaussianTaps(fwhmPx / SIGMA_TO_FWHM);
      const reach = Math.ceil(2 * fwhmPx);
      const buffers = createTileBuffers(tile, Math.max(reach, psf.length));
      const shift = PEDESTAL_SIGMAS * noise - sky;
      const lifted = tile.data.map((value) => value + shift);
      const [data, estimate] = [buffers.create(lifted), buffers.create(lifted)];
      const [work, floor] = [buffers.create(), buffers.create()];
      buffers.blur(data, floor, psf);
      buffers.erode(floor, floor, reach);
      for (let round = 0; round < iterations; round++) {
        buffers.blur(estimate, work, psf);
        dampedRatio(data, work, buffers.bytes, DAMPING_SIGMAS * noise);
        buffers.blur(work, work, psf);
        multiply(estimate, work, estimate, buffers.bytes);
        raiseTo(estimate, floor, data, buffers.bytes);
      }
      return { data: buffers.read(estimate).map((value) => value - shift) };
    }),
};

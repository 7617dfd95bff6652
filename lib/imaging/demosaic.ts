import { allocate, kernels } from "../compute/memory";
import type { BayerPattern } from "./bayer";
import type { Raster } from "./raster";

/** The rim of the mosaic for which the result is undefined. */
export const DEMOSAIC_MARGIN_PX = { malvar: 2, rcd: 12 };
export type DemosaicMethod = keyof typeof DEMOSAIC_MARGIN_PX;

/**
 * Allocates and fills the red plane, which green and blue follow at `stride × height` bytes each.
 * An undershoot of more than `ringSlack` below the nearest pixels of its colour is removed.
 */
export function demosaic(mosaic: Raster, pattern: BayerPattern, ringSlack: number): Raster {
  const { address, stride, width, height } = mosaic;
  const red = pattern.indexOf("R");
  const planes = allocate(3 * stride * height);
  kernels().demosaicMalvar(address, stride, width, height, red & 1, red >> 1, planes, stride * height, ringSlack);
  return { address: planes, stride, width, height };
}

/** The same planes by ratio-corrected demosaicing. `lift` is several times the noise. */
export function demosaicByRatios(mosaic: Raster, pattern: BayerPattern, lift: number): Raster {
  const { address, stride, width, height } = mosaic;
  const red = pattern.indexOf("R");
  const planes = allocate(3 * stride * height);
  kernels().demosaicRcd(address, stride, height, red & 1, red >> 1, planes, lift, allocate(4 * stride * height));
  return { address: planes, stride, width, height };
}

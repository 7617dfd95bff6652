import { allocate, kernels } from "../compute/memory";
import type { BayerPattern } from "./bayer";
import type { Raster } from "./raster";

/** The rim of the mosaic for which the result is undefined. */
export const DEMOSAIC_MARGIN_PX = 2;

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

import { allocate, floatsAt, kernels, withScratch } from "../compute/memory";
import type { Size } from "../formats/image";
import type { Raster } from "./raster";
import type { Affine } from "./transform";

/** Source pixels needed on each side of a tile's footprint. */
export const WARP_MARGIN_PX = 3;

/** Four neighbours share their weights in the two-pass warp. These limits keep the error under 0.015 px. */
const UPRIGHT_ROTATION = 0.01;
const UPRIGHT_STRETCH = 0.005;

/** Packed planes of one size in kernel memory. The width is a multiple of 16. */
export type Tile = Size & { address: number; planeBytes: number; planes: number };

function isUpright({ xx, xy, yx, yy }: Affine): boolean {
  const stretch = Math.max(Math.abs(Math.abs(xx) - 1), Math.abs(Math.abs(yy) - 1));
  return Math.max(Math.abs(xy), Math.abs(yx)) < UPRIGHT_ROTATION && stretch < UPRIGHT_STRETCH;
}

/**
 * Resamples each plane of the source into the tile with Lanczos-3. An undershoot of more than `ringSlack`
 * below the neighbouring source pixels is removed.
 */
export function warpTile(
  source: Raster,
  sourcePlaneBytes: number,
  affine: Affine,
  tile: Tile,
  ringSlack: number,
): void {
  const { width, height, planes, planeBytes } = tile;
  const { address, stride } = source;
  const { warpAnyAngle, warpUpright, mirrorRows } = kernels();
  let { xx, xy, x0, yx, yy, y0 } = affine;
  if (!isUpright(affine)) {
    // biome-ignore format: a kernel's arguments read better in their groups
    warpAnyAngle(address, stride, sourcePlaneBytes, planes, tile.address, planeBytes, width, height,
      xx, xy, x0, yx, yy, y0, ringSlack);
    return;
  }
  const mirrored = xx < 0;
  if (mirrored) {
    x0 += xx * (width - 1);
    y0 += yx * (width - 1);
    xx = -xx;
    yx = -yx;
  }
  withScratch(() => {
    const between = allocate(source.height * width * 4);
    for (let plane = 0; plane < planes; plane++) {
      const target = tile.address + plane * planeBytes;
      // biome-ignore format: a kernel's arguments read better in their groups
      warpUpright(address + plane * sourcePlaneBytes, stride, source.height, between, target, width, height,
        xx, xy, x0, yx, yy, y0, ringSlack);
      if (mirrored) mirrorRows(target, width, height);
    }
  });
}

/** The stretch of x over which `start + slope·x` stays on a frame's side of this length. */
function spanOnFrame(start: number, slope: number, length: number): [number, number] {
  if (slope === 0) return start >= -0.5 && start <= length - 0.5 ? [0, Number.POSITIVE_INFINITY] : [0, -1];
  const first = (-0.5 - start) / slope;
  const last = (length - 0.5 - start) / slope;
  return slope > 0 ? [first, last] : [last, first];
}

/** Sets to NaN the pixels of the tile that fall outside the frame. */
export function blankOutside(frame: Size, affine: Affine, tile: Tile): void {
  const { width, height } = tile;
  for (let plane = 0; plane < tile.planes; plane++) {
    const pixels = floatsAt(tile.address + plane * tile.planeBytes, width * height);
    for (let y = 0; y < height; y++) {
      const across = spanOnFrame(affine.x0 + affine.xy * y, affine.xx, frame.width);
      const down = spanOnFrame(affine.y0 + affine.yy * y, affine.yx, frame.height);
      const first = Math.min(width, Math.max(0, Math.ceil(Math.max(across[0], down[0]))));
      const end = Math.max(first, Math.min(width, Math.floor(Math.min(across[1], down[1])) + 1));
      if (first > 0) pixels.fill(Number.NaN, y * width, y * width + first);
      if (end < width) pixels.fill(Number.NaN, y * width + end, (y + 1) * width);
    }
  }
}

import { floatsAt, kernels, withScratch } from "../compute/memory";
import type { Rect } from "../formats/image";
import type { BayerPattern } from "../imaging/bayer";
import { DEMOSAIC_MARGIN_PX, demosaic, demosaicByRatios } from "../imaging/demosaic";
import type { Polynomial } from "../imaging/polynomial";
import { allocateRaster, type Raster, reflectEdges, subRaster } from "../imaging/raster";
import { areaOf, intersect, relativeTo, wholeOf } from "../imaging/rect";
import { affineOver, footprintOf, planeOver, type Transform } from "../imaging/transform";
import { blankOutside, type Tile, WARP_MARGIN_PX, warpTile } from "../imaging/warp";
import { calibrateInto, type FrameWindow } from "./frame-window";
import type { PixelSource } from "./pixel-source";

/** One frame's part in a combination. Arrays hold a value for each channel. */
export type Layer = {
  source: PixelSource;
  /** Null takes the pixels as they are stored, with no demosaic, as for masters. */
  transform: Transform | null;
  gains: number[];
  /** Subtracted after the gain, over the result's pixels. */
  offsets: Polynomial[];
  weight: number;
  /** After the gain. */
  noise: number[];
  /** An image to take from the frame before it is combined. The layers of one combination share its source. */
  minus?: Layer;
};

/** In σ. Interpolated noise seldom undershoots its neighbours by more than this, so the sky is left unbiased. */
const WARP_RING_SLACK = 0.75;
const DEMOSAIC_RING_SLACK = 2.5;
const RCD_LIFT = 8;
const NO_OFFSETS = [0, 0, 0];

function marginOf({ source }: Layer): number {
  return WARP_MARGIN_PX + (source.bayer ? DEMOSAIC_MARGIN_PX[source.demosaic ?? "malvar"] : 0);
}

/** The part of the frame that a rectangle of the result needs, or null if the frame does not reach it. */
export function sourceRectOf(layer: Layer, rect: Rect): Rect | null {
  const needed = layer.transform ? footprintOf(affineOver(layer.transform, rect), rect, marginOf(layer)) : rect;
  return intersect(needed, wholeOf(layer.source.layout));
}

function resample(layer: Layer, transform: Transform, window: FrameWindow, rect: Rect, inside: Rect, tile: Tile): void {
  const { layout, bayer } = layer.source;
  const affine = affineOver(transform, rect);
  const footprint = footprintOf(affine, rect, marginOf(layer));
  const atEdge = areaOf(inside) < areaOf(footprint);
  const stacked = allocateRaster({ width: footprint.width, height: footprint.height * layout.planes });
  const { address, stride, width } = stacked;
  const first = { address, stride, width, height: footprint.height };
  const planeBytes = first.stride * first.height;
  const placed = relativeTo(inside, footprint);
  for (let plane = 0; plane < layout.planes; plane++) {
    const raster = { address: address + plane * planeBytes, stride, width, height: first.height };
    // Whatever lies beyond the reflected rim is blanked later, but stray denormal numbers would be slow.
    if (atEdge) floatsAt(raster.address, planeBytes / 4).fill(0);
    calibrateInto(subRaster(raster, placed), window, plane, inside, { gains: layer.gains, offsets: NO_OFFSETS });
    if (atEdge) reflectEdges(raster, placed, marginOf(layer) + 2);
  }
  const { xx, xy, yx, yy } = affine;
  const local = { xx, xy, x0: affine.x0 - footprint.x, yx, yy, y0: affine.y0 - footprint.y };
  const noise = Math.max(...layer.noise);
  const colours = (pattern: BayerPattern): Raster =>
    layer.source.demosaic === "rcd"
      ? demosaicByRatios(first, pattern, RCD_LIFT * noise)
      : demosaic(first, pattern, DEMOSAIC_RING_SLACK * noise);
  const planes = bayer ? colours(bayer) : first;
  warpTile(planes, planeBytes, local, tile, WARP_RING_SLACK * noise);
  if (atEdge) blankOutside(layout, affine, tile);
}

/** Pulls one tile of a frame through calibration, demosaic and warp. Pixels that it does not cover become NaN. */
export function renderTile(layer: Layer, window: FrameWindow | null, rect: Rect, tile: Tile): void {
  const { width, height } = tile;
  const inside = window && sourceRectOf(layer, rect);
  if (!window || !inside || (!layer.transform && areaOf(inside) < areaOf(rect))) {
    for (let plane = 0; plane < tile.planes; plane++) {
      floatsAt(tile.address + plane * tile.planeBytes, width * height).fill(Number.NaN);
    }
  }
  if (!window || !inside) return;
  const { transform } = layer;
  if (transform) withScratch(() => resample(layer, transform, window, rect, inside, tile));
  for (let plane = 0; plane < tile.planes; plane++) {
    const address = tile.address + plane * tile.planeBytes;
    if (!transform) {
      const target = { address, stride: width * 4, width, height };
      calibrateInto(target, window, plane, inside, { gains: layer.gains, offsets: NO_OFFSETS });
    }
    if (!layer.offsets[plane]) continue;
    const { level, slopeX, slopeY } = planeOver(layer.offsets[plane], rect);
    kernels().subtractPlane(address, width, height, level, slopeX, slopeY);
  }
}

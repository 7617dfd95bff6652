import type { Affine, Point } from "../formats/geometry/affine";
import type { Rect } from "../formats/image";
import { evaluate, POLYNOMIAL_UNIT_PX, type Polynomial } from "./polynomial";

export type { Affine, Point };

/** Takes a pixel of the stack to the place in a frame that shows the same sky. Pixel centres are whole numbers. */
export type Transform = { x: Polynomial; y: Polynomial };

export function fromAffine({ xx, xy, x0, yx, yy, y0 }: Affine): Transform {
  const unit = POLYNOMIAL_UNIT_PX;
  return { x: [x0, xx * unit, xy * unit], y: [y0, yx * unit, yy * unit] };
}

export const IDENTITY: Transform = fromAffine({ xx: 1, xy: 0, x0: 0, yx: 0, yy: 1, y0: 0 });

export function applyTransform(transform: Transform, { x, y }: Point): Point {
  return { x: evaluate(transform.x, x, y), y: evaluate(transform.y, x, y) };
}

/** The same mapping, for a frame of this height whose rows are stored in the opposite order. */
export function withRowsReversed(transform: Transform, height: number): Transform {
  return { x: transform.x, y: transform.y.map((value, term) => (term === 0 ? height - 1 - value : -value)) };
}

/** The plane that follows a polynomial across a tile, measured from the tile's first pixel. */
export function planeOver(polynomial: Polynomial, tile: Rect): { level: number; slopeX: number; slopeY: number } {
  const reachX = tile.width / 2;
  const reachY = tile.height / 2;
  const x = tile.x + reachX;
  const y = tile.y + reachY;
  const slopeX = (evaluate(polynomial, x + reachX, y) - evaluate(polynomial, tile.x, y)) / tile.width;
  const slopeY = (evaluate(polynomial, x, y + reachY) - evaluate(polynomial, x, tile.y)) / tile.height;
  return { level: evaluate(polynomial, x, y) - slopeX * reachX - slopeY * reachY, slopeX, slopeY };
}

/** Lens distortion bends too little within a tile to matter, so each tile is warped by an affine map. */
export function affineOver(transform: Transform, tile: Rect): Affine {
  const x = planeOver(transform.x, tile);
  const y = planeOver(transform.y, tile);
  return { xx: x.slopeX, xy: x.slopeY, x0: x.level, yx: y.slopeX, yy: y.slopeY, y0: y.level };
}

/** The frame's pixels that a tile touches, with a margin. It starts on a Bayer cell. */
export function footprintOf(affine: Affine, tile: Rect, margin: number): Rect {
  const { xx, xy, x0, yx, yy, y0 } = affine;
  const right = tile.width - 1;
  const bottom = tile.height - 1;
  const x = (Math.floor(x0 + Math.min(0, xx * right) + Math.min(0, xy * bottom)) - margin) & ~1;
  const y = (Math.floor(y0 + Math.min(0, yx * right) + Math.min(0, yy * bottom)) - margin) & ~1;
  const lastX = Math.ceil(x0 + Math.max(0, xx * right) + Math.max(0, xy * bottom)) + margin;
  const lastY = Math.ceil(y0 + Math.max(0, yx * right) + Math.max(0, yy * bottom)) + margin;
  return { x, y, width: lastX - x + 1, height: lastY - y + 1 };
}

// Maps between pixel grids. Pixel centres are whole numbers, counted from 0. Browser code imports this file.
import type { Rect, Size } from "../image";

export type Point = { x: number; y: number };

/** (x, y) goes to (xx·x + xy·y + x0, yx·x + yy·y + y0). */
export type Affine = { xx: number; xy: number; x0: number; yx: number; yy: number; y0: number };

/** How a step moved the pixels: its result's size, and where each of the result's pixels lay in its input. */
export type Move = { size: Size; toInput: Affine };

export const UNMOVED: Affine = { xx: 1, xy: 0, x0: 0, yx: 0, yy: 1, y0: 0 };

export function mapPoint({ xx, xy, x0, yx, yy, y0 }: Affine, { x, y }: Point): Point {
  return { x: xx * x + xy * y + x0, y: yx * x + yy * y + y0 };
}

/** One map that does each of these in turn. */
export function chain(...maps: Affine[]): Affine {
  return maps.reduce((first, then) => {
    const { x: x0, y: y0 } = mapPoint(then, { x: first.x0, y: first.y0 });
    const [xx, xy] = [then.xx * first.xx + then.xy * first.yx, then.xx * first.xy + then.xy * first.yy];
    const [yx, yy] = [then.yx * first.xx + then.yy * first.yx, then.yx * first.xy + then.yy * first.yy];
    return { xx, xy, x0, yx, yy, y0 };
  }, UNMOVED);
}

export function invert({ xx, xy, x0, yx, yy, y0 }: Affine): Affine {
  const area = xx * yy - xy * yx;
  const turned = { xx: yy / area, xy: -xy / area, x0: 0, yx: -yx / area, yy: xx / area, y0: 0 };
  return chain(shiftBy({ x: -x0, y: -y0 }), turned);
}

export function shiftBy({ x, y }: Point): Affine {
  return { ...UNMOVED, x0: x, y0: y };
}

/** From a grid whose pixels are this many times as wide and as tall. The two grids share their top left corner. */
export function fromCoarser(across: number, down: number = across): Affine {
  return { xx: across, xy: 0, x0: (across - 1) / 2, yx: 0, yy: down, y0: (down - 1) / 2 };
}

export function rowsReversed(height: number): Affine {
  return { ...UNMOVED, yy: -1, y0: height - 1 };
}

/** How long a step of one pixel becomes, on average. */
export function zoomOf({ xx, xy, yx, yy }: Affine): number {
  return Math.sqrt(Math.abs(xx * yy - xy * yx));
}

/** The outer corners of a rectangle's pixels. */
export function cornersOf({ x, y, width, height }: Rect): Point[] {
  return [x, x + width].flatMap((left) => [y, y + height].map((top) => ({ x: left - 0.5, y: top - 0.5 })));
}

/** Rounding must not add a row to a rectangle whose edge lies on that of a pixel. */
const SLACK_PX = 1e-6;

/** The pixels that the mapped rectangle touches. */
export function mapRect(map: Affine, rect: Rect): Rect {
  const corners = cornersOf(rect).map((corner) => mapPoint(map, corner));
  const [[x, width], [y, height]] = (["x", "y"] as const).map((axis) => {
    const edges = corners.map((corner) => corner[axis] + 0.5);
    const first = Math.floor(Math.min(...edges) + SLACK_PX);
    return [first, Math.ceil(Math.max(...edges) - SLACK_PX) - first];
  });
  return { x, y, width, height };
}

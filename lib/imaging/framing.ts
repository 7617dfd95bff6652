// Rectangles of a given shape. An aspect is a width over a height.
import type { Rect, Size } from "../formats/image";

/** The largest size of this aspect that fits. */
export function fitAspect({ width, height }: Size, aspect: number): Size {
  return {
    width: Math.max(1, Math.min(width, Math.round(height * aspect))),
    height: Math.max(1, Math.min(height, Math.round(width / aspect))),
  };
}

/** Centred on `wanted` and no smaller than it, as far as `room` allows. It has the `aspect`, if one is given. */
export function frameAround(wanted: Rect, room: Rect, aspect?: number): Rect {
  const grown = aspect
    ? { width: Math.max(wanted.width, wanted.height * aspect), height: Math.max(wanted.height, wanted.width / aspect) }
    : wanted;
  const held = {
    width: Math.min(room.width, Math.round(grown.width)),
    height: Math.min(room.height, Math.round(grown.height)),
  };
  const { width, height } = aspect ? fitAspect(held, aspect) : held;
  const place = (middle: number, length: number, from: number, space: number): number =>
    Math.max(from, Math.min(from + space - length, Math.round(middle - length / 2)));
  return {
    x: place(wanted.x + wanted.width / 2, width, room.x, room.width),
    y: place(wanted.y + wanted.height / 2, height, room.y, room.height),
    width,
    height,
  };
}

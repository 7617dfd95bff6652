// Cards that name a rectangle, such as `[1:2048,1:1024]`, which counts from 1 and includes both ends.
import type { Card, Rect } from "../image";
import { type Affine, cornersOf, invert, type Move, mapPoint, mapRect } from "./affine";

export const COVERED_KEYWORD = "COVERSEC";

const HALVINGS = 24;

export function parseSection(value: Card["value"] | undefined): Rect | null {
  const text = String(value).replaceAll(" ", "");
  const [left, right, top, bottom] = /^\[(\d+):(\d+),(\d+):(\d+)\]$/.exec(text)?.slice(1).map(Number) ?? [];
  return left ? { x: left - 1, y: top - 1, width: right - left + 1, height: bottom - top + 1 } : null;
}

export function formatSection({ x, y, width, height }: Rect): string {
  return `[${x + 1}:${x + width},${y + 1}:${y + height}]`;
}

function liesWithin(rect: Rect, map: Affine, outer: Rect): boolean {
  const [first, , , last] = cornersOf(outer);
  return cornersOf(rect)
    .map((corner) => mapPoint(map, corner))
    .every(({ x, y }) => Math.min(x - first.x, last.x - x, y - first.y, last.y - y) > -0.5);
}

/** An upright rectangle of the moved image that lies within the section. Null if none is left. */
export function moveSection(section: Rect, { size, toInput }: Move): Rect | null {
  const around = mapRect(invert(toInput), section);
  const [x, y] = [Math.max(0, around.x), Math.max(0, around.y)];
  const width = Math.min(size.width, around.x + around.width) - x;
  const height = Math.min(size.height, around.y + around.height) - y;
  function inset(share: number): Rect {
    const [across, down] = [width, height].map((side) => Math.ceil((share * side) / 2));
    return { x: x + across, y: y + down, width: width - 2 * across, height: height - 2 * down };
  }
  // A section that has been turned stands aslant, so the rectangle around it shrinks until it fits.
  let [tooLittle, enough] = [0, liesWithin(inset(0), toInput, section) ? 0 : 1];
  for (let round = 0; round < HALVINGS && enough > 0; round++) {
    const share = (tooLittle + enough) / 2;
    if (liesWithin(inset(share), toInput, section)) enough = share;
    else tooLittle = share;
  }
  const rect = inset(enough);
  return rect.width > 0 && rect.height > 0 ? rect : null;
}

// A stack keeps a few patches as each half of its frames shows them. In their file the patches lie side by side, the
// first half's above the second's. The stack's header names that file, and so does every image that is made from it.
import type { Card, Rect, Size } from "../formats/image";

export const HALF_PATCH_PX = 128;
export const HALVES_KEYWORD = "HALVES";

/** The subject is likely in the middle. The others keep clear of the thinly covered edges. */
const PLACES = [
  [0.5, 0.5],
  [0.2, 0.25],
  [0.8, 0.35],
  [0.4, 0.8],
];

/** None in an image that is smaller than a patch. */
export function halfPatchesOf({ width, height }: Size): Rect[] {
  if (Math.min(width, height) < HALF_PATCH_PX) return [];
  const start = (share: number, side: number): number => 2 * Math.floor((share * (side - HALF_PATCH_PX)) / 2);
  return PLACES.map(([x, y]) => ({
    x: start(x, width),
    y: start(y, height),
    width: HALF_PATCH_PX,
    height: HALF_PATCH_PX,
  }));
}

export function halvesFileOf(cards: readonly Card[]): string | undefined {
  const mark = String(cards.find(({ keyword }) => keyword === HALVES_KEYWORD)?.value);
  return /^[0-9a-f]{16}$/.test(mark) ? `halves-${mark}.fits` : undefined;
}

// How wide the stars are from place to place. Models are told this, since one patch of sky may hold too few to tell.

import type { Image, Rect, Size } from "../formats/image";
import { typicalFwhmPx, unsaturated } from "../imaging/image-stars";
import { blankImage } from "../imaging/planes";
import type { Star } from "../imaging/star-shape";
import { median } from "../imaging/statistics";

const NODES = 5;
const NEAREST_STARS = 20;
/** The widths that the model was trained on, and the one that its hint counts from. */
const TRAINED_FWHM_PX = { least: 1.5, middle: 3.5, most: 8 };

/** Stars are measured by a Gaussian fit, which makes one with wings wider than it is: by this share and this length. */
const FIT = { share: 1.04, excessPx: 0.3 };
export const WIDEST_FWHM_PX = FIT.share * TRAINED_FWHM_PX.most + FIT.excessPx;

/** `fwhmPx` is NaN without stars. `field` has, for each node of a grid from corner to corner, the nearest stars' width over it. */
export type Blur = { fwhmPx: number; stars: number; field: number[] };

/** `stars` has the brightest first. */
export function measureBlur(stars: Star[], size: Size): Blur {
  return { fwhmPx: typicalFwhmPx(stars), stars: stars.length, field: fieldOf(unsaturated(stars), size) };
}

function fieldOf(stars: Star[], { width, height }: Size): number[] {
  const typical = median(stars.map(({ fwhmPx }) => fwhmPx));
  return Array.from({ length: NODES * NODES }, (_, node) => {
    const [x, y] = [((node % NODES) * width) / (NODES - 1), (Math.floor(node / NODES) * height) / (NODES - 1)];
    const nearest = stars.toSorted((a, b) => Math.hypot(a.x - x, a.y - y) - Math.hypot(b.x - x, b.y - y));
    return median(nearest.slice(0, NEAREST_STARS).map(({ fwhmPx }) => fwhmPx)) / typical || 1;
  });
}

/** The model's hint for `rect` of an image of this size. */
export function blurHint(field: number[], fwhmPx: number, rect: Rect, size: Size): Image {
  const { least, middle, most } = TRAINED_FWHM_PX;
  const nodes = field.map(
    (share) =>
      2 * Math.log(Math.max(least, Math.min(most, (share * fwhmPx - FIT.excessPx) / FIT.share || middle)) / middle),
  );
  const place = (at: number, side: number): number => Math.max(0, Math.min(0.999999, at / side)) * (NODES - 1);
  const lines = Array.from({ length: NODES }, (_, line) =>
    Float32Array.from({ length: rect.width }, (_, x) => {
      const across = place(rect.x + x, size.width);
      const at = NODES * line + Math.floor(across);
      return nodes[at] + (across % 1) * (nodes[at + 1] - nodes[at]);
    }),
  );
  const hint = blankImage(rect.width, rect.height, 1);
  for (let y = 0; y < rect.height; y++) {
    const down = place(rect.y + y, size.height);
    const [above, below, share] = [lines[Math.floor(down)], lines[Math.floor(down) + 1], down % 1];
    const row = hint.data.subarray(y * rect.width);
    for (let x = 0; x < above.length; x++) row[x] = above[x] + share * (below[x] - above[x]);
  }
  return hint;
}

// What a picture holds, in a word.

import type { Size } from "../../formats/image";
import { pointLike, typicalFwhmPx } from "../image-stars";
import { areaOf } from "../rect";
import type { Star } from "../star-shape";
import type { Point } from "../transform";
import type { FoundSubject } from "./find";

export const FIELD_KINDS = {
  star_field: "a star field",
  cluster: "a cluster of stars",
  small_object: "a small object",
  large_object: "a large object",
  full_nebula: "nebula from edge to edge",
};
export type FieldKind = keyof typeof FIELD_KINDS;

const SHARES = { slight: 0.02, large: 0.12, full: 0.72 };
const SLIGHT_SIGMAS = 5;
/** Clumps of stars are this faint, and lie scattered over this many times their own area. */
const FAINT_SIGMAS = 5;
const SCATTERED = 8;
/** So many of the brightest stars may have a halo, of so many times their width. */
const HALO = { stars: 20, fwhms: 6, contrast: 30, strayShare: 0.25 };
const GRID = 12;
/** A cluster holds at least this many stars, this many times as densely as the field. */
const CLUSTER = { stars: 30, density: 5 };

function hasCluster(stars: Point[], { width, height }: Size): boolean {
  const counts = Array<number>(GRID * GRID).fill(0);
  for (const { x, y } of stars) counts[GRID * Math.floor((GRID * y) / height) + Math.floor((GRID * x) / width)]++;
  const blocks = counts.flatMap((count, at) =>
    at % GRID < GRID - 1 && at < GRID * (GRID - 1)
      ? count + counts[at + 1] + counts[at + GRID] + counts[at + GRID + 1]
      : [],
  );
  const usual = (4 * stars.length) / GRID ** 2;
  return Math.max(...blocks) >= Math.max(CLUSTER.stars, CLUSTER.density * usual);
}

/** Whether what is lit is no more than the halos of bright stars, or clumps of faint ones. */
function isOnlyStars(
  { lit, share, typical, peak, noise, bounds }: FoundSubject,
  brightestFirst: Star[],
  size: Size,
): boolean {
  if (share === 0 || (share < SHARES.slight && peak < SLIGHT_SIGMAS * noise)) return true;
  const isScattered = bounds !== undefined && areaOf(bounds) > SCATTERED * share * areaOf(size);
  if (isScattered && typical < FAINT_SIGMAS * noise) return true;
  const fwhmPx = typicalFwhmPx(pointLike(brightestFirst));
  // Saturation widens a star as far as a galaxy's core is wide, but it then towers over the light around it.
  const bright = brightestFirst
    .slice(0, HALO.stars)
    .filter((star) => star.fwhmPx < 2.5 * fwhmPx || star.flux / star.fwhmPx ** 2 > HALO.contrast * peak);
  const places = [...lit.data.keys()].filter((at) => lit.data[at] > 0.9);
  const apart = places.filter((at) => {
    const [x, y] = [
      ((at % lit.width) * size.width) / lit.width,
      (Math.floor(at / lit.width) * size.height) / lit.height,
    ];
    return bright.every((star) => Math.hypot(star.x - x, star.y - y) > HALO.fwhms * Math.max(fwhmPx, star.fwhmPx));
  });
  return apart.length <= HALO.strayShare * places.length;
}

/** `stars` are all that can be seen, and `brightestFirst` those that were measured. */
export function kindOf(found: FoundSubject, stars: Point[], brightestFirst: Star[], size: Size): FieldKind {
  const { share } = found;
  if (share >= SHARES.full) return "full_nebula";
  if (hasCluster(stars, size)) return "cluster";
  return share >= SHARES.large
    ? "large_object"
    : isOnlyStars(found, brightestFirst, size)
      ? "star_field"
      : "small_object";
}

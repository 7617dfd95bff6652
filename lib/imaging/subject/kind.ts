// What a picture holds, in a word.
import type { Size } from "../../formats/image";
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

const SHARES = { large: 0.12, full: 0.72 };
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

export function kindOf({ share }: FoundSubject, stars: Point[], size: Size): FieldKind {
  if (share >= SHARES.full) return "full_nebula";
  if (hasCluster(stars, size)) return "cluster";
  return share >= SHARES.large ? "large_object" : share > 0 ? "small_object" : "star_field";
}

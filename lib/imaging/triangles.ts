import type { Point } from "./transform";

/**
 * Three stars, with the longest side from the first to the second and the third on a fixed side of it.
 * (along, across) places the third in units of that side, so it survives shifting, turning and scaling.
 */
export type Triangle<P extends Point> = { corners: [P, P, P]; along: number; across: number };

const NEIGHBOURS = 6;
const SHAPE_TOLERANCE = 0.015;
const SHORTEST_BASE_PX = 12;

function squaredDistance(a: Point, b: Point): number {
  return (a.x - b.x) ** 2 + (a.y - b.y) ** 2;
}

function triangleOf<P extends Point>(a: P, b: P, c: P): Triangle<P> | null {
  const ab = squaredDistance(a, b);
  const bc = squaredDistance(b, c);
  const ca = squaredDistance(c, a);
  const base = Math.max(ab, bc, ca);
  if (base < SHORTEST_BASE_PX ** 2) return null;
  const [from, to, apex] = base === ab ? [a, b, c] : base === bc ? [b, c, a] : [c, a, b];
  const along = ((apex.x - from.x) * (to.x - from.x) + (apex.y - from.y) * (to.y - from.y)) / base;
  const across = ((apex.y - from.y) * (to.x - from.x) - (apex.x - from.x) * (to.y - from.y)) / base;
  if (across >= 0) return { corners: [from, to, apex], along, across };
  return { corners: [to, from, apex], along: 1 - along, across: -across };
}

/** The triangles that each star makes with its nearest neighbours, those of the first stars first. */
export function trianglesOf<P extends Point>(stars: P[]): Triangle<P>[] {
  const seen = new Set<number>();
  const triangles: Triangle<P>[] = [];
  stars.forEach((star, first) => {
    const distances = stars.map((other) => squaredDistance(star, other));
    const nearest = [...stars.keys()]
      .filter((index) => index !== first)
      .sort((a, b) => distances[a] - distances[b])
      .slice(0, NEIGHBOURS);
    for (const second of nearest) {
      for (const third of nearest) {
        if (third <= second) continue;
        const low = Math.min(first, second);
        const high = Math.max(first, third);
        const key = (low * stars.length + (first + second + third - low - high)) * stars.length + high;
        const triangle = seen.has(key) ? null : triangleOf(star, stars[second], stars[third]);
        seen.add(key);
        if (triangle) triangles.push(triangle);
      }
    }
  });
  return triangles;
}

/** Returns a search for the triangles of nearly the same shape as a given one. */
export function indexShapes<P extends Point>(triangles: Triangle<P>[]): (shape: Triangle<P>) => Triangle<P>[] {
  const columnOf = ({ along }: Triangle<P>): number => Math.floor(along / SHAPE_TOLERANCE);
  const columns: Triangle<P>[][] = [];
  for (const triangle of triangles) {
    for (const column of [0, 1, 2]) {
      columns[columnOf(triangle) + column] ??= [];
      columns[columnOf(triangle) + column].push(triangle);
    }
  }
  return (shape) =>
    (columns[columnOf(shape) + 1] ?? []).filter(
      ({ along, across }) => (along - shape.along) ** 2 + (across - shape.across) ** 2 < SHAPE_TOLERANCE ** 2,
    );
}

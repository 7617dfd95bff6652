// Patterns of four stars, filed by shape (Lang and others, 2010). The two that lie furthest apart are put at (0, 0) and
// (1, 0), and the places of the other two are the shape, which no shift, turn or scaling changes.
import type { Point } from "../../formats/geometry/affine";
import { columnsOf, FILES, joinColumns, shipped } from "./files";

/** x and y of the third star, then of the fourth. */
export type Shape = [number, number, number, number];
export type Quad<Corner> = { from: Corner; to: Corner; shape: Shape };

/** A shape's numbers are counted in steps. Eight steps make a side of a bucket, and an entry holds the rest. */
const STEPS_PER_UNIT = 192;
const OFFSETS = [0, 0.875, 0, 0.875];
const BUCKETS = [13, 42, 24, 42];
const BUCKET_COUNT = BUCKETS.reduce((a, b) => a * b);
const FULLEST_BUCKET = 255;
/** How far a measured shape may lie from the catalogue's, in each number. */
const TOLERANCE = 0.004;

/** With the first point at (0, 0) and the second at (1, 0). */
export function placeBetween(from: Point, to: Point, { x, y }: Point): Point {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const square = dx * dx + dy * dy;
  return { x: ((x - from.x) * dx + (y - from.y) * dy) / square, y: ((y - from.y) * dx - (x - from.x) * dy) / square };
}

/** Each pair of four, followed by the other two. */
const PAIRINGS = [
  [0, 1, 2, 3],
  [0, 2, 1, 3],
  [0, 3, 1, 2],
  [1, 2, 0, 3],
  [1, 3, 0, 2],
  [2, 3, 0, 1],
];

/** The same for any order of the corners. */
export function quadOf<Corner extends Point>(corners: Corner[]): Quad<Corner> {
  let order = PAIRINGS[0];
  let longest = 0;
  for (const pairing of PAIRINGS) {
    const one = corners[pairing[0]];
    const other = corners[pairing[1]];
    const square = (one.x - other.x) ** 2 + (one.y - other.y) ** 2;
    if (square <= longest) continue;
    longest = square;
    order = pairing;
  }
  const [a, b] = [corners[order[0]], corners[order[1]]];
  const one = placeBetween(a, b, corners[order[2]]);
  const other = placeBetween(a, b, corners[order[3]]);
  const c = one.x <= other.x ? one : other;
  const d = c === one ? other : one;
  return c.x + d.x <= 1
    ? { from: a, to: b, shape: [c.x, c.y, d.x, d.y] }
    : { from: b, to: a, shape: [1 - d.x, -d.y, 1 - c.x, -c.y] };
}

function stepOf(value: number, axis: number): number {
  return Math.max(0, Math.min(8 * BUCKETS[axis] - 1, Math.floor((value + OFFSETS[axis]) * STEPS_PER_UNIT)));
}

function bucketOf(a: number, b: number, c: number, d: number): number {
  return ((a * BUCKETS[1] + b) * BUCKETS[2] + c) * BUCKETS[3] + d;
}

/**
 * An entry is seven bytes: the first star's number (22 bits), the shape's last steps (12) and the second star's number
 * (22). A full bucket keeps the quads that come first.
 */
export function packQuads(quads: Quad<number>[]): Buffer {
  const counts = new Uint8Array(BUCKET_COUNT);
  const entries = quads
    .flatMap(({ from, to, shape }) => {
      const [a, b, c, d] = shape.map(stepOf);
      const bucket = bucketOf(a >> 3, b >> 3, c >> 3, d >> 3);
      if (counts[bucket] === FULLEST_BUCKET) return [];
      counts[bucket]++;
      return { bucket, from, to, rest: ((a & 7) << 9) | ((b & 7) << 6) | ((c & 7) << 3) | (d & 7) };
    })
    .sort((a, b) => a.bucket - b.bucket);
  return joinColumns([
    counts,
    Uint32Array.from(entries, ({ from, rest }) => from * 1024 + (rest >> 2)),
    Uint16Array.from(entries, ({ to, rest }) => ((rest & 3) << 14) | (to >> 8)),
    Uint8Array.from(entries, ({ to }) => to & 255),
  ]);
}

const index = shipped(FILES.quads, (bytes) => {
  const next = columnsOf(bytes);
  const counts = next(Uint8Array, BUCKET_COUNT);
  const starts = new Uint32Array(BUCKET_COUNT + 1);
  for (let bucket = 0; bucket < BUCKET_COUNT; bucket++) starts[bucket + 1] = starts[bucket] + counts[bucket];
  const count = starts[BUCKET_COUNT];
  return { starts, heads: next(Uint32Array, count), middles: next(Uint16Array, count), tails: next(Uint8Array, count) };
});

const low = new Int32Array(4);
const high = new Int32Array(4);

function isWithin(axis: number, bucket: number, rest: number): boolean {
  const step = 8 * bucket + (rest & 7);
  return step >= low[axis] && step <= high[axis];
}

/** The catalogue's quads of about this shape, by their stars' numbers. */
export function quadsLike(shape: Shape): { from: number; to: number }[] {
  const { starts, heads, middles, tails } = index();
  for (let axis = 0; axis < 4; axis++) {
    low[axis] = stepOf(shape[axis] - TOLERANCE, axis);
    high[axis] = stepOf(shape[axis] + TOLERANCE, axis);
  }
  const found: { from: number; to: number }[] = [];
  for (let a = low[0] >> 3; a <= high[0] >> 3; a++)
    for (let b = low[1] >> 3; b <= high[1] >> 3; b++)
      for (let c = low[2] >> 3; c <= high[2] >> 3; c++)
        for (let d = low[3] >> 3; d <= high[3] >> 3; d++) {
          const bucket = bucketOf(a, b, c, d);
          for (let at = starts[bucket]; at < starts[bucket + 1]; at++) {
            const head = heads[at];
            if (!isWithin(0, a, head >> 7) || !isWithin(1, b, head >> 4) || !isWithin(2, c, head >> 1)) continue;
            if (!isWithin(3, d, (head << 2) | (middles[at] >> 14))) continue;
            found.push({ from: head >>> 10, to: ((middles[at] & 16383) << 8) | tails[at] });
          }
        }
  return found;
}

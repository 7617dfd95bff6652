// Which patterns go into the index: the brightest stars of overlapping circles, of every size, all over the sky.
import { DEGREE, type SkyPoint, skyPointOf, toPlane, vectorOf } from "../../lib/formats/geometry/projection";
import { cellsAround } from "../../lib/sky/catalogues/cells";
import { type Quad, quadOf } from "../../lib/sky/catalogues/quads";
import { starAt, starCount, starsOfCell } from "../../lib/sky/catalogues/stars";

/** In degrees. With five stars, a circle gives every four of them, so that one may go unseen. Wide circles are few. */
const LEVELS = [
  ...[12, 8, 5.3, 3.5, 2.3].map((radius) => ({ radius, spacing: 0.75 * radius, stars: 5 })),
  { radius: 1.5, spacing: 0.7, stars: 4 },
  { radius: 1, spacing: 0.55, stars: 4 },
  { radius: 0.68, spacing: 0.42, stars: 4 },
  { radius: 0.45, spacing: 0.35, stars: 4 },
  { radius: 0.3, spacing: 0.285, stars: 4 },
  { radius: 0.2, spacing: 0.245, stars: 4 },
];
/** Of a circle's radius. A camera may show a closer pair as one star. */
const CLOSEST = 0.06;
const SKY_SQUARE_DEGREES = 41253;
const GOLDEN_ANGLE_DEG = 180 * (3 - Math.sqrt(5));

function* evenlySpread(spacingDeg: number): Generator<SkyPoint> {
  const count = Math.round(SKY_SQUARE_DEGREES / spacingDeg ** 2);
  for (let i = 0; i < count; i++)
    yield { ra: (i * GOLDEN_ANGLE_DEG) % 360, dec: Math.asin((2 * i + 1) / count - 1) / DEGREE };
}

export function chooseQuads(): Quad<number>[] {
  const vectors = new Float64Array(3 * starCount());
  const magnitudes = new Float32Array(starCount());
  for (let index = 0; index < magnitudes.length; index++) {
    const star = starAt(index);
    vectors.set(vectorOf(star), 3 * index);
    magnitudes[index] = star.magnitude;
  }
  const cosine = (index: number, [x, y, z]: ArrayLike<number> & Iterable<number>): number =>
    vectors[3 * index] * x + vectors[3 * index + 1] * y + vectors[3 * index + 2] * z;

  function brightestIn(centre: SkyPoint, radius: number, wanted: number): number[] {
    const [middle, rim, close] = [vectorOf(centre), Math.cos(radius * DEGREE), Math.cos(CLOSEST * radius * DEGREE)];
    const inside: number[] = [];
    for (const cell of cellsAround(centre, radius)) {
      const [first, end] = starsOfCell(cell);
      const enough = inside.length + wanted + 2;
      for (let index = first; index < end && inside.length < enough; index++)
        if (cosine(index, middle) > rim) inside.push(index);
    }
    const chosen: number[] = [];
    for (const index of inside.sort((a, b) => magnitudes[a] - magnitudes[b] || a - b)) {
      if (chosen.length === wanted) break;
      if (chosen.every((other) => cosine(index, [...vectors.subarray(3 * other, 3 * other + 3)]) < close))
        chosen.push(index);
    }
    return chosen;
  }

  function quadOfStars(indices: number[]): Quad<number> {
    const [x, y, z] = [0, 1, 2].map((axis) => indices.reduce((total, index) => total + vectors[3 * index + axis], 0));
    const middle = skyPointOf([x, y, z]);
    const corners = indices.map((index) => {
      const { x, y } = toPlane(middle, starAt(index));
      return { x, y, index };
    });
    const { from, to, shape } = quadOf(corners);
    return { from: from.index, to: to.index, shape };
  }

  const quads = new Map<string, Quad<number>>();
  for (const { radius, spacing, stars } of LEVELS) {
    for (const centre of evenlySpread(spacing)) {
      const chosen = brightestIn(centre, radius, stars);
      const fours = chosen.length === 5 ? chosen.map((_, left) => chosen.toSpliced(left, 1)) : [chosen];
      for (const four of fours) if (four.length === 4 && !quads.has(`${four}`)) quads.set(`${four}`, quadOfStars(four));
    }
    console.log(`Circles of ${radius}°: ${quads.size} quads so far`);
  }
  return [...quads.values()];
}

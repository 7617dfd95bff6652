// Guesses where a field lies, by looking its patterns of four stars up in the index of the whole sky.
import { chain, invert, type Point } from "../../formats/geometry/affine";
import { DEGREE, skyPointOf, toPlane, type Vector, vectorOf, type Wcs } from "../../formats/geometry/projection";
import type { StarField } from "../../imaging/star-matching";
import type { Star } from "../../imaging/star-shape";
import { placeBetween, type Quad, quadOf, quadsLike } from "../catalogues/quads";
import { depthFor, hasStarNear, starAt } from "../catalogues/stars";

/** It holds at the `seeds`, to within `slackPx`. */
export type Guess = { wcs: Wcs; seeds: Star[]; slackPx: number };

/** The index holds the brightest four of a circle. So a quad's faintest star has the others among its nearest brighter ones. */
const NEIGHBOURS = 15;
const DEEPEST_STAR = 150;
const WITNESSES = 28;
/** Beside the quad's own four, this many must fall on stars before a guess is worth a fit. */
const FEWEST_WITNESSES = 3;
const SHORTEST_QUAD_PX = 20;
const FIELD_DEG = { least: 0.2, most: 75 };
/** How far off a guess may be: in pixels, and as a share of the distance from its quad. */
const SLACK = { px: 1.5, share: 0.007 };

type Scene = { field: StarField; witnesses: Star[]; starsPerSquarePx: number };

function nearestTo(star: Point, others: Star[], count: number): Star[] {
  const square = ({ x, y }: Point): number => (x - star.x) ** 2 + (y - star.y) ** 2;
  const near = new Set(others.toSorted((a, b) => square(a) - square(b)).slice(0, count));
  return others.filter((other) => near.has(other));
}

/** The solution that puts these two stars of the image on those two of the sky. `side` is −1 where it turns the image over. */
function wcsThrough({ from, to }: Quad<Star>, middle: Vector, end: Vector, side: number): Wcs {
  const centre = skyPointOf(middle);
  const sky = toPlane(centre, skyPointOf(end));
  const [dx, dy] = [(to.x - from.x) / 2, (to.y - from.y) / 2];
  const toPixels = { xx: dx, xy: -dy, x0: 0, yx: dy, yy: dx, y0: 0 };
  const matrix = chain(invert(toPixels), { xx: sky.x, xy: -side * sky.y, x0: 0, yx: sky.y, yy: side * sky.x, y0: 0 });
  return { centre, reference: { x: from.x + dx, y: from.y + dy }, matrix, sip: [] };
}

/** Most likenesses are chance, so this is the search's inner loop. */
function tryLikeness(
  scene: Scene,
  corners: Star[],
  quad: Quad<Star>,
  a: Vector,
  b: Vector,
  side: number,
): Guess | undefined {
  const middle: Vector = [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2];
  const along: Vector = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
  const lengthPx = Math.sqrt((quad.to.x - quad.from.x) ** 2 + (quad.to.y - quad.from.y) ** 2);
  const degreesPerPx = Math.sqrt(along[0] ** 2 + along[1] ** 2 + along[2] ** 2) / DEGREE / lengthPx;
  const fieldDeg = degreesPerPx * Math.max(scene.field.width, scene.field.height);
  if (fieldDeg < FIELD_DEG.least || fieldDeg > FIELD_DEG.most) return undefined;
  const turn = side / Math.sqrt(middle[0] ** 2 + middle[1] ** 2 + middle[2] ** 2);
  const across: Vector = [
    turn * (middle[1] * along[2] - middle[2] * along[1]),
    turn * (middle[2] * along[0] - middle[0] * along[2]),
    turn * (middle[0] * along[1] - middle[1] * along[0]),
  ];
  const depth = depthFor((2.5 * scene.starsPerSquarePx) / degreesPerPx ** 2);
  const seeds = [...corners];
  let slackPx = SLACK.px + SLACK.share * lengthPx;
  for (const star of scene.witnesses) {
    if (corners.includes(star)) continue;
    const { x, y } = placeBetween(quad.from, quad.to, star);
    const place = skyPointOf([
      a[0] + x * along[0] + y * across[0],
      a[1] + x * along[1] + y * across[1],
      a[2] + x * along[2] + y * across[2],
    ]);
    const radiusPx = SLACK.px + SLACK.share * lengthPx * Math.sqrt((x - 0.5) ** 2 + y ** 2);
    if (!hasStarNear(place, radiusPx * degreesPerPx, depth)) continue;
    seeds.push(star);
    slackPx = Math.max(slackPx, radiusPx);
  }
  if (seeds.length < corners.length + FEWEST_WITNESSES) return undefined;
  return { wcs: wcsThrough(quad, middle, b, side), seeds, slackPx };
}

function guessesFrom(scene: Scene, corners: Star[]): Guess[] {
  const quad = quadOf(corners);
  const guesses: Guess[] = [];
  if ((quad.to.x - quad.from.x) ** 2 + (quad.to.y - quad.from.y) ** 2 < SHORTEST_QUAD_PX ** 2) return guesses;
  const { shape } = quad;
  for (let side = 1; side >= -1; side -= 2) {
    for (const { from, to } of quadsLike([shape[0], side * shape[1], shape[2], side * shape[3]])) {
      const guess = tryLikeness(scene, corners, quad, vectorOf(starAt(from)), vectorOf(starAt(to)), side);
      if (guess) guesses.push(guess);
    }
  }
  return guesses;
}

/** From the brightest stars down, at any scale, rotation and parity. */
export function* searchSky(field: StarField): Generator<Guess> {
  const { stars } = field;
  for (let last = 3; last < Math.min(stars.length, DEEPEST_STAR); last++) {
    const near = nearestTo(stars[last], stars.slice(0, last), NEIGHBOURS);
    const pool = stars.slice(0, Math.max(WITNESSES, Math.round(1.5 * last)));
    const witnesses = nearestTo(stars[last], pool, WITNESSES);
    const scene = { field, witnesses, starsPerSquarePx: pool.length / (field.width * field.height) };
    for (let third = 2; third < near.length; third++)
      for (let second = 1; second < third; second++)
        for (let first = 0; first < second; first++)
          yield* guessesFrom(scene, [near[first], near[second], near[third], stars[last]]);
  }
}

// Takes a guess at a solution, fits it to all the stars, and believes it only if chance cannot explain the fit.
import { type Affine, chain, invert, mapPoint, type Point, UNMOVED } from "../../formats/geometry/affine";
import {
  isMirrored,
  type SkyPoint,
  scaleArcsecOf,
  toPixel,
  toPlane,
  toSky,
  type Wcs,
} from "../../formats/geometry/projection";
import { indexPoints } from "../../imaging/point-index";
import { POLYNOMIAL_UNIT_PX } from "../../imaging/polynomial";
import { logChance, occupiedArea, type StarField } from "../../imaging/star-matching";
import type { Star } from "../../imaging/star-shape";
import { median } from "../../imaging/statistics";
import { fitTransform } from "../../imaging/transform-fit";
import type { CatalogueStar } from "../catalogues/stars";
import { circleOf, isInside, middleOf } from "../field";

export type Match = { seen: Star; known: CatalogueStar };
/** `logChance` is the natural logarithm of the chance that one guess fits as well by luck. */
export type Solution = { wcs: Wcs; matches: Match[]; errorArcsec: number; logChance: number };
/** Gives the brightest stars in a circle, brightest first. */
export type Catalogue = (centre: SkyPoint, radiusDeg: number, limit: number) => CatalogueStar[];

/** The powers of x and y in a polynomial's terms. */
const POWERS = [0, 1, 2, 3].flatMap((degree) => Array.from({ length: degree + 1 }, (_, q) => ({ p: degree - q, q })));
/** With the stars' own motion since the catalogue's epoch. */
const CATALOGUE_ERROR_ARCSEC = 0.2;
/** A guess and its fit can be made to suit this many stars, so they prove nothing. */
const FREE_STARS = 4;
const FEWEST_MATCHES = 6;
/** Of the brightest stars that both the image and the catalogue could show. */
const SMALLEST_MATCHED_SHARE = 0.25;
const WITNESSES = 60;
const GROWTH = 1.6;
const MOST_ROUNDS = 12;

/** Pixels as a camera of this scale would show the plane around `centre`, with its top towards the north. */
export function northUp(centre: SkyPoint, scaleArcsec: number, mirrored: boolean): Wcs {
  const step = scaleArcsec / 3600;
  return { centre, reference: { x: 0, y: 0 }, matrix: { ...UNMOVED, xx: mirrored ? step : -step, yy: -step }, sip: [] };
}

/** A catalogue's star as the fit of a transform takes it: as uncertain as the catalogue is. */
export function asSeenBy(plain: Wcs, known: SkyPoint): Star {
  const { x, y } = mapPoint(invert(plain.matrix), toPlane(plain.centre, known));
  return { x, y, flux: 1, roundness: 1, significance: 1, fwhmPx: (2 * CATALOGUE_ERROR_ARCSEC) / scaleArcsecOf(plain) };
}

/** The tangent point is put at `middle`, as far as `near` knows where that is. So a second fit improves on the first. */
export function fitWcs(matches: Match[], near: Wcs, middle: Point): Wcs | undefined {
  const plain = northUp(toSky(near, middle), scaleArcsecOf(near), isMirrored(near));
  const pairs = matches.map(({ seen, known }) => ({
    reference: { ...seen, x: seen.x - middle.x, y: seen.y - middle.y },
    frame: asSeenBy(plain, known),
  }));
  const { x, y } = fitTransform(pairs, "auto")?.transform ?? {};
  if (!x || !y || ![...x, ...y].every(Number.isFinite)) return undefined;
  const termAt = (at: number): Point => {
    const unit = POLYNOMIAL_UNIT_PX ** (POWERS[at].p + POWERS[at].q);
    return { x: x[at] / unit, y: y[at] / unit };
  };
  const linear: Affine = { xx: termAt(1).x, xy: termAt(2).x, x0: 0, yx: termAt(1).y, yy: termAt(2).y, y0: 0 };
  const back = invert(linear);
  const sip = POWERS.slice(3, x.length).map((powers, at) => ({ ...powers, ...mapPoint(back, termAt(at + 3)) }));
  const matrix = chain(linear, plain.matrix);
  const offset = mapPoint(back, termAt(0));
  // This moves the distortion's origin too, by an offset that is all but gone after the first fit.
  return { centre: plain.centre, reference: { x: middle.x - offset.x, y: middle.y - offset.y }, matrix, sip };
}

type Projected = Point & { known: CatalogueStar };

export function projectInto(field: StarField, wcs: Wcs, stars: CatalogueStar[]): Projected[] {
  return stars.map((known) => ({ ...toPixel(wcs, known), known })).filter((at) => isInside(at, field));
}

export function pairWith(seen: Star[], projected: Projected[], radiusPx: number): Match[] {
  const nearest = indexPoints(seen);
  const matches = new Map<Star, Match>();
  for (const { x, y, known } of projected) {
    const star = nearest(x, y, radiusPx);
    if (star && !matches.has(star)) matches.set(star, { seen: star, known });
  }
  return [...matches.values()];
}

export function errorArcsecOf(wcs: Wcs, matches: Match[]): number {
  const misses = matches.map(({ seen, known }) => {
    const { x, y } = toPixel(wcs, known);
    return Math.hypot(x - seen.x, y - seen.y);
  });
  return median(misses) * scaleArcsecOf(wcs);
}

/** The best evidence that a few depths and radii give. */
function chanceOf(field: StarField, wcs: Wcs, projected: Projected[], radiusPx: number): number {
  const area = occupiedArea(field);
  const chances = [WITNESSES / 2, 2 * WITNESSES, field.stars.length].flatMap((depth) => {
    const [seen, known] = [field.stars.slice(0, depth), projected.slice(0, depth)];
    return [radiusPx, radiusPx / 2, radiusPx / 4].map((radius) => {
      const expected = (seen.length * known.length * Math.PI * radius ** 2) / area;
      return logChance(pairWith(seen, known, radius).length - FREE_STARS - wcs.sip.length, expected);
    });
  });
  return Math.min(...chances) + Math.log(chances.length);
}

/**
 * The guess need only be good at the `seeds`, to within `slackPx`. The fit spreads from them over the image, so that a
 * lens's distortion is learned on the way.
 */
export function confirm(
  field: StarField,
  guess: Wcs,
  seeds: Star[],
  slackPx: number,
  catalogue: Catalogue,
): Solution | undefined {
  const middle = middleOf(field);
  const { centre, radiusDeg } = circleOf(guess, field);
  if (!(radiusDeg < 75)) return undefined;
  const radiusPx = Math.max(2, 0.6 * median(field.stars.map(({ fwhmPx }) => fwhmPx)));
  const from = { x: median(seeds.map(({ x }) => x)), y: median(seeds.map(({ y }) => y)) };
  const distanceOf = ({ x, y }: Point): number => Math.hypot(x - from.x, y - from.y);
  let reach = Math.max(...seeds.map(distanceOf));
  let wcs: Wcs | undefined = guess;
  // Most guesses fail at their seeds, so at first only the stars around those are fetched.
  const seedsDeg = Math.min(radiusDeg, (1.1 * reach * scaleArcsecOf(guess)) / 3600);
  const rivals = field.stars.slice(0, 1 + Math.max(...seeds.map((star) => field.stars.indexOf(star))));
  const nearby = 3 * rivals.filter((star) => distanceOf(star) <= reach).length + WITNESSES;
  let projected = projectInto(
    field,
    guess,
    catalogue(seedsDeg < radiusDeg ? toSky(guess, from) : centre, seedsDeg, nearby),
  );
  let matches = pairWith(seeds, projected, Math.max(slackPx, radiusPx));
  const first = matches.length < FEWEST_MATCHES ? undefined : fitWcs(matches, guess, middle);
  if (!first || errorArcsecOf(first, matches) > (radiusPx / 2) * scaleArcsecOf(first)) return undefined;
  const known = catalogue(centre, 1.1 * radiusDeg, 2 * field.stars.length + WITNESSES);
  const seen = field.stars.slice(0, 3 * projectInto(field, first, known).length + WITNESSES);
  for (let round = 0, settled = 0; round < MOST_ROUNDS && settled < 2; round++) {
    wcs = matches.length < FEWEST_MATCHES ? undefined : fitWcs(matches, wcs, middle);
    if (!wcs) return undefined;
    reach *= GROWTH;
    const reached = seen.filter((star) => distanceOf(star) <= reach);
    const before = matches.length;
    projected = projectInto(field, wcs, known);
    matches = pairWith(reached, projected, settled > 0 ? radiusPx : 1.5 * radiusPx);
    settled = reached.length === seen.length && matches.length <= 1.02 * before ? settled + 1 : 0;
  }
  const possible = Math.min(WITNESSES, seen.length, projected.length);
  if (matches.length < Math.max(FEWEST_MATCHES, SMALLEST_MATCHED_SHARE * possible)) return undefined;
  wcs = fitWcs(matches, wcs, middle);
  if (!wcs) return undefined;
  return {
    wcs,
    matches,
    errorArcsec: errorArcsecOf(wcs, matches),
    logChance: chanceOf(field, wcs, projected, radiusPx),
  };
}

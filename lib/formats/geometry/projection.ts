// From pixels to the sky and back, by the gnomonic projection with SIP distortion. Browser code imports this file.
import { type Affine, invert, mapPoint, type Point, zoomOf } from "./affine";

/** In degrees, J2000. */
export type SkyPoint = { ra: number; dec: number };
export type Vector = [number, number, number];

/** It adds x·uᵖvᵠ to u and y·uᵖvᵠ to v, which are pixels from the reference pixel. */
export type SipTerm = Point & { p: number; q: number };

/** The pixel `reference` shows `centre`. `matrix` takes pixels from there to degrees east and north. */
export type Wcs = { centre: SkyPoint; reference: Point; matrix: Affine; sip: SipTerm[] };

export const DEGREE = Math.PI / 180;

const INVERSION_ROUNDS = 30;
const INVERTED_WITHIN_PX = 1e-4;

export function vectorOf({ ra, dec }: SkyPoint): Vector {
  const across = Math.cos(dec * DEGREE);
  return [across * Math.cos(ra * DEGREE), across * Math.sin(ra * DEGREE), Math.sin(dec * DEGREE)];
}

/** The vector may have any length. */
export function skyPointOf([x, y, z]: Vector): SkyPoint {
  return { ra: (Math.atan2(y, x) / DEGREE + 360) % 360, dec: Math.atan2(z, Math.sqrt(x * x + y * y)) / DEGREE };
}

export function separationDeg(one: SkyPoint, other: SkyPoint): number {
  const [a, b] = [vectorOf(one), vectorOf(other)];
  return (2 * Math.asin(Math.min(1, Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) / 2))) / DEGREE;
}

/** Degrees east and north on the plane that touches the sky at `centre`. NaN for the far half of the sky. */
export function toPlane(centre: SkyPoint, { ra, dec }: SkyPoint): Point {
  const [sin0, cos0] = [Math.sin(centre.dec * DEGREE), Math.cos(centre.dec * DEGREE)];
  const [sin, cos, turn] = [Math.sin(dec * DEGREE), Math.cos(dec * DEGREE), (ra - centre.ra) * DEGREE];
  const depth = sin * sin0 + cos * cos0 * Math.cos(turn);
  const unit = depth > 0 ? depth * DEGREE : Number.NaN;
  return { x: (cos * Math.sin(turn)) / unit, y: (sin * cos0 - cos * sin0 * Math.cos(turn)) / unit };
}

export function fromPlane(centre: SkyPoint, { x, y }: Point): SkyPoint {
  const [sin0, cos0] = [Math.sin(centre.dec * DEGREE), Math.cos(centre.dec * DEGREE)];
  const { ra, dec } = skyPointOf([cos0 - y * DEGREE * sin0, x * DEGREE, sin0 + y * DEGREE * cos0]);
  return { ra: (centre.ra + ra) % 360, dec };
}

function distorted(sip: SipTerm[], { x: u, y: v }: Point): Point {
  const moved = { x: u, y: v };
  for (const { p, q, x, y } of sip) {
    const power = u ** p * v ** q;
    moved.x += x * power;
    moved.y += y * power;
  }
  return moved;
}

export function toSky({ centre, reference, matrix, sip }: Wcs, { x, y }: Point): SkyPoint {
  return fromPlane(centre, mapPoint(matrix, distorted(sip, { x: x - reference.x, y: y - reference.y })));
}

/** NaN for a place so far outside the image that the solution says nothing about it. */
export function toPixel({ centre, reference, matrix, sip }: Wcs, place: SkyPoint): Point {
  const wanted = mapPoint(invert(matrix), toPlane(centre, place));
  let { x, y } = wanted;
  for (let round = 0; round < INVERSION_ROUNDS; round++) {
    const got = distorted(sip, { x, y });
    x += wanted.x - got.x;
    y += wanted.y - got.y;
    if (Math.abs(wanted.x - got.x) + Math.abs(wanted.y - got.y) < INVERTED_WITHIN_PX)
      return { x: x + reference.x, y: y + reference.y };
  }
  return { x: Number.NaN, y: Number.NaN };
}

export function scaleArcsecOf({ matrix }: Wcs): number {
  return 3600 * zoomOf(matrix);
}

/** With the top row first, the real sky has east to the left of north. */
export function isMirrored({ matrix: { xx, xy, yx, yy } }: Wcs): boolean {
  return xx * yy - xy * yx < 0;
}

/** The position angle of the image's top at this pixel: degrees from north through east, from 0 to 360. */
export function rotationAt(wcs: Wcs, { x, y }: Point): number {
  const up = toPlane(toSky(wcs, { x, y }), toSky(wcs, { x, y: y - 1 }));
  return (Math.atan2(up.x, up.y) / DEGREE + 360) % 360;
}

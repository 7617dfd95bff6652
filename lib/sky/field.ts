// What a solved image covers.
import { cornersOf, type Point } from "../formats/geometry/affine";
import {
  DEGREE,
  fromPlane,
  type SkyPoint,
  separationDeg,
  toPixel,
  toSky,
  type Wcs,
} from "../formats/geometry/projection";
import type { Size } from "../formats/image";
import { wholeOf } from "../imaging/rect";
import { objectsAround, type SkyObject, STAR } from "./catalogues/objects";

/** In the image's pixels: half of each axis, and the long one's angle from the rows towards later rows. */
export type Ellipse = Point & { major: number; minor: number; angleRad: number };
export type Placed = { object: SkyObject; ellipse: Ellipse };

/** Short enough for the image's scale to hold along it. */
const STEP_DEG = 0.001;
const UNKNOWN_MAGNITUDE = 15;

export function middleOf({ width, height }: Size): Point {
  return { x: (width - 1) / 2, y: (height - 1) / 2 };
}

export function isInside({ x, y }: Point, { width, height }: Size): boolean {
  return x >= 0 && y >= 0 && x <= width - 1 && y <= height - 1;
}

/** The circle on the sky that holds the whole image. */
export function circleOf(wcs: Wcs, size: Size): { centre: SkyPoint; radiusDeg: number } {
  const centre = toSky(wcs, middleOf(size));
  const reaches = cornersOf(wholeOf(size)).map((corner) => separationDeg(centre, toSky(wcs, corner)));
  return { centre, radiusDeg: Math.max(...reaches) };
}

export function ellipseOf(object: SkyObject, wcs: Wcs): Ellipse {
  const { x, y } = toPixel(wcs, object);
  const angle = object.angleDeg * DEGREE;
  const ahead = toPixel(wcs, fromPlane(object, { x: STEP_DEG * Math.sin(angle), y: STEP_DEG * Math.cos(angle) }));
  const perArcmin = Math.hypot(ahead.x - x, ahead.y - y) / (60 * STEP_DEG);
  const [major, minor] = [object.majorArcmin, object.minorArcmin].map((arcmin) => (arcmin * perArcmin) / 2);
  return { x, y, major, minor, angleRad: Math.atan2(ahead.y - y, ahead.x - x) };
}

/** Lower is more worth naming: about a magnitude, less for fame and size. */
function obscurityOf({ names, commonNames, magnitude, majorArcmin, kind }: SkyObject): number {
  const fame = (names[0].startsWith("M ") ? 6 : 0) + (commonNames.length > 0 ? 3 : 0);
  return (magnitude ?? UNKNOWN_MAGNITUDE) - fame - 2 * Math.log10(1 + majorArcmin) + (kind === STAR ? 5 : 0);
}

/** The objects and named stars whose middle is in the image, or which cover the image's. The most notable come first. */
export function objectsIn(wcs: Wcs, size: Size): Placed[] {
  const { centre, radiusDeg } = circleOf(wcs, size);
  return objectsAround(centre, radiusDeg)
    .sort((a, b) => obscurityOf(a) - obscurityOf(b))
    .map((object) => ({ object, ellipse: ellipseOf(object, wcs) }))
    .filter(({ object, ellipse }) => {
      const coversMiddle = separationDeg(object, centre) < object.minorArcmin / 120;
      return isInside(ellipse, size) || (coversMiddle && Number.isFinite(ellipse.major));
    });
}

/** What the picture is of: the most notable deep-sky object, where lying near the middle counts too. */
export function mainObjectOf(placed: Placed[], size: Size): SkyObject | undefined {
  const middle = middleOf(size);
  const costOf = ({ object, ellipse }: Placed): number =>
    obscurityOf(object) + (6 * Math.hypot(ellipse.x - middle.x, ellipse.y - middle.y)) / Math.hypot(middle.x, middle.y);
  // A speck is not what a wide field was taken for.
  const sizeable = placed.filter(({ ellipse }) => ellipse.major > Math.max(size.width, size.height) / 200);
  return sizeable.sort((a, b) => costOf(a) - costOf(b))[0]?.object;
}

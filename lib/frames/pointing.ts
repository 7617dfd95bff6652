// What a header says about where the telescope pointed, and at what scale. Any of it may be wrong.
import { type SkyPoint, scaleArcsecOf, toSky } from "../formats/geometry/projection";
import { readWcs } from "../formats/geometry/wcs";
import type { Card, Size } from "../formats/image";
import { readFields } from "./header-fields";

/** A pixel of 1 µm behind 1 mm of focal length spans this many arcseconds. */
export const ARCSEC_PER_UM_AT_1_MM = 206.265;

/** The likelier place comes first. */
export type Pointing = { places: SkyPoint[]; scaleArcsec?: number };

/** "12 30 49.4" and "12:30:49" count in `unit` degrees, and a plain number in degrees. */
function angleOf(text: string | null, unit: number): number {
  const parts = text?.match(/\d+(\.\d*)?(e[+-]?\d+)?/gi)?.map(Number) ?? [Number.NaN];
  const size = parts.reduce((total, part, index) => total + part / 60 ** index, 0);
  return (text?.startsWith("-") ? -size : size) * (parts.length > 1 ? unit : 1);
}

export function pointingOf(cards: readonly Card[], { width, height }: Size): Pointing {
  const fields = readFields(cards);
  const wcs = readWcs(cards);
  const mount = { ra: angleOf(fields.text("right_ascension"), 15), dec: angleOf(fields.text("declination"), 1) };
  const places = [wcs && toSky(wcs, { x: (width - 1) / 2, y: (height - 1) / 2 }), mount].flatMap((place) =>
    place && Math.abs(place.dec) <= 90 && Math.abs(place.ra) <= 360
      ? { ra: (place.ra + 360) % 360, dec: place.dec }
      : [],
  );
  const optical = (ARCSEC_PER_UM_AT_1_MM * (fields.number("pixel_width") ?? 0)) / (fields.number("focal_length") ?? 0);
  return {
    places,
    scaleArcsec: [wcs && scaleArcsecOf(wcs), optical].find((scale) => scale && scale > 0 && scale < 3600),
  };
}

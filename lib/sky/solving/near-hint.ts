// Guesses a small field from the stars around a hint. Such a field may hold none of the index's quads.
import type { SkyPoint } from "../../formats/geometry/projection";
import { createMatcher, type StarField } from "../../imaging/star-matching";
import { middleOf } from "../field";
import { asSeenBy, type Catalogue, fitWcs, northUp } from "./confirm";
import type { Guess } from "./search";

const MOST_STARS = 160;
/** Triangles of neighbours match only if both sides show about the same stars. So many are sought within the image. */
const STARS_IN_FIELD = 20;
/** Tried where the header gives no scale. */
const USUAL_RADIUS_DEG = 0.35;
/** A mount misses by about this much, however small the field. */
const POINTING_ERROR_DEG = 0.08;
export const WIDEST_RADIUS_DEG = 1;

export function searchRadiusDeg({ width, height }: StarField, scaleArcsec?: number): number {
  return (scaleArcsec ? (scaleArcsec * Math.hypot(width, height)) / 7200 : USUAL_RADIUS_DEG) + POINTING_ERROR_DEG;
}

export function* searchNear(
  field: StarField,
  place: SkyPoint,
  radiusDeg: number,
  catalogue: Catalogue,
): Generator<Guess> {
  const sidePx = Math.hypot(field.width, field.height);
  const degreesPerPx = (2 * (radiusDeg - POINTING_ERROR_DEG)) / sidePx;
  const share = (field.width * field.height * degreesPerPx ** 2) / (Math.PI * radiusDeg ** 2);
  const known = catalogue(place, radiusDeg, Math.min(MOST_STARS, Math.round(STARS_IN_FIELD / share)));
  const brightest = { ...field, stars: field.stars.slice(0, Math.round(8 + 1.2 * share * known.length)) };
  const acrossPx = (2 * radiusDeg) / degreesPerPx;
  for (const mirrored of known.length < 6 ? [] : [false, true]) {
    const plain = northUp(place, 3600 * degreesPerPx, mirrored);
    const sources = new Map(known.map((star) => [asSeenBy(plain, star), star]));
    const fit = createMatcher(
      { width: acrossPx, height: acrossPx, stars: [...sources.keys()] },
      "similarity",
    )(brightest);
    const matches = (fit?.pairs ?? []).flatMap(({ reference, frame }) => {
      const star = sources.get(reference);
      return star ? { seen: frame, known: star } : [];
    });
    const wcs = fit && fitWcs(matches, { ...plain, reference: middleOf(field) }, middleOf(field));
    if (wcs) yield { wcs, seeds: brightest.stars, slackPx: 0 };
  }
}

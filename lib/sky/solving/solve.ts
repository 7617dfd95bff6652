// Finds where an image lies on the sky: from its own WCS, from its hints, or from its stars alone.
import { type SkyPoint, separationDeg } from "../../formats/geometry/projection";
import type { Image } from "../../formats/image";
import type { StarField } from "../../imaging/star-matching";
import { median } from "../../imaging/statistics";
import { starsAround } from "../catalogues/stars";
import { circleOf } from "../field";
import { type Catalogue, confirm, errorArcsecOf, projectInto, type Solution } from "./confirm";
import { detectField } from "./detect";
import type { Hints } from "./hints";
import { searchNear, searchRadiusDeg, WIDEST_RADIUS_DEG } from "./near-hint";
import { type Guess, searchSky } from "./search";

export type Method = "header" | "hint" | "blind";
export type Solved = Solution & { method: Method; field: StarField };
/** `contradicts` is true where the header's WCS puts many stars where the image has none. */
export type Unsolved = { reason: string; field: StarField; contradicts: boolean };

export const FEWEST_STARS = 6;
/** A search of the whole sky tries some e¹⁰ likenesses, which leaves a false one a chance of about e⁻²⁰. */
const CONVINCING = { header: -12, hint: -18, blind: -30 };
/** A header's WCS stays if its stars miss by no more than this many times what a new fit's do. */
const AS_GOOD = 1.2;
const HEADER_SLACK_PX = 6;
/** With this many stars in both the image and the catalogue, a right WCS would have been confirmed. */
const ENOUGH_TO_REFUTE = 20;
/** Clusters and clumps of nebula give many poor guesses. After so many, only those with many seeds are followed up. */
const GUESSES = { any: 80, most: 200, manySeeds: 13 };
const SMALLEST_SIDE_PX = 400;
const LARGEST_ENLARGED_PX = 1600;
/** Where the typical star is narrower, many are narrow enough to have been taken for hot pixels. */
const SHARP_FWHM_PX = 2.4;

function isHinted({ wcs }: Solution, field: StarField, places: SkyPoint[]): boolean {
  const { centre, radiusDeg } = circleOf(wcs, field);
  return places.some((place) => separationDeg(place, centre) < 2 * radiusDeg);
}

function firstConfirmed(
  field: StarField,
  guesses: Iterable<Guess>,
  hints: Hints,
  catalogue: Catalogue,
): Solved | undefined {
  let tried = 0;
  for (const { wcs, seeds, slackPx } of guesses) {
    if (tried >= GUESSES.any && seeds.length < GUESSES.manySeeds) continue;
    const solution = confirm(field, wcs, seeds, slackPx, catalogue);
    const method = solution && isHinted(solution, field, hints.places) ? "hint" : "blind";
    if (solution && solution.logChance < CONVINCING[method]) return { ...solution, method, field };
    if (++tried === GUESSES.most) break;
  }
  return undefined;
}

function checkHeader(field: StarField, { wcs }: Hints, catalogue: Catalogue): Solved | undefined {
  const refitted = wcs && confirm(field, wcs, field.stars.slice(0, 200), HEADER_SLACK_PX, catalogue);
  if (!wcs || !refitted || refitted.logChance >= CONVINCING.header) return undefined;
  const errorArcsec = errorArcsecOf(wcs, refitted.matches);
  const kept = errorArcsec <= AS_GOOD * refitted.errorArcsec ? { wcs, errorArcsec } : {};
  return { ...refitted, ...kept, method: "header", field };
}

/** For a field that is too small for the index. `catalogue` need only know the sky around the hints. */
export function solveNearHints(field: StarField, hints: Hints, catalogue: Catalogue): Solved | undefined {
  const radiusDeg = searchRadiusDeg(field, hints.scaleArcsec);
  const distinct = hints.places.filter((place, index) =>
    hints.places.slice(0, index).every((other) => separationDeg(place, other) > radiusDeg / 4),
  );
  function* guesses(): Generator<Guess> {
    for (const place of radiusDeg <= WIDEST_RADIUS_DEG ? distinct : [])
      yield* searchNear(field, place, radiusDeg, catalogue);
  }
  return checkHeader(field, hints, catalogue) ?? firstConfirmed(field, guesses(), hints, catalogue);
}

function unsolved(field: StarField, { wcs }: Hints): Unsolved {
  const count = field.stars.length;
  const circle = wcs && circleOf(wcs, field);
  const expected = circle
    ? projectInto(field, wcs, starsAround(circle.centre, Math.min(80, circle.radiusDeg), 200))
    : [];
  const reason =
    count < FEWEST_STARS
      ? `The image shows ${count} ${count === 1 ? "star" : "stars"}, and a solution needs at least ${FEWEST_STARS}.`
      : `The image's ${count} stars match no place in the Tycho-2 catalogue. A field under about half a degree holds too few of that catalogue's stars.`;
  return { reason, field, contradicts: Math.min(count, expected.length) >= ENOUGH_TO_REFUTE };
}

/** By how much to resample the image for a second search, if that may show other stars. */
function secondFactorOf({ width, height, stars }: StarField): number | undefined {
  const longSide = Math.max(width, height);
  if (longSide < SMALLEST_SIDE_PX) return undefined;
  const isSoft = stars.length >= ENOUGH_TO_REFUTE && median(stars.map(({ fwhmPx }) => fwhmPx)) > SHARP_FWHM_PX;
  if (!isSoft && longSide <= LARGEST_ENLARGED_PX) return 0.5;
  return longSide > 2000 ? 3 : 2;
}

/** The index is quicker than any hint, so hints lower the evidence that is needed, and serve fields that it misses. */
export function solveImage(image: Image, hints: Hints): Solved | Unsolved {
  const field = detectField(image, 1);
  const search = (stars: StarField): Solved | undefined => firstConfirmed(stars, searchSky(stars), hints, starsAround);
  const found =
    field.stars.length < FEWEST_STARS
      ? undefined
      : (checkHeader(field, hints, starsAround) ??
        search(field) ??
        solveNearHints(field, { ...hints, wcs: undefined }, starsAround));
  if (found) return found;
  const factor = secondFactorOf(field);
  return (factor === undefined ? undefined : search(detectField(image, factor))) ?? unsolved(field, hints);
}

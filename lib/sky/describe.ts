// What a solution tells about the image and the equipment.
import type { Decision } from "../decision";
import { isMirrored, rotationAt, scaleArcsecOf, toSky } from "../formats/geometry/projection";
import type { Size } from "../formats/image";
import { median, rounded } from "../imaging/statistics";
import { titleOf } from "./catalogues/objects";
import { middleOf, type Placed } from "./field";
import type { Solved } from "./solving/solve";
import { formatAngle, partOfPicture } from "./wording";

const MOST_LISTED = 12;
const LIMIT_SIGMA = 5;

/** For the image's centre, in degrees. `rotation` is the position angle of its top, from north through east. */
export type Pointing = {
  ra: number;
  dec: number;
  scale_arcsec: number;
  rotation: number;
  mirrored: boolean;
  stars_matched: number;
  error_arcsec: number;
};

export function pointingOf({ wcs, field, matches, errorArcsec }: Solved): Pointing {
  const { ra, dec } = toSky(wcs, middleOf(field));
  return {
    ra: Number(ra.toFixed(6)),
    dec: Number(dec.toFixed(6)),
    scale_arcsec: rounded(scaleArcsecOf(wcs), 5),
    rotation: Number(rotationAt(wcs, middleOf(field)).toFixed(2)) % 360,
    mirrored: isMirrored(wcs),
    stars_matched: matches.length,
    error_arcsec: rounded(errorArcsec, 2),
  };
}

/** The magnitude of a star that stands 5σ above the noise, from the fainter half of the matches, which are not clipped. */
export function limitingMagnitudeOf({ matches }: Solved): number {
  const fainter = matches.toSorted((a, b) => a.seen.flux - b.seen.flux).slice(0, Math.ceil(matches.length / 2));
  const limits = fainter.map(({ seen, known }) => known.magnitude + 2.5 * Math.log10(seen.significance / LIMIT_SIGMA));
  return Number(median(limits).toFixed(1));
}

/** The evidence has a line for each of the most notable: what it is, and where, in per cent from the left and the top. */
export function objectsDecision(placed: Placed[], size: Size): Decision<number> {
  const listed = placed.slice(0, MOST_LISTED);
  const lines = listed.map(({ object, ellipse }) => {
    const [x, y] = [ellipse.x / size.width, ellipse.y / size.height].map((share) => Math.round(100 * share));
    const facts = [
      object.kind,
      `${partOfPicture(ellipse, size)} (x ${x}%, y ${y}%)`,
      object.majorArcmin > 0 && `${formatAngle(object.majorArcmin / 60)} long`,
      object.magnitude !== null && `magnitude ${object.magnitude.toFixed(1)}`,
    ];
    return [titleOf(object), facts.filter(Boolean).join(", ")];
  });
  const named = listed
    .slice(0, 5)
    .map(({ object, ellipse }) => `${titleOf(object)}, ${object.kind}, at the ${partOfPicture(ellipse, size)}`);
  const more = placed.length > named.length ? `; and ${placed.length - named.length} more` : "";
  return {
    parameter: "objects_in_field",
    value: placed.length,
    reason:
      placed.length > 0
        ? `The field holds ${named.join("; ")}${more}.`
        : "The catalogues have no object in this field.",
    evidence: Object.fromEntries(lines),
  };
}

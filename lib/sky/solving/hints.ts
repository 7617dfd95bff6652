// What a header says about where the telescope pointed, and at what scale. Any of it may be wrong.
import type { SkyPoint, Wcs } from "../../formats/geometry/projection";
import { readWcs } from "../../formats/geometry/wcs";
import type { Card, Size } from "../../formats/image";
import { readFields } from "../../frames/header-fields";
import { ARCSEC_PER_UM_AT_1_MM, pointingOf } from "../../frames/pointing";
import { findObject } from "../catalogues/objects";

export type Hints = { wcs?: Wcs; places: SkyPoint[]; scaleArcsec?: number };

export { ARCSEC_PER_UM_AT_1_MM };

export function hintsOf(cards: readonly Card[], size: Size): Hints {
  const { places, scaleArcsec } = pointingOf(cards, size);
  const named = findObject(readFields(cards).text("object") ?? "");
  return { wcs: readWcs(cards), places: named ? [...places, { ra: named.ra, dec: named.dec }] : places, scaleArcsec };
}

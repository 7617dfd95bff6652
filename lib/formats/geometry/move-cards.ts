// The one place where a header follows its pixels, whichever step or reader has moved them.

import type { Card } from "../image";
import { type Affine, type Move, zoomOf } from "./affine";
import { moveField } from "./field";
import { COVERED_KEYWORD, formatSection, moveSection, parseSection } from "./sections";
import { moveSkyChange, SKY_CHANGE_KEYWORDS, skyChangeCards, skyChangeOf } from "./sky-change";
import { moveWcs } from "./wcs";

/** A pixel's width and height on the sensor. */
const PIXEL_SIDES = [
  ["XPIXSZ", "YPIXSZ"],
  ["PIXSIZE1", "PIXSIZE2"],
];
/** A pixel's size on the sky. */
const PIXEL_SCALE = /^(SECPIX[12]?|PIXSCALE?[12]?|SCALE)$/;
const SECTION = new RegExp(`^(${COVERED_KEYWORD}|TRIMSEC|DATASEC|BIASSEC)$`);
/**
 * Other ties to the old grid: a scanned plate's solution, tables of distortion, IRAF's physical pixels and second sets
 * of coordinates. Some programs prefer them to the WCS, so they must not stay behind.
 */
const LEFT_BEHIND =
  /^(AMD(RE)?[XY]\d+|PPO\d|CNPIX[12]|PLT(RA[HMS]|DEC(SN|[DMS])|SCALE)|[XY]PIXELSZ|LTV[12]|LTM[12]_[12]|WAT\d_\d+|(CPDIS|CQDIS|D2IM)\w*|D[PQ][12]|IMAGE[WH]|(CRPIX[12]|(CD|PC)[12]_[12])[A-Z])$/;

function pixelSidesOf(cards: readonly Card[], { xx, xy, yx, yy }: Affine): Map<string, number> {
  const sides = new Map<string, number>();
  for (const keywords of PIXEL_SIDES) {
    const [stated, other] = keywords.map((name) => Number(cards.findLast(({ keyword }) => keyword === name)?.value));
    const [width, height] = [stated || other, other || stated];
    sides.set(keywords[0], Math.hypot(xx * width, yx * height)).set(keywords[1], Math.hypot(xy * width, yy * height));
  }
  return sides;
}

/** The WCS, the pixels' size, the covered area and the field, as they are after the move. */
export function moveCards(cards: readonly Card[], move: Move): Card[] {
  const sides = pixelSidesOf(cards, move.toInput);
  const skyChange = skyChangeCards(moveSkyChange(skyChangeOf(cards), move.toInput));
  return moveWcs(moveField(cards, move.toInput), move.toInput).flatMap((card): Card | Card[] => {
    if (LEFT_BEHIND.test(card.keyword)) return [];
    if (SKY_CHANGE_KEYWORDS.includes(card.keyword)) return skyChange[SKY_CHANGE_KEYWORDS.indexOf(card.keyword)];
    if (SECTION.test(card.keyword)) {
      const section = parseSection(card.value);
      const moved = section && moveSection(section, move);
      // Once nothing else is left, a section has nothing to say.
      const isAll = moved?.width === move.size.width && moved.height === move.size.height;
      return moved && !isAll ? { ...card, value: formatSection(moved) } : [];
    }
    const size = PIXEL_SCALE.test(card.keyword) ? Number(card.value) * zoomOf(move.toInput) : sides.get(card.keyword);
    return size ? { ...card, value: Number(size.toPrecision(10)) } : card;
  });
}

// The field is the image as it was before any step cut, turned or resized it. A place that is given in per cent of the
// field stays on the same stars, whatever the crop.
import type { Card, Size } from "../image";
import { type Affine, chain } from "./affine";

const KEYWORDS = ["FIELDX", "FIELDY"];

function recordedIn(cards: readonly Card[]): Affine | undefined {
  const numbers = KEYWORDS.flatMap((name) =>
    String(cards.findLast(({ keyword }) => keyword === name)?.value)
      .split(" ")
      .map(Number),
  );
  const [xx, xy, x0, yx, yy, y0] = numbers;
  const isSound = numbers.length === 6 && numbers.every(Number.isFinite) && xx * yy !== xy * yx;
  return isSound ? { xx, xy, x0, yx, yy, y0 } : undefined;
}

/** From an image's pixels to per cent of its field. An image whose header says nothing is its own field. */
export function fieldMapOf(cards: readonly Card[], { width, height }: Size): Affine {
  return recordedIn(cards) ?? { xx: 100 / width, xy: 0, x0: 50 / width, yx: 0, yy: 100 / height, y0: 50 / height };
}

export function withFieldMap(cards: readonly Card[], { xx, xy, x0, yx, yy, y0 }: Affine): Card[] {
  const rows = [
    [xx, xy, x0],
    [yx, yy, y0],
  ];
  const own = rows.map((row, index) => ({
    keyword: KEYWORDS[index],
    value: row.map((value) => Number(value.toPrecision(8))).join(" "),
    comment: "To % of uncropped",
  }));
  return [...cards.filter(({ keyword }) => !KEYWORDS.includes(keyword)), ...own];
}

/** A header with no field on record is left as it is. */
export function moveField(cards: readonly Card[], toInput: Affine): readonly Card[] {
  const recorded = recordedIn(cards);
  return recorded ? withFieldMap(cards, chain(toInput, recorded)) : cards;
}

import { COVERED_KEYWORD, formatSection, parseSection } from "../formats/geometry/sections";
import type { Card, Rect, Size } from "../formats/image";
import { intersect, wholeOf } from "../imaging/rect";

export { COVERED_KEYWORD };

/** The part of a stack that most frames cover, as its header records it. */
export function coveredRectOf(cards: readonly Card[], size: Size): Rect | null {
  return sectionOf(cards, COVERED_KEYWORD, size);
}

/** The rectangle that a card names, as far as it lies in the image. */
export function sectionOf(cards: readonly Card[], keyword: string, size: Size): Rect | null {
  const section = parseSection(cards.findLast((card) => card.keyword === keyword)?.value);
  return section && intersect(section, wholeOf(size));
}

export function coveredCard(rect: Rect): Card {
  return { keyword: COVERED_KEYWORD, value: formatSection(rect), comment: "Covered by most frames" };
}

import type { Card, Rect, Size } from "../formats/image";
import { intersect, wholeOf } from "../imaging/rect";

export const COVERED_KEYWORD = "COVERSEC";

/** The part of a stack that most frames cover, as its header records it. */
export function coveredRectOf(cards: readonly Card[], size: Size): Rect | null {
  return sectionOf(cards, COVERED_KEYWORD, size);
}

/** A card such as `[1:2048,1:1024]`, which counts from 1 and includes both ends. */
export function sectionOf(cards: readonly Card[], keyword: string, size: Size): Rect | null {
  const text = String(cards.findLast((card) => card.keyword === keyword)?.value).replaceAll(" ", "");
  const [left, right, top, bottom] = /^\[(\d+):(\d+),(\d+):(\d+)\]$/.exec(text)?.slice(1).map(Number) ?? [];
  return left
    ? intersect({ x: left - 1, y: top - 1, width: right - left + 1, height: bottom - top + 1 }, wholeOf(size))
    : null;
}

export function coveredCard({ x, y, width, height }: Rect): Card {
  return {
    keyword: COVERED_KEYWORD,
    value: `[${x + 1}:${x + width},${y + 1}:${y + height}]`,
    comment: "Covered by most frames",
  };
}

import type { Card } from "../formats/image";
import { headerFields } from "./header-fields";

/** The cards of a raw frame that stay true of an image made from it: object, equipment, date and history. */
export function cardsToKeep(cards: Card[]): Card[] {
  const kept = new Set(headerFields().flatMap((field) => (field.keep ? field.aliases : [])));
  return cards.filter(({ keyword, value }) => (keyword === "HISTORY" || kept.has(keyword)) && value !== "");
}

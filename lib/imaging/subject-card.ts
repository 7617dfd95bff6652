import type { Card } from "../formats/image";
import type { SubjectKind } from "./disc";

const SUBJECT_KEYWORD = "SUBJECT";

/** Marks a lucky stack, so that later steps do not look for stars and a faint sky in it. */
export function subjectCard(kind: SubjectKind): Card {
  return { keyword: SUBJECT_KEYWORD, value: kind, comment: "A bright disc or surface, with no star field" };
}

export function subjectKindOf(cards: readonly Card[]): SubjectKind | undefined {
  const value = cards.findLast(({ keyword }) => keyword === SUBJECT_KEYWORD)?.value;
  return value === "disc" || value === "surface" ? value : undefined;
}

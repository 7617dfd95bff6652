// What can be said of any step or setting, by the words that its module declares.

import type { Operation } from "../grammar";
import type { Answer } from "../intent";
import { readMask } from "../masks";
import { aboutNamed, aboutOrder, aboutPicture } from "../questions";
import { readActions } from "../requests";
import { readComparison } from "../review-requests";
import type { Clause } from "../understanding/clause";
import { type Term, textOfTerm } from "../vocabulary";
import { aboutFrames } from "./frames";
import { type Asked, acting, answering, type Meaning, type Meanings } from "./meaning";

function explain(asked: Asked): Answer | undefined {
  const { clause, situation, memory } = asked;
  // "Why that one?" after talk of a frame.
  const isBare = clause.terms.every(({ unknown }) => unknown) && memory.frames?.length;
  return (isBare && aboutFrames(asked)) || aboutNamed(clause.terms, situation, memory.focus);
}

function general(meaning: Meaning): Meaning {
  return { explain: (asked) => explain(asked) ?? { text: "" }, ...meaning, isGeneral: true };
}

/** A plus sign, or a word of refusal straight before what is named, leaves no doubt about a value that was to be set. */
function operationIn({ text, terms }: Clause, operation: Operation): Operation {
  if (/\bup by\b/.test(text)) return "up";
  const told = terms.filter((term) => textOfTerm(term) !== "the");
  const isRefusal = (term: Term, at: number): boolean => {
    const { choices = [], parameters = [] } = told[at + 1] ?? {};
    return /^(off|no|remove|disable|without)$/.test(textOfTerm(term)) && choices.length + parameters.length > 0;
  };
  return operation === "set" && told.some(isRefusal) && !told.some(({ number }) => number !== undefined)
    ? "off"
    : operation;
}

function operating(operation: Operation): Meaning {
  return general(
    acting(undefined, ({ clause, situation, memory }) =>
      readActions(clause.terms, situation, memory.focus, operationIn(clause, operation)),
    ),
  );
}

function masking(way: "only" | "spare" | "none"): Meaning {
  return general(
    acting(undefined, ({ clause, situation, memory }) => readMask(clause.terms, way, situation, memory.focus)),
  );
}

export const STEP_MEANINGS: Meanings = {
  set: operating("set"),
  more: operating("up"),
  less: operating("down"),
  on: operating("on"),
  off: operating("off"),
  add: operating("add"),
  add_another: operating("another"),
  remove: operating("remove"),
  move: operating("move"),
  reset: operating("reset"),
  mask: masking("only"),
  protect: masking("spare"),
  unmask: masking("none"),
  compare: general({
    isHarmless: true,
    read: ({ clause, situation, memory }) => ({ review: readComparison(clause, situation, memory.focus) }),
  }),
  explain: general(answering(undefined, explain)),
  order: general(answering(undefined, ({ clause, situation }) => aboutOrder(clause.terms, situation))),
  show_step: general(answering(undefined, ({ clause, situation }) => aboutPicture(clause.terms, situation))),
};

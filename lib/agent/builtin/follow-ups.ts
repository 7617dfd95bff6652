// Reads messages that mean something only after the last answer.
import type { Situation } from "../context";
import { nudgedValue, presentNumber, withinRange } from "./amounts";
import { type Action, Doubt } from "./intent";
import type { Memory } from "./memory";
import { stemsOf } from "./words";

const AGREEMENT =
  /^(?:(?:yes|yep|yeah|yup|y|sure|do it|do that|go for it|go ahead|sounds good|exactly|correct|that one)\b[ ,.!]*)+$/i;
const ORDINALS = ["first|1st|1|former", "second|2nd|2", "third|3rd|3", "fourth|4th|4", "fifth|5th|5", "sixth|6th|6"];
const FURTHER =
  /^(?:(?:a|bit|little|tad|touch|much|lot|even|still|some|once|slightly|go|make it) )*(?:more|further|not enough|keep going|same again)(?: still)?$/i;
const OVERSHOT =
  /^(?:(?:a|bit|little|tad|touch|way|slightly|now|no) )*(?:too (?:much|far)|less|not (?:that|so) much|half of that|back off)(?: now| a (?:bit|little))?$/i;
const SMALL_STEMS = stemsOf("the one for only just to of in use");

/** The offered request that the message picks. */
export function pickOffer(typed: string, text: string, { offered = [], outcome }: Memory): string | undefined {
  const isAsked = outcome === "asked";
  if (offered.length === 1 && (AGREEMENT.test(text) || (isAsked && /^(ok(ay)?|please)\W*$/i.test(typed))))
    return offered[0];
  if (typed.includes("?")) return undefined;
  const picks = (words: string): boolean =>
    new RegExp(`^(?:(?:use|take|do|go with) )?(?:the |option |number )?(?:${words})(?: one| option)?$`, "i").test(text);
  // A bare number is a value, not a place in the list.
  const index = /^\d+$/.test(text) ? -1 : ORDINALS.findIndex(picks);
  if (index >= 0) return offered[index];
  if (picks("last|latter")) return offered.at(-1);
  const stems = stemsOf(text).filter((stem) => !SMALL_STEMS.includes(stem));
  const matches = offered.filter((offer) => stems.every((stem) => stemsOf(offer).includes(stem)));
  return isAsked && stems.length > 0 && matches.length === 1 ? matches[0] : undefined;
}

export function isAgreement(text: string): boolean {
  return AGREEMENT.test(text) && !/^go\b/i.test(text);
}

/** "More" goes on the way that the last edit went, and "too much" goes half of it back. */
export function readAdjustment(text: string, { moves = [] }: Memory, situation: Situation): Action[] | undefined {
  const isFurther = FURTHER.test(text);
  if (!isFurther && !OVERSHOT.test(text)) return undefined;
  const actions = moves.flatMap(({ step: id, parameter: name, from, to }): Action[] => {
    const step = situation.workflow.steps.find((known) => known.id === id);
    const module = situation.modules.find((known) => known.name === step?.module);
    const parameter = module?.parameters.find((known) => known.name === name);
    if (!step || !module || !parameter || presentNumber(parameter, step) !== to) return [];
    const degree = /bit|little|tad|touch|slightly/i.test(text)
      ? "slightly"
      : /much|lot/i.test(text)
        ? "greatly"
        : "plain";
    const value = isFurther
      ? nudgedValue(parameter, to, Math.sign(to - from), degree)
      : withinRange(parameter, (from + to) / 2);
    return [{ kind: "set", step, settings: [{ module, parameter, value }] }];
  });
  if (actions.length === 0 || new Set(moves.map(({ parameter }) => parameter)).size > 1) {
    throw new Doubt("Which setting do you mean? Name it, as in “a bit brighter”.");
  }
  return actions;
}

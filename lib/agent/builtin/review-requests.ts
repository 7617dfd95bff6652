// Reads requests to judge the picture, to improve it, and to compare settings.
import type { Situation } from "../context";
import type { Message } from "./clauses";
import { subjectOf } from "./commands";
import { REQUEST_OPENING } from "./grammar";
import { type Action, Doubt } from "./intent";
import type { Focus } from "./memory";
import { phraseAction, plain, referTo } from "./phrasing";
import { readActions } from "./requests";
import { hasKeyword, readTerms, type Target, type Term, textOfTerm, type Vocabulary } from "./vocabulary";

/** `offers` are the requests that would pick each variant. */
export type ReviewRequest =
  | { kind: "review" | "improve" }
  | { kind: "compare"; step: string; variants: Record<string, unknown>[]; offers: string[] };

const PICTURE = "(?:(?:the|my|this|our) )?(?:final |finished )?(?:picture|image|result|photo|pic|shot)";
const IT = `(?:it|this|that|things|everything|${PICTURE})`;
const MORE = "(?:(?:a bit|a little|even|much|still|any) )?";

function wholly(...forms: string[]): RegExp {
  return new RegExp(
    `^(?:(?:now|just|so|and|then),? )*(?:${forms.join("|")})(?: (?:now|again|further|more|still|overall))?$`,
    "i",
  );
}

const IMPROVE = wholly(
  `(?:try (?:to|and) )?(?:make|get) ${IT} (?:to )?(?:look )?${MORE}(?:better|nicer|prettier|good|great|its best|as good as (?:possible|you can))`,
  `(?:try (?:to|and) )?(?:auto[- ]?)?(?:improve|enhance|optimi[sz]e|polish|perfect(?= ))(?: (?:on )?${IT})?(?: automatically)?`,
  `(?:fix|tune|touch up|clean up) ${PICTURE}`,
  `(?:review|check) and (?:improve|fix) ${IT}`,
  "do (?:better|your best|your magic)",
);
const REVIEW = wholly(
  `how (?:does|did) ${IT} (?:look|turn out|come out)`,
  `how(?:'s| is| good is) (?:${PICTURE}(?: quality| looking)?|it looking|the quality)`,
  `how good is ${IT}`,
  `(?:review|assess|judge|rate|critique|evaluate|measure|check|analy[sz]e) ${PICTURE}(?: quality)?`,
  "(?:review|assess|judge|rate|critique|evaluate)(?: it| this)?",
  `(?:is|does) ${IT} (?:look )?(?:any )?(?:good|fine|right|ready to (?:post|print|share))(?: enough)?`,
  `what do you think(?: (?:of|about) ${IT})?`,
  `(?:what(?:'s| is)|is (?:there )?anything) wrong with ${PICTURE}`,
  `(?:what|how) (?:can|could|would|should) (?:i|we|you|be) (?:do to )?(?:improved?(?: ${IT})?|make ${IT} better|better)`,
  "is there (?:still )?(?:a|any) (?:gradient|colou?r cast|cast|clipping|ringing)(?: left)?",
);
const COMPARE = /^compare\b|^(?:show|try|see)\b.*\b(?:side by side|vs|versus)\b|^\S+(?: \S+){0,3} (?:vs|versus)\b/i;
const COMPARE_WORDS =
  /^(?:compare|show|try|see)(?: me)?\b|\b(?:side by side|next to each other|each other|different|settings?|values?|variants?|between)\b/gi;
const WITH_AND_WITHOUT = /\b(?:with (?:and|vs|versus|or) without|on (?:and|vs|versus|or) off|before and after)\b/i;
const MOST_VARIANTS = 4;

function needValues(): Doubt {
  return new Doubt("Name two to four values of one setting, as in “compare the stretch at 0.1, 0.15 and 0.2”.");
}

function compareOnAndOff(terms: Term[], situation: Situation): ReviewRequest {
  const { modules, steps } = subjectOf(terms, situation);
  if (modules.length !== 1) throw new Doubt("Name one step, as in “compare with and without denoise”.");
  const name = steps.length === 1 ? referTo(steps[0], situation) : modules[0].title;
  const isPresent = situation.workflow.steps.some(({ module }) => module === modules[0].name);
  return {
    kind: "compare",
    step: steps.length === 1 ? steps[0].id : modules[0].name,
    variants: [{}, { disabled: true }],
    offers: isPresent ? [`Turn on ${name}`, `Turn off ${name}`] : [`Add ${name}`],
  };
}

/** Each value is read with the rest of the words as a request of its own, so all that can be set can be compared. */
function compareValues(terms: Term[], situation: Situation, focus?: Focus): ReviewRequest {
  const byNumber = terms.filter(({ number }) => number !== undefined);
  const isValue = (term: Term): boolean =>
    byNumber.length > 0 ? byNumber.includes(term) || term.choices[0]?.value === "auto" : term.choices.length > 0;
  const values = terms.filter(isValue);
  if (values.length < 2 || values.length > MOST_VARIANTS) throw needValues();
  const rest = terms.filter((term) => !isValue(term) && !hasKeyword([term], "and", "period"));
  const shared = [...new Map(rest.map((term) => [textOfTerm(term), term])).values()];
  // In "polynomial and spline", each value tells which setting the other belongs to.
  const isCommon = ({ parameter }: Target): boolean =>
    byNumber.length > 0 || values.every(({ choices }) => choices.some((choice) => choice.parameter === parameter));
  if (byNumber.length === 0 && !values[0].choices.some(isCommon)) throw needValues();
  const read = (value: Term): Action[] =>
    readActions([...shared, { ...value, choices: value.choices.filter(isCommon) }], situation, focus);
  const readings = values.map(read).map((actions) => {
    const [first] = actions;
    if (!first || !("settings" in first) || first.settings.length === 0) throw needValues();
    const { settings } = first;
    return {
      step: first.kind === "set" && actions.length === 1 ? first.step.id : settings[0].module.name,
      parameters: Object.fromEntries(settings.map(({ parameter, value }) => [parameter.name, value])),
      offer: actions.map((action) => phraseAction(action, situation)).join(" and "),
    };
  });
  if (new Set(readings.map(({ step }) => step)).size > 1) throw needValues();
  return {
    kind: "compare",
    step: readings[0].step,
    variants: readings.map(({ parameters }) => parameters),
    offers: readings.map(({ offer }) => offer),
  };
}

export function readReviewRequest(
  message: Message,
  vocabulary: Vocabulary,
  situation: Situation,
  focus?: Focus,
): ReviewRequest | undefined {
  const text = message.text.replace(REQUEST_OPENING, "");
  if (REVIEW.test(text) || (message.requests.length === 0 && REVIEW.test(message.question ?? "")))
    return { kind: "review" };
  const asked = message.requests.filter((clause) => !/^run(?: it)?$/i.test(clause));
  const isOrder = !message.question && !message.isHypothetical;
  if (isOrder && asked.length === 1 && IMPROVE.test(asked[0].replace(/^run(?: it)? and /i, ""))) {
    return { kind: message.forbidsRun ? "review" : "improve" };
  }
  if (isOrder && IMPROVE.test(text)) return { kind: "improve" };
  if (!COMPARE.test(text)) return undefined;
  const words = text
    .replace(WITH_AND_WITHOUT, " ")
    .replace(COMPARE_WORDS, " ")
    .replace(/\b(?:vs\.?|versus|against|or)(?= )|\/|,(?=\d*\.\d)/gi, " and ");
  const terms = readTerms(words, vocabulary);
  const unknown = terms.find((term) => term.unknown);
  if (unknown) throw new Doubt(`I do not know “${plain(textOfTerm(unknown))}”. ${needValues().message}`);
  return WITH_AND_WITHOUT.test(text) ? compareOnAndOff(terms, situation) : compareValues(terms, situation, focus);
}

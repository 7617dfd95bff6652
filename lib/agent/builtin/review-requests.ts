// Reads which settings are to be compared.
import type { Situation } from "../context";
import { subjectOf } from "./commands";
import { type Action, Doubt } from "./intent";
import type { Focus } from "./memory";
import { phraseAction, referTo } from "./phrasing";
import { readActions } from "./requests";
import type { Clause } from "./understanding/clause";
import { hasKeyword, type Target, type Term, textOfTerm } from "./vocabulary";

/** `offers` are the requests that would pick each variant. */
export type ReviewRequest =
  | { kind: "review" | "improve" }
  | { kind: "compare"; step: string; variants: Record<string, unknown>[]; offers: string[] };

const WITH_AND_WITHOUT = /\b(?:without|off|no|before)\b/;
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
    readActions([...shared, { ...value, choices: value.choices.filter(isCommon) }], situation, focus, "set");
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

export function readComparison({ text, terms }: Clause, situation: Situation, focus?: Focus): ReviewRequest {
  const hasValues = terms.filter(({ number, choices }) => number !== undefined || choices.length > 0).length > 1;
  const known = terms.filter(({ unknown, keyword }) => !unknown && keyword !== "instead" && keyword !== "by");
  return WITH_AND_WITHOUT.test(text) && !hasValues
    ? compareOnAndOff(known, situation)
    : compareValues(known, situation, focus);
}

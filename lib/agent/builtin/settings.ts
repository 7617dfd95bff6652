// Reads the parameter values that one clause asks for.
import type { ParameterInfo } from "../../modules/info";
import type { Step } from "../../workflow/schema";
import { Doubt, type Setting } from "./intent";
import { labelOf, phraseOptions, phraseSetting } from "./phrasing";
import { hasKeyword, likelyChoices, type Target, type Term, textOfTerm } from "./vocabulary";
import { stemsOf } from "./words";

/** A setting whose value may depend on what the step has now. */
export type Wish = Target & { valueFor(step: Step | undefined): Setting["value"] };

/** The share of its value by which "brighter" moves a number. */
const NUDGES = { slightly: 0.12, plain: 0.25, greatly: 0.5 };

function fixed(target: Target, value: Setting["value"]): Wish {
  return { module: target.module, parameter: target.parameter, valueFor: () => value };
}

function only<Found extends Target>(candidates: Found[], phrase: (candidate: Found) => string): Found {
  if (candidates.length === 1) return candidates[0];
  throw new Doubt("That fits more than one setting. Which do you mean?", candidates.map(phrase));
}

function numeric({ parameters }: Term): Target[] {
  return parameters.filter(({ parameter }) => parameter.kind === "number");
}

function askForValue(targets: Target[]): Doubt {
  const [{ parameter }] = targets;
  const range = parameter.kind === "number" ? ` It takes a number from ${parameter.min} to ${parameter.max}.` : "";
  return new Doubt(`What should ${labelOf(parameter)} be?${range}`, targets.flatMap(phraseOptions));
}

function presentNumber(parameter: ParameterInfo, step: Step | undefined): number {
  const value = step?.parameters[parameter.name] ?? parameter.default;
  const resolved = value === "auto" ? step?.decisions?.find((made) => made.parameter === parameter.name)?.value : value;
  if (typeof resolved === "number") return resolved;
  throw new Doubt(`The ${labelOf(parameter)} is chosen when the step runs. Run it first, or give a number.`, [
    "Run it",
  ]);
}

function moved(target: Target, sign: number, amountFrom: (present: number) => number): Wish {
  const { min = -Infinity, max = Infinity, integer } = target.parameter;
  function valueFor(step: Step | undefined): number {
    const present = presentNumber(target.parameter, step);
    const amount = amountFrom(present);
    const next = present + sign * (integer ? Math.max(1, Math.round(amount)) : amount);
    return Math.min(max, Math.max(min, integer ? next : Number(next.toPrecision(3))));
  }
  return { module: target.module, parameter: target.parameter, valueFor };
}

function nudged(target: Target, sign: number, terms: Term[]): Wish {
  const share = hasKeyword(terms, "slightly")
    ? NUDGES.slightly
    : NUDGES[hasKeyword(terms, "greatly") ? "greatly" : "plain"];
  const { min = 0, max = 1 } = target.parameter;
  return moved(target, sign, (present) => share * (Math.abs(present) || (max - min) / 2));
}

/** "Percentile" and "quality" are both a value and a parameter. With an amount, the parameter is meant. */
function readsAsParameter(term: Term, hasAmount: boolean): boolean {
  if (term.choices.length === 0) return term.parameters.length > 0;
  const isInLabel = ({ parameter }: Target): boolean =>
    term.words.every(({ stem }) => stemsOf(parameter.label).includes(stem));
  return hasAmount && numeric(term).some(isInLabel);
}

/** Takes out of `named` the term that names one of the candidates, and keeps only those candidates. */
function narrow<Found extends Target>(candidates: Found[], named: Term[]): Found[] | undefined {
  const namedBy = (term: Term): Found[] =>
    candidates.filter((found) => term.parameters.some(({ parameter }) => parameter === found.parameter));
  const index = named.findIndex((term) => namedBy(term).length > 0);
  return index < 0 ? undefined : namedBy(named.splice(index, 1)[0]);
}

/** In "make the rejection stricter", another parameter's name only tells the module. */
function narrowByModule<Found extends Target>(candidates: Found[], named: Term[]): Found[] {
  const [term] = named;
  const found = candidates.filter(({ module }) => term?.parameters.some((target) => target.module === module));
  if (found.length === 0 || term.parameters.some(({ parameter }) => parameter.kind !== "choice")) return candidates;
  named.shift();
  return found;
}

function readChoice(term: Term, named: Term[]): Wish {
  const narrowed = narrow(term.choices, named);
  const choice = only(narrowed ?? likelyChoices(term), (found) => phraseSetting(found));
  // A module's first parameter is its main one. The values of the others, such as "noise", are everyday words.
  if (narrowed || choice.parameter === choice.module.parameters[0]) return fixed(choice, choice.value);
  throw new Doubt(`Do you mean the ${labelOf(choice.parameter)} of ${choice.module.title}?`, [phraseSetting(choice)]);
}

function readNumber(term: Term, terms: Term[], named: Term[], sign: number): Wish {
  const at = terms.indexOf(term);
  const number = term.number ?? 0;
  const index = named.findIndex((other) => numeric(other).length > 0);
  // In "sigma clipping at 2.5", the value's own words name the parameter.
  const implied = terms.flatMap(({ choices, words }) =>
    choices.flatMap(({ module }) =>
      module.parameters
        .filter(({ kind, name }) => kind === "number" && words.some(({ text }) => text === name))
        .map((parameter) => ({ module, parameter })),
    ),
  );
  const candidates = index < 0 ? implied : numeric(named.splice(index, 1)[0]);
  if (candidates.length === 0) throw new Doubt(`Which setting should be ${number}?`);
  const target = only(candidates, (found) => phraseSetting({ ...found, value: number }));
  const { unit, max = Infinity } = target.parameter;
  const isPercent = terms[at + 1]?.keyword === "percent" && unit !== "%";
  if (terms[at - 1]?.keyword === "by") {
    if (sign === 0) throw askForValue([target]);
    return moved(target, sign, (present) => (isPercent ? Math.abs(present * number) / 100 : number));
  }
  if (sign !== 0 && textOfTerm(terms[at - 1] ?? term) !== "to") {
    if (isPercent) throw askForValue([target]);
    // "One more pass" and "lower sigma 2" read differently, and neither says "to" or "by".
    throw new Doubt(`Should ${labelOf(target.parameter)} become ${number}?`, [
      phraseSetting({ ...target, value: number }),
    ]);
  }
  return fixed(target, isPercent && max <= 1 ? number / 100 : number);
}

/** A parameter that was named with no value of its own. */
function readBare(term: Term, terms: Term[], sign: number): Wish {
  const pick = (targets: Target[], value: Setting["value"]): Wish =>
    fixed(
      only(targets, (target) => phraseSetting({ ...target, value })),
      value,
    );
  if (hasKeyword(terms, "reset")) return pick(term.parameters, null);
  if (sign !== 0 && numeric(term).length === 1) return nudged(numeric(term)[0], sign, terms);
  const switches = term.parameters.filter(({ parameter }) => parameter.kind === "boolean");
  const withNone = term.parameters.filter(({ parameter }) => parameter.choices?.none);
  if (hasKeyword(terms, "off")) {
    if (switches.length + withNone.length > 0)
      return switches.length > 0 ? pick(switches, false) : pick(withNone, "none");
  } else if (switches.length > 0 && sign === 0) {
    // A switch's label begins with its verb, as in "Write aligned frames".
    const isOrder = stemsOf(switches[0].parameter.label)[0] === term.words[0].stem;
    if (isOrder || hasKeyword(terms, "on")) return pick(switches, true);
  }
  throw askForValue(term.parameters);
}

/** Drops the unit from "star threshold 4 sigma", where it is no parameter. */
function withoutUnits(named: Term[], terms: Term[]): Term[] {
  const isUnit = (term: Term): boolean =>
    textOfTerm(term) === "sigma" && terms[terms.indexOf(term) - 1]?.number !== undefined;
  const hasOwner = named.some(
    (term) => !isUnit(term) && term.parameters.some(({ parameter }) => parameter.unit === "σ"),
  );
  return hasOwner ? named.filter((term) => !isUnit(term)) : named;
}

export function readWishes(terms: Term[]): Wish[] {
  const directions = terms.filter((term) => term.directions.length > 0);
  // The "up" of "brighten it up" adds nothing.
  const verbs = directions.length > 0 ? terms.filter((term) => !/^(up|down)$/.test(textOfTerm(term))) : terms;
  const sign = Number(hasKeyword(verbs, "up")) - Number(hasKeyword(verbs, "down"));
  const numbers = terms.filter(({ number }) => number !== undefined);
  const parameterTerms = terms.filter((term) => readsAsParameter(term, numbers.length > 0 || sign !== 0));
  const named = withoutUnits(parameterTerms, terms);
  const choices = terms.filter((term) => term.choices.length > 0 && !parameterTerms.includes(term));

  const [value] = [...choices, ...directions];
  if (value && (hasKeyword(terms, "off") || (sign !== 0 && numbers.length === 0))) {
    throw new Doubt("What would you like in its place?", value.choices.flatMap(phraseOptions));
  }
  const wishes = [
    ...choices.map((term) => readChoice(term, named)),
    ...numbers.map((term) => readNumber(term, terms, named, sign)),
    ...directions.map((term) => {
      const phrase = ({ module }: Target): string => `Make ${module.title} ${textOfTerm(term)}`;
      const direction = only(narrow(term.directions, named) ?? narrowByModule(term.directions, named), phrase);
      return nudged(direction, direction.sign, terms);
    }),
  ];
  return [...wishes, ...named.map((term) => readBare(term, terms, sign))];
}

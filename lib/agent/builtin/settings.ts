// Reads the parameter values that one clause asks for.
import type { Step } from "../../workflow/schema";
import { nudgedValue, presentNumber, withinRange } from "./amounts";
import { Doubt, type Setting } from "./intent";
import { labelOf, phraseOptions, phraseSetting } from "./phrasing";
import { hasKeyword, likelyChoices, type Target, type Term, textOfTerm } from "./vocabulary";
import { stemsOf } from "./words";

/** A setting whose value may depend on what the step has now. `sign` is there when it does. */
export type Wish = Target & { sign?: number; valueFor(step: Step | undefined): Setting["value"] };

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
  const [{ module, parameter }] = targets;
  const range = parameter.kind === "number" ? ` It takes a number from ${parameter.min} to ${parameter.max}.` : "";
  return new Doubt(
    `What should ${labelOf(parameter)} be?${range}`,
    targets.flatMap(phraseOptions),
    targets.length === 1 ? { module: module.name, parameter: parameter.name, steps: [] } : undefined,
  );
}

function moved({ module, parameter }: Target, sign: number, next: (present: number) => number): Wish {
  function valueFor(step: Step | undefined): Setting["value"] {
    const present = presentNumber(parameter, step);
    if (present !== undefined) return withinRange(parameter, next(present));
    // A new step measures its own amount.
    if (!step) return null;
    throw new Doubt(
      `The ${labelOf(parameter)} is chosen when the step runs. Run it first, or give a number.`,
      ["Run it"],
      { module: module.name, parameter: parameter.name, steps: [] },
    );
  }
  return { module, parameter, sign, valueFor };
}

function movedBy(target: Target, sign: number, term: Term, terms: Term[]): Wish {
  const { number = 0 } = term;
  const isShare = terms[terms.indexOf(term) + 1]?.keyword === "percent" && target.parameter.unit !== "%";
  return moved(target, sign, (present) => present + sign * (isShare ? Math.abs(present * number) / 100 : number));
}

function nudged(target: Target, sign: number, terms: Term[]): Wish {
  if (hasKeyword(terms, "double", "halve")) {
    return moved(target, sign, (present) => present * 2 ** sign);
  }
  const degree = hasKeyword(terms, "slightly") ? "slightly" : hasKeyword(terms, "greatly") ? "greatly" : "plain";
  return moved(target, sign, (present) => nudgedValue(target.parameter, present, sign, degree));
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
  // A module's first parameter is its main one. Some values of the others, such as "noise", are everyday words.
  const isOwnWord = !/^(noise|quality|none|auto|equal|local|offset|sharpness|other|moon|free)$/.test(textOfTerm(term));
  if (narrowed || isOwnWord || choice.parameter === choice.module.parameters[0]) return fixed(choice, choice.value);
  throw new Doubt(`Do you mean the ${labelOf(choice.parameter)} of ${choice.module.title}?`, [phraseSetting(choice)]);
}

function readNumber(term: Term, terms: Term[], named: Term[], sign: number): Wish {
  const at = terms.indexOf(term);
  const number = term.number ?? 0;
  // A number belongs to the nearest setting before it, or else to the first after it.
  const preceding = named.findLastIndex((other) => numeric(other).length > 0 && terms.indexOf(other) < at);
  const leads = !terms
    .slice(
      0,
      terms.findIndex((other) => other.number !== undefined),
    )
    .some((other) => numeric(other).length > 0 && other.choices.length === 0);
  const index = preceding >= 0 && !leads ? preceding : named.findIndex((other) => numeric(other).length > 0);
  // In "sigma clipping at 2.5", the value's own words name the parameter.
  const implied = terms.flatMap(({ choices, words }) =>
    choices.flatMap(({ module }) =>
      module.parameters
        .filter(({ kind, name }) => kind === "number" && words.some(({ text }) => text === name))
        .map((parameter) => ({ module, parameter })),
    ),
  );
  const isImplied =
    implied.length > 0 &&
    preceding < 0 &&
    terms.filter((other) => other.number !== undefined).length >
      named.filter((other) => numeric(other).length > 0).length &&
    term === terms.find((other) => other.number !== undefined);
  const candidates = index < 0 || isImplied ? implied : numeric(named.splice(index, 1)[0]);
  if (candidates.length === 0) throw new Doubt(`Which setting should be ${number}?`);
  const target = only(candidates, (found) => phraseSetting({ ...found, value: number }));
  const { unit, max = Infinity } = target.parameter;
  const isPercent = terms[at + 1]?.keyword === "percent" && unit !== "%";
  if (terms[at - 1]?.keyword === "by" || /^(more|fewer|less)$/.test(textOfTerm(terms[at + 1] ?? term))) {
    const way = { more: 1, fewer: -1, less: -1 }[textOfTerm(terms[at + 1] ?? term)] ?? sign;
    if (way === 0) throw askForValue([target]);
    return movedBy(target, way, term, terms);
  }
  // "Raise it 10%" says neither "to" nor "by".
  if (sign !== 0 && isPercent && !/^(to|at)$/.test(textOfTerm(terms[at - 1] ?? term)))
    return movedBy(target, sign, term, terms);
  // "Denoise 50" is half of an amount that ends at 1.
  const value = (isPercent && max <= 4) || (max === 1 && number >= 10) ? number / 100 : number;
  if (value < (target.parameter.min ?? -Infinity) || value > max) throw askForValue([target]);
  return fixed(target, value);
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
    if (hasKeyword(terms, "on", "add", "set")) return pick(switches, true);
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

/** The last word of "star detection threshold" is part of that name, not a second setting. */
function endsName(term: Term, previous: Term | undefined): boolean {
  const isInLabel = ({ parameter }: Target): boolean =>
    term.words.every(({ stem }) => stemsOf(parameter.label).includes(stem));
  return previous?.choices.length === 0 && previous.parameters.some(isInLabel);
}

export function readWishes(terms: Term[]): Wish[] {
  const directions = terms.filter((term) => term.directions.length > 0);
  const said = Number(hasKeyword(terms, "up")) - Number(hasKeyword(terms, "down"));
  const sign = said || Number(hasKeyword(terms, "double")) - Number(hasKeyword(terms, "halve"));
  const numbers = terms.filter(({ number }) => number !== undefined);
  const parameterTerms = terms.filter((term) => readsAsParameter(term, numbers.length > 0 || sign !== 0));
  const named = withoutUnits(parameterTerms, terms).filter((term) => !endsName(term, terms[terms.indexOf(term) - 1]));
  const choices = terms.filter((term) => term.choices.length > 0 && !parameterTerms.includes(term));

  if (choices.length > 0 && hasKeyword(terms, "off") && !terms.some(({ modules }) => modules.length > 0))
    throw new Doubt("What would you like in its place?", choices[0].choices.flatMap(phraseOptions));
  if (
    hasKeyword(terms, "off") &&
    terms.some(({ modules }) => modules.length > 0) &&
    named.every((term) =>
      term.parameters.every(({ parameter }) => parameter.kind !== "boolean" && !parameter.choices?.none),
    )
  )
    return [];
  // The number in "10% brighter" and "darker by 0.02" belongs to the direction.
  const isAmount =
    directions.length === 1 &&
    numbers.length === 1 &&
    hasKeyword(terms, "by", "percent") &&
    !terms.some((term) => textOfTerm(term) === "to");
  const amount = isAmount ? numbers.pop() : undefined;
  const wishes = [
    ...(sign !== 0 && numbers.length === 0 ? [] : choices).map((term) => readChoice(term, named)),
    ...numbers.map((term) => readNumber(term, terms, named, sign)),
    ...directions.map((term) => {
      const phrase = ({ module }: Target): string => `Make ${module.title} ${textOfTerm(term)}`;
      const direction = only(narrow(term.directions, named) ?? narrowByModule(term.directions, named), phrase);
      return amount ? movedBy(direction, direction.sign, amount, terms) : nudged(direction, direction.sign, terms);
    }),
  ];
  // In "sigma clipping as the rejection method", a setting is named twice.
  const others = named.filter(
    (term) => !term.parameters.some(({ parameter }) => wishes.some((wish) => wish.parameter === parameter)),
  );
  // Beside a setting that has its value, a word that happens to name another asks for nothing.
  const bare = wishes.length > 0 ? [] : others.toSorted((a, b) => b.words.length - a.words.length).slice(0, 1);
  return [...wishes, ...bare.map((term) => readBare(term, terms, numbers.length > 0 ? 0 : sign))];
}

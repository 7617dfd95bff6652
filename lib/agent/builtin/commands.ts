// Reads what one clause asks to be done.
import type { ModuleInfo } from "../../modules/info";
import type { Step } from "../../workflow/schema";
import type { Situation } from "../context";
import { type Action, Doubt, type Setting } from "./intent";
import { phraseAction, phraseOptions, plain } from "./phrasing";
import { readWishes, type Wish } from "./settings";
import { hasKeyword, type Target, type Term, textOfTerm } from "./vocabulary";

/** The modules that some terms name, and the steps where they name single ones. */
export type Subject = { modules: ModuleInfo[]; steps: Step[] };

export function subjectOf(terms: Term[], { modules }: Situation): Subject {
  const steps = terms.flatMap((term) => term.steps);
  const ofSteps = modules.filter(({ name }) => steps.some(({ module }) => module === name));
  return { steps, modules: [...new Set([...terms.flatMap((term) => term.modules), ...ofSteps])] };
}

export function stepsOf(module: ModuleInfo, subject: Subject, { workflow }: Situation): Step[] {
  const named = subject.steps.filter((step) => step.module === module.name);
  return named.length > 0 ? named : workflow.steps.filter((step) => step.module === module.name);
}

function noSuchStep({ title }: ModuleInfo): Doubt {
  return new Doubt(`The workflow has no ${title} step.`, [`Add ${title}`]);
}

/** One step for each module named. `phrase` words the choice where a module has several. */
function singleSteps(terms: Term[], situation: Situation, phrase: (step: Step) => string): Step[] {
  const subject = subjectOf(terms, situation);
  return subject.modules.map((module) => {
    const steps = stepsOf(module, subject, situation);
    if (steps.length === 0) throw noSuchStep(module);
    if (steps.length === 1) return steps[0];
    throw new Doubt(
      `Which one: ${steps.map(({ id, name }) => `${plain(name)} (${id})`).join(" or ")}?`,
      steps.map(phrase),
    );
  });
}

/** Keeps the meanings that belong to `modules`. A term with none there is kept whole, unless `isStrict`. */
function within(term: Term, modules: ModuleInfo[], isStrict: boolean): Term {
  const keep = <Found extends Target>(found: Found[]): Found[] =>
    found.filter(({ module }) => modules.includes(module));
  const count = (of: Term): number => of.parameters.length + of.choices.length + of.directions.length;
  const kept = {
    ...term,
    parameters: keep(term.parameters),
    choices: keep(term.choices),
    directions: keep(term.directions),
  };
  if (count(kept) > 0 || count(term) === 0) return kept;
  if (!isStrict || textOfTerm(term) === "sigma") return term;
  throw new Doubt(`${modules.map(({ title }) => title).join(" and ")} has no setting for “${textOfTerm(term)}”.`);
}

/** A word that is both a module and a parameter is the parameter where the clause gives it an amount. */
function settleModuleWords(terms: Term[]): Term[] {
  const hasAmount =
    hasKeyword(terms, "up", "down") || terms.some((term) => term.number !== undefined || term.directions.length > 0);
  return terms.map((term) => {
    if (term.modules.length === 0) return term;
    return hasAmount && term.parameters.length > 0
      ? { ...term, modules: [] }
      : { ...term, parameters: [], choices: [] };
  });
}

function settle(wishes: Wish[], step: Step | undefined): Setting[] {
  return wishes.map(({ module, parameter, valueFor }) => ({ module, parameter, value: valueFor(step) }));
}

function grant(wishes: Wish[], subject: Subject, situation: Situation): Action[] {
  return [...new Set(wishes.map(({ module }) => module))].flatMap((module): Action[] => {
    const own = wishes.filter((wish) => wish.module === module);
    const steps = stepsOf(module, subject, situation);
    if (steps.length > 0) return steps.map((step) => ({ kind: "set", step, settings: settle(own, step) }));
    if (subject.modules.includes(module)) return [{ kind: "add", module, settings: settle(own, undefined) }];
    throw noSuchStep(module);
  });
}

function readAddition(terms: Term[], wishes: Wish[], situation: Situation): Action[] {
  const cut = terms.findIndex(({ keyword }) => keyword === "after");
  const [before, place] = cut < 0 ? [terms, []] : [terms.slice(0, cut), terms.slice(cut)];
  const { modules } = subjectOf(before, situation);
  const [after] = singleSteps(place, situation, ({ id }) => `Add ${modules[0]?.title} after ${id}`);
  if (modules.length !== 1 || (cut >= 0 && !after)) {
    throw new Doubt(
      "Which step should I add?",
      situation.modules.map(({ title }) => `Add ${title}`),
    );
  }
  const [module] = modules;
  if (situation.workflow.steps.some((step) => step.module === module.name) && !hasKeyword(terms, "another")) {
    throw new Doubt(`The workflow already has a ${module.title} step.`, [`Add another ${module.title}`]);
  }
  return [{ kind: "add", module, after, settings: settle(wishes, undefined) }];
}

function readStepOrder(kind: "remove" | "enable" | "disable", terms: Term[], situation: Situation): Action[] {
  const phrase = (step: Step): string => phraseAction({ kind, step }, situation);
  const steps = singleSteps(terms, situation, phrase);
  if (steps.length !== 1) throw new Doubt("Which step do you mean?", situation.workflow.steps.map(phrase));
  return [{ kind, step: steps[0] }];
}

function readRun(terms: Term[], situation: Situation): Action {
  if (!hasKeyword(terms, "from")) return { kind: "run" };
  return { kind: "run", from: singleSteps(terms, situation, ({ id }) => `Run from ${id}`).at(0) };
}

function offersFor(module: ModuleInfo, subject: Subject, situation: Situation): Doubt {
  if (stepsOf(module, subject, situation).length === 0) return noSuchStep(module);
  const options = module.parameters.slice(0, 1).flatMap((parameter) => phraseOptions({ module, parameter }));
  return new Doubt(`What should I do with ${module.title}?`, ["Run it", `Explain ${module.title}`, ...options]);
}

/** `earlier` is what the message has named so far, as in "stack with median, and weight by noise". */
export function readCommand(clause: Term[], earlier: Subject, situation: Situation): Action[] {
  const settled = settleModuleWords(clause);
  const named = subjectOf(settled, situation);
  const fitsEarlier = settled.every((term) => {
    const targets = [...term.parameters, ...term.choices, ...term.directions];
    return targets.length === 0 || targets.some(({ module }) => earlier.modules.includes(module));
  });
  const subject = named.modules.length === 0 && fitsEarlier ? earlier : named;
  const inUse = situation.modules.filter(({ name }) => situation.workflow.steps.some(({ module }) => module === name));
  const terms = settled.map((term) => within(within(term, subject.modules, named.modules.length > 0), inUse, false));

  if (hasKeyword(terms, "remove")) {
    // "Remove the hot pixels" asks for their repair, not for its end, so only a step is ever removed.
    const other = terms.find((term) => !term.keyword && term.modules.length + term.steps.length === 0);
    if (other || hasKeyword(terms, "from", "after", "add")) {
      const options = [...(other?.parameters ?? []), ...(other?.choices ?? [])].flatMap(phraseOptions);
      throw new Doubt("I can remove a whole step, or change a setting. Which would you like?", options);
    }
    return readStepOrder("remove", terms, situation);
  }
  const wishes = readWishes(terms);
  const isRun = hasKeyword(terms, "run") || (hasKeyword(terms, "go") && wishes.length === 0);
  const run = isRun ? [readRun(terms, situation)] : [];
  const isNew = hasKeyword(terms, "another") || (hasKeyword(terms, "add") && wishes.length === 0);
  if (hasKeyword(terms, "add") && (isNew || hasKeyword(terms, "after")))
    return [...readAddition(terms, wishes, situation), ...run];
  if (hasKeyword(terms, "another", "after")) throw new Doubt("I am not sure which step you mean, or where.");
  if (wishes.length > 0) return [...grant(wishes, subject, situation), ...run];
  if (hasKeyword(terms, "off")) return [...readStepOrder("disable", terms, situation), ...run];
  if (isRun) return run;
  if (hasKeyword(terms, "on")) return readStepOrder("enable", terms, situation);
  if (named.modules.length > 0) throw offersFor(named.modules[0], named, situation);
  if (terms.every(({ keyword }) => keyword === "filler")) return [];
  throw new Doubt("Which setting should I change?");
}

// Reads what one clause asks to be done.
import type { ModuleInfo } from "../../modules/info";
import type { Step } from "../../workflow/schema";
import type { Situation } from "../context";
import { branchOf } from "./branches";
import { mainAmount } from "./derived-words";
import { type Action, Doubt, type Setting } from "./intent";
import { phraseAction, phraseOptions, plain, referTo } from "./phrasing";
import { readFringeCure } from "./planets";
import { readWishes, type Wish } from "./settings";
import { blankTerm, hasKeyword, type Target, type Term, textOfTerm } from "./vocabulary";

/** The modules that some terms name, and the steps where they name single ones. */
export type Subject = { modules: ModuleInfo[]; steps: Step[] };

/** The branches that a clause is confined to, and whether it is the only clause. */
type Place = { branches: string[]; isAlone: boolean };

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
function singleSteps(
  terms: Term[],
  situation: Situation,
  phrase: (step: Step) => string,
  takesAll: boolean = false,
): Step[] {
  const subject = subjectOf(terms, situation);
  return subject.modules.flatMap((module) => {
    const steps = stepsOf(module, subject, situation);
    if (steps.length === 0) throw noSuchStep(module);
    if (steps.length === 1 || takesAll) return steps;
    throw new Doubt(
      `Which one: ${steps.map((step) => plain(referTo(step, situation))).join(" or ")}?`,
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
    hasKeyword(terms, "up", "down", "double", "halve") ||
    terms.some((term) => term.number !== undefined || term.directions.length > 0);
  return terms.map((term) => {
    if (term.modules.length === 0) return term;
    return hasAmount && term.parameters.some(({ parameter }) => parameter.kind === "number")
      ? { ...term, modules: [] }
      : { ...term, parameters: [], choices: [] };
  });
}

function settle(wishes: Wish[], step: Step | undefined): Setting[] {
  return wishes
    .map(({ module, parameter, sign, valueFor }) => ({
      module,
      parameter,
      value: valueFor(step),
      isRelative: sign !== undefined,
    }))
    .filter(({ value }) => step || value !== null);
}

/** Left to itself a new step joins every branch, so one for a single branch is told its place. */
function additions(
  module: ModuleInfo,
  settings: Setting[],
  { workflow, modules }: Situation,
  { branches }: Place,
): Action[] {
  if (branches.length === 0) return [{ kind: "add", module, settings }];
  const isEarlier = (step: Step): boolean =>
    (modules.find(({ name }) => name === step.module)?.position ?? Infinity) <= module.position;
  return branches.map((branch) => {
    const after = workflow.steps.findLast((step) => branchOf(step) === branch && isEarlier(step));
    if (!after) throw new Doubt(`I do not know where ${module.title} would go for ${plain(branch)}.`);
    return { kind: "add", module, settings, after };
  });
}

function grant(wishes: Wish[], subject: Subject, situation: Situation, place: Place): Action[] {
  return [...new Set(wishes.map(({ module }) => module))].flatMap((module): Action[] => {
    const own = wishes.filter((wish) => wish.module === module);
    const steps = stepsOf(module, subject, situation);
    if (steps.length > 0) return steps.map((step) => ({ kind: "set", step, settings: settle(own, step) }));
    // The step may well serve this branch from further down, after the branches have merged.
    if (place.branches.length > 0) {
      const [branch] = place.branches.map(plain);
      throw new Doubt(`${branch} has no ${module.title} step of its own.`, [`Add ${module.title} for ${branch}`]);
    }
    // Less of what is not there is no reason to add it, unless the setting goes both ways from 0.
    const isLess = ({ sign = 0, parameter: { min = 0, default: initial } }: Wish): boolean =>
      sign < 0 && !(min < 0 && initial === 0);
    if (own.some((wish) => isLess(wish) || (!wish.sign && !wish.valueFor(undefined)))) throw noSuchStep(module);
    return additions(module, settle(own, undefined), situation, place);
  });
}

/** The terms before "after X" or "before X", and the step to follow. */
function readPosition(
  terms: Term[],
  situation: Situation,
  phrase: (place: string) => string,
): { head: Term[]; after?: Step; anchor?: Step } {
  const cut = terms.findIndex((term) => hasKeyword([term], "after", "before"));
  if (cut < 0) return { head: terms };
  const side = terms[cut].keyword;
  const [anchor] = singleSteps(terms.slice(cut), situation, (step) => phrase(`${side} ${referTo(step, situation)}`));
  if (!anchor) throw new Doubt(`I am not sure which step it should go ${side}.`);
  const line = situation.workflow.steps.filter((step) => branchOf(step) === branchOf(anchor));
  return { head: terms.slice(0, cut), anchor, after: side === "after" ? anchor : line[line.indexOf(anchor) - 1] };
}

function readMove(terms: Term[], situation: Situation): Action[] {
  const title = subjectOf(terms, situation).modules[0]?.title;
  const { head, after, anchor } = readPosition(terms, situation, (place) => `Move ${title} ${place}`);
  const { modules, steps } = subjectOf(head, situation);
  if (!anchor || modules.length !== 1)
    throw new Doubt("Tell me the step and its place, as in “move the stretch after the stack”.");
  const found = stepsOf(modules[0], { modules, steps }, situation).filter(
    (step) => branchOf(step) === branchOf(anchor),
  );
  if (found.length === 0) return [{ kind: "add", module: modules[0], settings: [], after }];
  if (found.length > 1)
    throw new Doubt(
      "Which one?",
      found.map((step) => phraseAction({ kind: "move", step, after }, situation)),
    );
  if (found[0] === after) throw new Doubt(`${plain(after.name)} is there already.`);
  return [{ kind: "move", step: found[0], after }];
}

function readAddition(terms: Term[], wishes: Wish[], situation: Situation, place: Place): Action[] {
  const title = subjectOf(terms, situation).modules[0]?.title;
  const { head, after } = readPosition(terms, situation, (where) => `Add ${title} ${where}`);
  const { modules } = subjectOf(head, situation);
  if (modules.length !== 1) {
    throw new Doubt(
      "Which step should I add?",
      situation.modules.map(({ title }) => `Add ${title}`),
    );
  }
  const [module] = modules;
  const present = situation.workflow.steps.filter(
    (step) => step.module === module.name && (!after || branchOf(step) === branchOf(after)),
  );
  if (present.length > 0 && !hasKeyword(terms, "another")) {
    if (present.every(({ disabled }) => disabled)) return present.map((step) => ({ kind: "enable", step }));
    throw new Doubt(`The workflow already has a ${module.title} step.`, [`Add another ${module.title}`]);
  }
  const settings = settle(wishes, undefined);
  return after ? [{ kind: "add", module, after, settings }] : additions(module, settings, situation, place);
}

function readStepOrder(
  kind: "remove" | "enable" | "disable",
  terms: Term[],
  situation: Situation,
  place: Place,
): Action[] {
  const phrase = (step: Step): string => phraseAction({ kind, step }, situation);
  const steps = singleSteps(terms, situation, phrase, hasKeyword(terms, "every") || place.branches.length > 1);
  if (new Set(steps.map(({ module }) => module)).size !== 1)
    throw new Doubt("Which step do you mean?", situation.workflow.steps.map(phrase));
  return steps.map((step) => ({ kind, step }));
}

function readRun(terms: Term[], situation: Situation): Action {
  if (!hasKeyword(terms, "from")) return { kind: "run" };
  return { kind: "run", from: singleSteps(terms, situation, ({ id }) => `Run from ${id}`).at(0) };
}

function offersFor(module: ModuleInfo): Doubt {
  const options = module.parameters.slice(0, 1).flatMap((parameter) => phraseOptions({ module, parameter }));
  return new Doubt(`What should I do with ${module.title}?`, ["Run it", `Explain ${module.title}`, ...options], {
    module: module.name,
    steps: [],
  });
}

/** Spells out what a clause leaves unsaid: the setting behind "more denoising" or "less noise", and the sense of "drop". */
function spelledOut(clause: Term[], situation: Situation): Term[] {
  const isPresent = (module: ModuleInfo): boolean =>
    situation.workflow.steps.some((step) => step.module === module.name);
  const hasNumber = clause.some(({ number }) => number !== undefined);
  const isAboutStep =
    hasKeyword(clause, "add", "remove", "move", "on", "off", "after", "before", "up", "down", "reset") || hasNumber;
  const terms = clause.flatMap((term): Term[] => {
    if (textOfTerm(term) === "drop" && (hasNumber || hasKeyword(clause, "slightly")))
      return [{ ...term, keyword: "down" }];
    if (term.cures.length === 0 || term.directions.length > 0) return [term];
    // "Reduce stars" is one module's own name, though it would also fit "star removal".
    const own = term.cures.filter((module) => term.modules.includes(module));
    const cures = own.length > 0 ? own : term.cures;
    if (cures.length > 1)
      throw new Doubt(
        "Which step should do that?",
        cures.map(({ title }) => `Add ${title}`),
      );
    const named = { ...blankTerm(textOfTerm(term)), modules: cures };
    const isMore = !isAboutStep && isPresent(cures[0]) && mainAmount(cures[0]);
    return isMore ? [named, { ...blankTerm("more"), keyword: "up" }] : [named];
  });
  const { modules } = subjectOf(terms, situation);
  const parameter = modules.length === 1 ? mainAmount(modules[0]) : undefined;
  const hasSetting = terms.some((term) => term.parameters.length + term.choices.length + term.directions.length > 0);
  const hasAmount = hasNumber || hasKeyword(terms, "up", "down", "double", "halve");
  if (!parameter || hasSetting || !hasAmount || hasKeyword(terms, "move", "remove")) return terms;
  return [{ ...blankTerm(parameter.name), parameters: [{ module: modules[0], parameter }] }, ...terms];
}

function readReset({ modules, steps }: Subject, situation: Situation): Action[] {
  return modules.flatMap((module) =>
    stepsOf(module, { modules, steps }, situation).map((step): Action => {
      const changed = module.parameters.filter(({ name, kind }) => name in step.parameters && kind !== "frames");
      if (changed.length === 0) throw new Doubt(`${plain(step.name)} has its default settings.`);
      return { kind: "set", step, settings: changed.map((parameter) => ({ module, parameter, value: null })) };
    }),
  );
}

/** `earlier` is what the message has named so far, as in "stack with median, and weight by noise". */
export function readCommand(clause: Term[], earlier: Subject, situation: Situation, place: Place): Action[] {
  const cure = readFringeCure(clause, situation);
  if (cure) return cure;
  const settled = settleModuleWords(spelledOut(clause, situation));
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
    if (other || hasKeyword(terms, "from", "after", "before", "add")) {
      const options = [...(other?.parameters ?? []), ...(other?.choices ?? [])].flatMap(phraseOptions);
      throw new Doubt("I can remove a whole step, or change a setting. Which would you like?", options);
    }
    return readStepOrder("remove", terms, situation, place);
  }
  const isPlaced = hasKeyword(terms, "after", "before");
  if (hasKeyword(terms, "move") || (isPlaced && !hasKeyword(terms, "add", "off", "run")))
    return readMove(terms, situation);
  const wishes = readWishes(terms);
  const isRun = hasKeyword(terms, "run") || (hasKeyword(terms, "go") && wishes.length === 0);
  const run = isRun ? [readRun(terms, situation)] : [];
  const isNew = hasKeyword(terms, "another") || (hasKeyword(terms, "add") && wishes.length === 0);
  if (hasKeyword(terms, "add") && (isNew || isPlaced))
    return [...readAddition(terms, wishes, situation, place), ...run];
  if (isPlaced || hasKeyword(terms, "another")) throw new Doubt("I am not sure which step you mean, or where.");
  if (wishes.length > 0) return [...grant(wishes, subject, situation, place), ...run];
  if (hasKeyword(terms, "off")) return [...readStepOrder("disable", terms, situation, place), ...run];
  if (isRun) return run;
  if (hasKeyword(terms, "on")) return readStepOrder("enable", terms, situation, place);
  if (named.modules.length > 0) {
    const [module] = named.modules;
    const isAbsent = stepsOf(module, named, situation).length === 0;
    if (isAbsent && hasKeyword(terms, "down", "halve", "reset")) throw noSuchStep(module);
    if (isAbsent)
      return named.modules
        .filter((other) => !inUse.includes(other))
        .flatMap((other) => additions(other, [], situation, place));
    if (hasKeyword(terms, "reset")) return readReset(named, situation);
    // The "stack" of "stack without alignment" only sets the scene.
    if (!place.isAlone && !hasKeyword(terms, "up", "down")) return [];
    if (
      module.inputs[0]?.holds === "frames" &&
      terms.some((term) => /^(it|them|frames|subs|lights|everything)$/.test(textOfTerm(term)))
    )
      return [{ kind: "run" }];
    throw offersFor(module);
  }
  if (terms.every((term) => hasKeyword([term], "filler", "every"))) return [];
  throw new Doubt("Which setting should I change?");
}

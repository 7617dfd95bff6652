// Reads what one clause asks to be done.
import type { ModuleInfo } from "../../modules/info";
import type { Step } from "../../workflow/schema";
import type { Situation } from "../context";
import { branchOf } from "./branches";
import { mainAmount } from "./derived-words";
import { type Action, Doubt, type Setting } from "./intent";
import { phraseAction, phraseOptions, plain, referTo } from "./phrasing";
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

/** Keeps the meanings that belong to `modules`. A term with none there is kept whole, or with `isStrict` means nothing. */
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
  return kept;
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
  // The "stack" of "stack without alignment" only sets the scene.
  const cut = terms.findIndex((term) => /^(without|no|skip|skipping)$/.test(textOfTerm(term)));
  const named = cut > 0 && subjectOf(terms.slice(cut), situation).modules.length > 0 ? terms.slice(cut) : terms;
  const steps = singleSteps(named, situation, phrase, hasKeyword(terms, "every") || place.branches.length > 1);
  if (new Set(steps.map(({ module }) => module)).size !== 1)
    throw new Doubt("Which step do you mean?", steps.map(phrase));
  return steps.map((step) => ({ kind, step }));
}

export function readRun(terms: Term[], situation: Situation): Action {
  if (!hasKeyword(terms, "from", "after")) return { kind: "run" };
  return { kind: "run", from: singleSteps(terms, situation, ({ id }) => `Run from ${id}`).at(0) };
}

function offersFor(module: ModuleInfo): Doubt {
  const options = module.parameters.slice(0, 1).flatMap((parameter) => phraseOptions({ module, parameter }));
  return new Doubt(`What should I do with ${module.title}?`, ["Run it", `Explain ${module.title}`, ...options], {
    module: module.name,
    steps: [],
  });
}

/** Spells out what a clause leaves unsaid: the setting behind "more denoising" or "less noise". */
function spelledOut(clause: Term[], situation: Situation): Term[] {
  const isPresent = (module: ModuleInfo): boolean =>
    situation.workflow.steps.some((step) => step.module === module.name);
  const hasNumber = clause.some(({ number }) => number !== undefined);
  const isAboutStep = hasKeyword(clause, "move", "on", "after", "before", "reset") || hasNumber;
  // "Less noise" and "remove the green" ask for more of the cure, whatever the verb.
  const asksCure =
    !isAboutStep && clause.some((term) => term.cures.length > 0 && term.directions.length + term.modules.length === 0);
  const terms = clause.flatMap((term): Term[] => {
    if (asksCure && hasKeyword([term], "up", "down", "remove", "off")) return [];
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
    const isMore = asksCure && isPresent(cures[0]) && mainAmount(cures[0]);
    return isMore ? [named, { ...blankTerm("more"), keyword: "up" }] : [named];
  });
  const { modules } = subjectOf(terms, situation);
  const parameter = modules.length === 1 ? mainAmount(modules[0]) : undefined;
  const hasSetting = terms.some((term) =>
    [...term.parameters, ...term.choices, ...term.directions].some(({ module }) => module === modules[0]),
  );
  const hasAmount = hasNumber || hasKeyword(terms, "up", "down", "double", "halve");
  if (!parameter || hasSetting || !hasAmount || hasKeyword(terms, "move", "remove", "off")) return terms;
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
  // "Remove the background" asks for gradient removal. Only "the background step" is that step.
  const isSky = (term: Term, index: number): boolean =>
    hasKeyword(clause, "remove", "off") &&
    textOfTerm(term) === "background" &&
    !/^(step|removal|correction|model)/.test(textOfTerm(clause[index + 1] ?? term));
  const settled = settleModuleWords(
    spelledOut(
      clause.filter((term, index) => !isSky(term, index)),
      situation,
    ),
  );
  const named = subjectOf(settled, situation);
  const fitsEarlier = settled.every((term) => {
    const targets = [...term.parameters, ...term.choices, ...term.directions];
    return targets.length === 0 || targets.some(({ module }) => earlier.modules.includes(module));
  });
  const subject = named.modules.length === 0 && fitsEarlier ? earlier : named;
  const inUse = situation.modules.filter(({ name }) => situation.workflow.steps.some(({ module }) => module === name));
  const terms = settled.map((term) => within(within(term, subject.modules, named.modules.length > 0), inUse, false));

  // "Remove sigma clipping from the stack" is about that value, and the step stays.
  const value = terms.find(
    ({ choices, modules }) => modules.length === 0 && choices.some(({ module }) => named.modules.includes(module)),
  );
  if (value && hasKeyword(terms, "remove", "off"))
    throw new Doubt("What would you like in its place?", value.choices.flatMap(phraseOptions));
  // "Remove the hot pixels" asks for their repair, not for its end, so only a whole step is ever removed.
  if (hasKeyword(terms, "remove"))
    return named.modules.length > 0 ? readStepOrder("remove", terms, situation, place) : [];
  if (hasKeyword(terms, "move")) return readMove(terms, situation);
  const wishes = readWishes(terms);
  const isPlaced = hasKeyword(terms, "after", "before") && named.modules.length > 1;
  if (hasKeyword(terms, "another") || (hasKeyword(terms, "add") && (wishes.length === 0 || isPlaced)))
    return named.modules.length > 0 ? readAddition(terms, wishes, situation, place) : [];
  if (wishes.length > 0) return grant(wishes, subject, situation, place);
  const [module] = named.modules;
  if (!module) return [];
  if (hasKeyword(terms, "off")) return readStepOrder("disable", terms, situation, place);
  const steps = stepsOf(module, named, situation);
  if (steps.length === 0 && hasKeyword(terms, "down", "reset")) throw noSuchStep(module);
  if (steps.length === 0) return additions(module, [], situation, place);
  if (hasKeyword(terms, "on") || steps.every(({ disabled }) => disabled))
    return readStepOrder("enable", terms, situation, place);
  if (hasKeyword(terms, "reset")) return readReset(named, situation);
  throw offersFor(module);
}

// Reads the clauses of a request together: what one names, the next may lean on.
import type { Situation } from "../context";
import { onBranches } from "./branches";
import { readCommand, type Subject, subjectOf } from "./commands";
import { type Action, Doubt } from "./intent";
import type { Focus } from "./memory";
import { blankTerm, hasKeyword, type Term, textOfTerm } from "./vocabulary";

function isValue(term: Term | undefined): boolean {
  return term !== undefined && (term.number !== undefined || term.choices.length > 0);
}

/** Drops the value that is given up in "from median to mean", "mean instead of median" and "mean, not median". */
function withoutOldValues(terms: Term[]): Term[] {
  const isLead = (index: number): boolean => {
    const keyword = terms[index]?.keyword;
    const contrasts = keyword === "not" && textOfTerm(terms[index]) === "not" && terms.slice(0, index).some(isValue);
    return (keyword === "from" || keyword === "instead" || contrasts) && isValue(terms[index + 1]);
  };
  return terms.filter((_term, index) => !isLead(index) && !isLead(index - 1));
}

function splitClauses(terms: Term[]): Term[][] {
  const clauses: Term[][] = [[]];
  for (const term of terms) {
    if (hasKeyword([term], "and", "period")) clauses.push([]);
    else clauses[clauses.length - 1].push(term);
  }
  return clauses.filter((clause) => clause.length > 0);
}

/** Joins the settings of each step into one edit, and puts the run last. */
export function tidy(actions: Action[]): Action[] {
  const edits: Action[] = [];
  for (const action of actions.filter(({ kind }) => kind !== "run")) {
    const twin = edits.find((edit) =>
      "step" in edit
        ? "step" in action && edit.step === action.step
        : "module" in edit && "module" in action && edit.module === action.module && edit.after === action.after,
    );
    if (!twin) edits.push(action);
    else if ("settings" in twin && "settings" in action) twin.settings.push(...action.settings);
    else if (twin.kind === "remove" || action.kind === "remove")
      throw new Doubt("That asks for two things of one step.");
    else edits.push(action);
  }
  for (const settings of edits.map((edit) => ("settings" in edit ? edit.settings : []))) {
    const clash = settings.find((a) => settings.some((b) => a.parameter === b.parameter && a.value !== b.value));
    if (clash) throw new Doubt(`That gives ${clash.parameter.label} two values. Which one do you want?`);
  }
  if (
    edits.some(({ kind }) => kind === "undo" || kind === "redo") &&
    edits.some((edit) => "settings" in edit && edit.settings.some(({ isRelative }) => isRelative))
  ) {
    throw new Doubt("Undo first, and then tell me how far to go from there.", ["Undo"]);
  }
  return [...edits, ...actions.filter(({ kind }) => kind === "run").slice(0, 1)];
}

function modulesIn(clause: Term[]): unknown[] {
  return clause.flatMap((term) => [
    ...term.modules,
    ...[...term.parameters, ...term.choices, ...term.directions].map(({ module }) => module),
  ]);
}

function branchesIn(clause: Term[]): string[] {
  return clause.flatMap(({ branch }) => branch ?? []);
}

/** Joins a clause that only names a branch, as in "for Ha, use the median", to its neighbour. */
function withBranchesJoined(clauses: Term[][]): Term[][] {
  const joined: Term[][] = [];
  const isPlace = (clause: Term[]): boolean =>
    branchesIn(clause).length > 0 && clause.every((term) => term.branch || term.keyword === "filler");
  for (const clause of clauses) {
    const last = joined.at(-1);
    if (last && (isPlace(clause) || isPlace(last))) last.push(...clause);
    else joined.push(clause);
  }
  return joined;
}

/** Puts in what "it" stands for, where a clause names no step or setting of its own. */
function withFocus(clause: Term[], focus: Focus | undefined, { modules, workflow }: Situation): Term[] {
  const module = modules.find(({ name }) => name === focus?.module);
  const parameter = module?.parameters.find(({ name }) => name === focus?.parameter);
  const isVague = (term: Term): boolean =>
    term.steps.length + modulesIn([term]).length === 0 || /^(auto|none)$/.test(term.choices[0]?.value ?? "");
  if (!module || !clause.every(isVague) || hasKeyword(clause, "run", "go", "every")) return clause;
  // "Remove the frames" and "reset everything" name something, if nothing that is known.
  if (
    clause.some((term) =>
      /^(frames|subs|lights|everything|workflow|pipeline|settings|steps|files?|data|images)$/.test(textOfTerm(term)),
    )
  )
    return clause;
  const steps = branchesIn(clause).length > 0 ? [] : workflow.steps.filter(({ id }) => focus?.steps.includes(id));
  const subject = { ...blankTerm("it"), modules: [module], steps };
  const hasValue = clause.some((term) => term.number !== undefined || term.choices.length > 0);
  if (!parameter)
    return hasKeyword(clause, "remove", "on", "off", "up", "down", "move") ? [subject, ...clause] : clause;
  const isSwitched = parameter.kind === "boolean" && hasKeyword(clause, "on", "off");
  if (!hasValue && !isSwitched && !hasKeyword(clause, "up", "down", "reset", "double", "halve")) return clause;
  return [subject, { ...blankTerm("it"), parameters: [{ module, parameter }] }, ...clause];
}

export function readActions(given: Term[], situation: Situation, focus?: Focus): Action[] {
  const terms = withoutOldValues(given);
  if (hasKeyword(terms, "not")) throw new Doubt("If you want something else, tell me what to use.");
  if (hasKeyword(terms, "instead")) throw new Doubt("I can swap one value for another, but I am not sure of these.");
  const clauses = withBranchesJoined(splitClauses(terms));
  let subject: Subject = { modules: [], steps: [] };
  let verbs: Term[] = [];
  return clauses.flatMap((own, index) => {
    const clause = index === 0 ? withFocus(own, focus, situation) : own;
    // In "remove stretch and export", the verb reaches the second step too.
    const isBareStep = clause.every(
      (term) => term.modules.length + term.steps.length > 0 || /^(the|a|steps?)$/.test(textOfTerm(term)),
    );
    if (!isBareStep) verbs = clause.filter((term) => hasKeyword([term], "add", "remove", "on", "off"));
    // In "use the median and 3 passes for Ha", the branch holds for all that is said of the same module.
    const kin = clauses.filter((other) => modulesIn(other).some((module) => modulesIn(clause).includes(module)));
    const branches =
      branchesIn(clause).length > 0 || hasKeyword(clause, "every") ? branchesIn(clause) : branchesIn(kin.flat());
    const words = (isBareStep ? [...verbs, ...clause] : clause).filter(({ branch }) => !branch);
    const place = { branches, isAlone: clauses.length === 1 };
    const found = readCommand(words, subject, onBranches(situation, branches), place);
    if (found.some(({ kind }) => kind === "set")) verbs = [];
    const named = subjectOf(clause, situation);
    if (named.modules.length > 0) subject = named;
    return found;
  });
}

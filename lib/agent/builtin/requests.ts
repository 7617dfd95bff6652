// Reads the clauses of a request together: what one names, the next may lean on.

import type { Situation } from "../context";
import { onBranches } from "./branches";
import { readCommand, type Subject, subjectOf } from "./commands";
import type { Operation } from "./grammar";
import { type Action, Doubt } from "./intent";
import type { Focus } from "./memory";
import { blankTerm, hasKeyword, type Term, textOfTerm } from "./vocabulary";

function isValue(term: Term | undefined): boolean {
  return term !== undefined && (term.number !== undefined || term.choices.length > 0);
}

/** Drops the value that is given up in "from median to mean", "mean instead of median" and "mean, not median". */
function withoutOldValues(terms: Term[]): Term[] {
  const known = terms.filter((term) => !/^(the|a|an|using)$/.test(textOfTerm(term)));
  const isOld = (term: Term, index: number): boolean =>
    isValue(term) && index > 0 && hasKeyword([known[index - 1]], "from", "instead");
  const old = known.filter(isOld);
  return old.length < terms.filter(isValue).length ? terms.filter((term) => !old.includes(term)) : terms;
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
  for (const edit of edits) {
    if (!("settings" in edit)) continue;
    const { settings } = edit;
    const clash = settings.find((a) => settings.some((b) => a.parameter === b.parameter && a.value !== b.value));
    if (clash && !edit.wish) throw new Doubt(`That gives ${clash.parameter.label} two values. Which one do you want?`);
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
    branchesIn(clause).length > 0 && clause.every((term) => term.branch || term.unknown);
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
  if (!module || !clause.every(isVague) || hasKeyword(clause, "every")) return clause;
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
  // After "denoise", "remove it" is that step, but "remove the gizmo" is not.
  const isOther = clause.some(
    (term, index) =>
      term.unknown &&
      /^(the|my)$/.test(textOfTerm(clause[index - 1] ?? term)) &&
      !/^(the|my|step|amount|value|setting|default|same)$/.test(textOfTerm(term)),
  );
  if (isOther) return clause;
  if (!parameter) return [subject, ...clause];
  const isSwitched = parameter.kind === "boolean" && hasKeyword(clause, "on", "off");
  if (!hasValue && !isSwitched && !hasKeyword(clause, "up", "down", "reset")) return [subject, ...clause];
  return [subject, { ...blankTerm("it"), parameters: [{ module, parameter }] }, ...clause];
}

/** `operation` is what the model has found the terms to ask. It holds for each of their clauses. */
export function readActions(
  terms: Term[],
  situation: Situation,
  focus?: Focus,
  operation: Operation = "set",
): Action[] {
  const all = withBranchesJoined(splitClauses(withoutOldValues(terms)));
  const isTelling = (term: Term): boolean =>
    isValue(term) || term.steps.length + term.cures.length + modulesIn([term]).length > 0;
  const naming = all.filter((clause) => clause.some(isTelling));
  // In "I don't like the mean, use the median", the first value is the one to go.
  const wanted = naming.filter(
    (clause) => !clause.some((term) => /^(don'?t|never|isn'?t|hate|dislike|stop|avoid)$/.test(textOfTerm(term))),
  );
  if (operation === "set" && naming.length > 0 && wanted.length === 0)
    throw new Doubt("What would you like in its place?");
  const telling = operation === "set" ? wanted : naming;
  const clauses = telling.length > 0 ? telling : [all.flat()];
  let subject: Subject = { modules: [], steps: [] };
  const doubts: Doubt[] = [];
  const actions = clauses.flatMap((own, index) => {
    const ordered = [{ ...blankTerm(operation), keyword: operation }, ...own];
    const clause = index === 0 ? withFocus(ordered, focus, situation) : ordered;
    // In "use the median and 3 passes for Ha", the branch holds for all that is said of the same module.
    const kin = clauses.filter((other) => modulesIn(other).some((module) => modulesIn(clause).includes(module)));
    const branches =
      branchesIn(clause).length > 0 || hasKeyword(clause, "every") ? branchesIn(clause) : branchesIn(kin.flat());
    const words = clause.filter(({ branch }) => !branch);
    const earlier = subject;
    const named = subjectOf(clause, situation);
    if (named.modules.length > 0) subject = named;
    try {
      return readCommand(words, earlier, onBranches(situation, branches), { branches, isAlone: clauses.length === 1 });
    } catch (error) {
      // A clause with no value may be only the reason for the others.
      if (!(error instanceof Doubt) || own.some(({ number }) => number !== undefined)) throw error;
      doubts.push(error);
      return [];
    }
  });
  if (actions.length === 0 && doubts.length > 0) throw doubts[doubts.length - 1];
  return actions;
}

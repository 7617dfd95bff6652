// Reads a message as either actions or an answer. It acts only when it has accounted for every word.
import type { Situation } from "../context";
import { readCommand, type Subject, subjectOf } from "./commands";
import { DO_NOT_RUN_YET, GREETING, POLITE_OPENING, QUESTION_OPENING, THANKS } from "./grammar";
import { type Action, type Answer, Doubt } from "./intent";
import { phraseAction, plain, starters } from "./phrasing";
import { answerQuestion, introduce } from "./questions";
import { buildVocabulary, hasKeyword, readTerms, respell, type Term, textOfTerm, type Vocabulary } from "./vocabulary";

const MOST_WORDS_QUOTED = 3;

export type Understanding = { actions: Action[] } | { answer: Answer };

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
    if (hasKeyword([term], "and", "period", "query")) clauses.push([]);
    else clauses[clauses.length - 1].push(term);
  }
  return clauses.filter((clause) => clause.length > 0);
}

/** Joins the settings of each step into one edit, and puts the run last. */
function tidy(actions: Action[]): Action[] {
  const edits: Action[] = [];
  for (const action of actions.filter(({ kind }) => kind !== "run")) {
    const twin = edits.find((edit) =>
      "step" in edit
        ? "step" in action && edit.step === action.step
        : "module" in edit && "module" in action && edit.module === action.module,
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
  return [...edits, ...actions.filter(({ kind }) => kind === "run").slice(0, 1)];
}

function readActions(terms: Term[], situation: Situation): Action[] {
  if (hasKeyword(terms, "instead")) throw new Doubt("I can swap one value for another, but I am not sure of these.");
  let subject: Subject = { modules: [], steps: [] };
  let verbs: Term[] = [];
  const actions = splitClauses(terms).flatMap((clause) => {
    // In "remove stretch and export", the verb reaches the second step too.
    const isBareStep = clause.every(
      (term) => term.modules.length + term.steps.length > 0 || /^(the|a|steps?)$/.test(textOfTerm(term)),
    );
    if (!isBareStep) verbs = clause.filter((term) => hasKeyword([term], "add", "remove", "on", "off"));
    const found = readCommand(isBareStep ? [...verbs, ...clause] : clause, subject, situation);
    if (found.some(({ kind }) => kind === "set")) verbs = [];
    const named = subjectOf(clause, situation);
    if (named.modules.length > 0) subject = named;
    return found;
  });
  return tidy(actions);
}

/** What the known words would ask for, as a request to confirm with a click. */
function guess(terms: Term[], vocabulary: Vocabulary, situation: Situation): string[] {
  try {
    const respelled = readTerms(respell(terms, vocabulary), vocabulary);
    const actions = hasKeyword(respelled, "not", "stop", "undo") ? [] : readActions(respelled, situation);
    return actions.length > 0 ? [actions.map((action) => phraseAction(action, situation)).join(" and ")] : [];
  } catch (error) {
    if (error instanceof Doubt) return [];
    throw error;
  }
}

function readRequest(terms: Term[], vocabulary: Vocabulary, situation: Situation): Action[] {
  if (hasKeyword(terms, "not")) throw new Doubt("If you want something else, tell me what to use.");
  if (hasKeyword(terms, "undo"))
    throw new Doubt("I cannot undo from the chat. Tell me the value or the step that you want back.");
  if (hasKeyword(terms, "stop")) {
    throw new Doubt("To stop a run, use the Cancel button beside the workflow. To stop using a setting, name another.");
  }
  const unknown = terms.filter((term) => term.unknown).map((term) => `“${plain(textOfTerm(term))}”`);
  if (unknown.length > 0) {
    const guesses = guess(terms, vocabulary, situation);
    const words = [...new Set(unknown)].slice(0, MOST_WORDS_QUOTED).join(", ");
    throw new Doubt(
      `I follow fixed rules and do not know ${words}.${guesses.length > 0 ? " Did you mean this?" : ""}`,
      guesses,
    );
  }
  const actions = readActions(terms, situation);
  if (actions.length === 0) throw new Doubt("I am not sure what you would like.");
  return actions;
}

export function understand(message: string, situation: Situation): Understanding {
  const typed = message
    .trim()
    .replace(/[’‘]/g, "'")
    .replace(/[ \t]+/g, " ");
  if (GREETING.test(typed)) return { answer: introduce(situation) };
  if (THANKS.test(typed))
    return { answer: { text: "Tell me if you want anything changed.", suggestions: starters(situation) } };

  const request = POLITE_OPENING.test(typed) ? typed.replace(POLITE_OPENING, "").replace(/\?$/, "") : typed;
  const text = request.replace(DO_NOT_RUN_YET, "");
  const vocabulary = buildVocabulary(situation.modules, situation.workflow.steps);
  const terms = readTerms(text, vocabulary);
  if (QUESTION_OPENING.test(text) || hasKeyword(terms, "query")) {
    const answer = answerQuestion(text, terms, situation);
    const offers = /^(why|what|how|explain|describe|tell|show)/i.test(text) ? [] : guess(terms, vocabulary, situation);
    return { answer: { ...answer, suggestions: answer.suggestions ?? offers } };
  }
  try {
    const actions = readRequest(withoutOldValues(terms), vocabulary, situation);
    return { actions: text === request ? actions : actions.filter(({ kind }) => kind !== "run") };
  } catch (error) {
    if (!(error instanceof Doubt)) throw error;
    const suggestions = error.suggestions.length > 0 ? error.suggestions : starters(situation);
    return { answer: { text: `I have changed nothing. ${error.message}`, suggestions } };
  }
}

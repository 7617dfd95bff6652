// Weighs the model's guesses about one piece of a message against what is possible in this workflow.

import { presentNumber } from "../amounts";
import { paragraphs } from "../explain";
import { type Action, type Answer, Doubt, Lacking, moduleOfAction } from "../intent";
import { allMeanings } from "../meanings/all";
import type { Asked, Reading } from "../meanings/meaning";
import { phraseActions, starters } from "../phrasing";
import { textOfTerm } from "../vocabulary";
import type { Clause } from "./clause";
import { type Guess, isKnownWord, loadModel, MOODS, type Mood } from "./network";

/** `meaning` is absent where none was likely enough. */
export type Verdict = Reading & { meaning?: string; mood: Mood };
type Candidate = { name: string; chance: number; reading: Reading; doubt?: Doubt };

/** The chances above which it edits, answers, adds a button to an answer, and offers one. They were set on phrases that training had not seen. */
const SURE = { edit: 0.55, answer: 0.42, runnerUp: 0.1, offer: 0.03 };
/** The chances of a request or a complaint above which it edits, and above which it offers to. */
const MEANT = { edit: 0.6, offer: 0.35 };
/** What each word that it has never met leaves of its confidence in an edit. */
const UNKNOWN_WORD_TRUST = 0.96;
/** This much of the chance of a meaning that is impossible here goes to the others. */
const HANDED_ON = 0.7;
/**
 * How many times likelier a meaning is for what the model cannot know: a module that no phrase has mentioned, a value of a
 * step for frames (such as "winsorized", which is no everyday word), an edit of what was just edited, or of nothing.
 */
const FAVOUR = { newModule: 30, value: 4, sameSetting: 3, noChange: 0.3 };
const MOST_CANDIDATES = 8;
const MOST_OFFERS = 3;

function possibleFor({ terms }: Clause, { meanings, moods }: Guess): Guess["meanings"] {
  const trained = loadModel().modules;
  const isNew = terms.some(({ modules, parameters, choices, directions, cures }) => {
    const named = [...modules, ...cures, ...[...parameters, ...choices, ...directions].map(({ module }) => module)];
    return named.length > 0 && named.every(({ name }) => !trained.has(name));
  });
  const isValue = terms.some(({ choices }) => choices.some(({ module }) => module.inputs[0]?.holds === "frames"));
  // A new module's "grainier" is its own, though the phrases may know the word too.
  const isNewWay = terms.some(
    ({ directions }) => directions.length > 0 && directions.every(({ module }) => !trained.has(module.name)),
  );
  const favourOf = (name: string): number =>
    (isNew && allMeanings()[name].isGeneral ? FAVOUR.newModule : 1) *
    (isNewWay && name === "set" ? FAVOUR.newModule ** 2 : 1) *
    (/^(set|compare)$/.test(name) && isValue ? 1 + FAVOUR.value * moods.request : 1);
  const favoured = meanings
    .filter(({ name }) => name in allMeanings())
    .map(({ name, chance }) => ({ name, chance: chance * favourOf(name) }));
  const total = favoured.reduce((all, { chance }) => all + chance, 0);
  return favoured
    .sort((a, b) => b.chance - a.chance)
    .slice(0, MOST_CANDIDATES)
    .map(({ name, chance }) => ({ name, chance: chance / total }));
}

export function doubtful(doubt: Doubt, { situation }: Pick<Asked, "situation">, meaning?: string): Answer {
  const asks = doubt.suggestions.length > 0;
  return {
    text: `I have changed nothing. ${doubt.message}`,
    suggestions: asks ? doubt.suggestions : starters(situation),
    asks,
    isUnsure: true,
    focus: doubt.focus,
    awaits: doubt instanceof Lacking ? meaning : undefined,
  };
}

export function attempt(name: string, asked: Asked): Pick<Candidate, "reading" | "doubt"> | undefined {
  try {
    const reading = allMeanings()[name].read(asked);
    return reading && { reading };
  } catch (error) {
    if (!(error instanceof Doubt)) throw error;
    return { reading: { answer: doubtful(error, asked, name) }, doubt: error };
  }
}

/** Two meanings are one where they begin with the same edit, or answer on the same topic. */
function keyOf({ name, reading }: Candidate): string {
  if ("review" in reading) return reading.review.kind;
  if ("answer" in reading) return reading.answer.isIdle ? "idle" : (reading.answer.topic ?? name);
  const [first] = reading.actions;
  const step = "step" in first ? first.step : undefined;
  const place = moduleOfAction(first) ?? "";
  const [setting] = "settings" in first ? first.settings : [];
  if (!setting) return `${place} ${first.kind.replace(/remove|disable/, "stop").replace(/add|enable/, "use")}`;
  const { parameter, value } = setting;
  const way = typeof value === "number" ? Math.sign(value - (presentNumber(parameter, step) ?? 0)) : value;
  return `${place} ${parameter.name} ${way}`;
}

function offersOf({ name, reading, doubt }: Candidate, { situation, clause }: Asked): string[] {
  const { ask } = allMeanings()[name];
  if (doubt) return doubt instanceof Lacking ? doubt.suggestions.slice(0, 1) : [];
  if (!("actions" in reading))
    return "answer" in reading && reading.answer.again ? [reading.answer.again] : ask ? [ask] : [];
  // A button's own words would lose the figures of the request.
  const isExact =
    /\d/.test(clause.text) || reading.actions.some((action: Action) => "frames" in action || "rule" in action);
  return [ask && !isExact ? ask : phraseActions(reading.actions, situation)];
}

/** What is known of the thing asked about, and a button that would do it. */
function asQuestion(candidate: Candidate, asked: Asked): Candidate {
  const { isHarmless, explain } = allMeanings()[candidate.name];
  if (isHarmless) return candidate;
  if (candidate.name === "improve") return { ...candidate, reading: { review: { kind: "review" } } };
  if ("review" in candidate.reading) return candidate;
  const told = explain?.(asked) ?? { text: "" };
  const offers = "actions" in candidate.reading ? offersOf(candidate, asked) : [];
  const text = paragraphs(told.text, !told.text && !told.consult && candidate.doubt?.message);
  const [first] = "actions" in candidate.reading ? candidate.reading.actions : [];
  const module = first && moduleOfAction(first);
  const answer = {
    ...told,
    text,
    topic: told.topic ?? module,
    again: offers[0],
    closing: offers.length > 0 ? "I have changed nothing. Shall I do this?" : undefined,
    suggestions: offers.length > 0 ? offers : candidate.doubt?.suggestions,
    asks: offers.length > 0,
  };
  return { name: candidate.name, chance: candidate.chance, reading: { answer } };
}

function favourOfEdit(reading: Reading, { clause: { terms }, memory: { moves = [], outcome } }: Asked): number {
  const [first] = "actions" in reading ? reading.actions : [];
  if (first?.kind !== "set") return 1;
  const { step, settings } = first;
  if (settings.every(({ parameter, value }) => value === (step.parameters[parameter.name] ?? parameter.default)))
    return FAVOUR.noChange;
  // "Too much noise reduction" is about the step, though it begins like "too much noise".
  const named = terms.findIndex(({ modules }) => modules.some(({ name }) => name === step.module));
  const [{ parameter, value }] = settings;
  const isLess = named > 0 && /^(much|less)$/.test(textOfTerm(terms[named - 1]));
  if (isLess && Number(value) < (presentNumber(parameter, step) ?? 0)) return FAVOUR.value;
  const isSame = moves.some((move) => move.step === step.id && move.parameter === settings[0].parameter.name);
  return isSame && outcome === "edited" ? FAVOUR.sameSetting : 1;
}

/** The likeliest first, each with the chances of its twins. */
function candidatesFor(asked: Asked, guess: Guess, isQuestion: boolean): Candidate[] {
  const merged = new Map<string, Candidate>();
  let total = 1;
  for (const { name, chance: given } of possibleFor(asked.clause, guess)) {
    const read = given > SURE.offer / 10 ? attempt(name, asked) : undefined;
    if (!read) {
      total -= HANDED_ON * given;
      continue;
    }
    const chance = isQuestion ? given : given * favourOfEdit(read.reading, asked);
    total += chance - given;
    const candidate = isQuestion ? asQuestion({ name, chance, ...read }, asked) : { name, chance, ...read };
    const twin = merged.get(keyOf(candidate));
    if (twin) twin.chance += chance;
    else merged.set(keyOf(candidate), candidate);
  }
  return [...merged.values()]
    .map((candidate) => ({ ...candidate, chance: candidate.chance / total }))
    .sort((a, b) => b.chance - a.chance);
}

function offering(candidates: Candidate[], asked: Asked): Reading {
  const likely = candidates.filter(({ chance }) => chance >= SURE.offer);
  const offers = [...new Set(likely.flatMap((candidate) => offersOf(candidate, asked)))].slice(0, MOST_OFFERS);
  if (offers.length === 0 && likely[0]?.doubt) return likely[0].reading;
  const text =
    offers.length === 0
      ? "I am not sure what you mean. Could you say it another way?"
      : `Do you mean ${offers.length > 1 ? "one of these" : "this"}?`;
  return { answer: doubtful(new Doubt(text, offers), asked) };
}

/** An answer keeps a button for the next likeliest question. */
function withRunnerUp([{ reading }, next]: Candidate[], asked: Asked): Reading {
  if (!next || next.chance < SURE.runnerUp || !("answer" in reading) || reading.answer.asks) return reading;
  return {
    answer: { ...reading.answer, suggestions: [...offersOf(next, asked), ...(reading.answer.suggestions ?? [])] },
  };
}

/** Straight after talk of a step, "remove it" may mean that step as well as what the clause names. */
function hasTwoIts({ name }: Candidate, { clause, memory: { focus, outcome, wish } }: Asked): boolean {
  const wasStep = focus && !focus.parameter && outcome === "edited" && !wish;
  return (
    Boolean(wasStep) &&
    !allMeanings()[name].isGeneral &&
    /\b(remove|delete) it\b/.test(clause.text) &&
    !/\d|filename/.test(clause.text)
  );
}

export function weigh(asked: Asked, guess: Guess): Verdict {
  // What hangs on a condition is at most offered.
  const isConditional = /^\W*(if|unless) (?!you|u\b|possible|that'?s ok)/.test(asked.clause.text);
  const meant = Math.min(guess.moods.request + guess.moods.complaint, isConditional ? MEANT.offer : 1);
  const likeliest = MOODS.reduce((a, b) => (guess.moods[b] > guess.moods[a] ? b : a));
  const mood = meant > 0.5 ? (guess.moods.request >= guess.moods.complaint ? "request" : "complaint") : likeliest;
  const candidates = candidatesFor(asked, guess, mood === "question");
  const [best] = candidates;
  const isSafe = best && (mood === "question" || allMeanings()[best.name].isHarmless);
  if (best && isSafe && best.chance >= SURE.answer)
    return { ...withRunnerUp(candidates, asked), meaning: best.name, mood };
  if (meant < MEANT.offer && (mood === "remark" || mood === "negation")) {
    const text =
      mood === "remark"
        ? "I have changed nothing. If you want something different, tell me what to change."
        : "I will leave it as it is.";
    return { answer: { text, suggestions: starters(asked.situation), isIdle: true }, meaning: best?.name, mood };
  }
  const unknown = asked.clause.terms.filter((term) => term.unknown && !isKnownWord(term.words[0].text));
  const trust = best?.doubt ? SURE.edit / SURE.answer : UNKNOWN_WORD_TRUST ** Math.min(3, unknown.length);
  if (best && !isSafe && !hasTwoIts(best, asked) && meant >= MEANT.edit && trust * best.chance >= SURE.edit)
    return { ...best.reading, meaning: best.name, mood };
  return { ...offering(candidates, asked), mood };
}

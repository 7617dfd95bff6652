// Reads a message as actions, an answer or a review. A trained model says what each piece means, and exact code the rest.

import type { Situation } from "../context";
import { paragraphs } from "./explain";
import { pickOffer } from "./follow-ups";
import { type Action, type Answer, Doubt, moduleOfAction } from "./intent";
import { allMeanings } from "./meanings/all";
import type { Asked } from "./meanings/meaning";
import type { Memory } from "./memory";
import { framesNamedIn } from "./orders";
import { plain } from "./phrasing";
import { modulesInPlay } from "./planets";
import { tidy } from "./requests";
import type { ReviewRequest } from "./review-requests";
import { pathsIn, readClause } from "./understanding/clause";
import { isKnownWord } from "./understanding/network";
import { cutMessage, type Piece } from "./understanding/pieces";
import { attempt, doubtful, type Verdict, weigh } from "./understanding/weigh";
import { buildVocabulary, type Vocabulary } from "./vocabulary";

/** A reply of more words than this says something new. */
const MOST_REPLY_WORDS = 5;

/** The forms in which the assistant and the cards word a setting. The capital starts a step's name. */
const SETTING_BUTTONS: [RegExp, string][] = [
  [/^Set (?!.*\band [A-Z])[^,?]+ to [^,?]+ in [A-Z][^,.?]*$/, "set"],
  [/^Turn on (?!.*\band [A-Z])[^,?]+ in [A-Z][^,.?]*$/, "on"],
  [/^Turn off (?!.*\band [A-Z])[^,?]+ in [A-Z][^,.?]*$/, "off"],
  [/^Why did [A-Z].* choose this .+\?$/, "explain"],
];

/** `notes` tell how typos were read. `rest` answers the part of the message that asked for no action. */
export type Understanding =
  | { actions: Action[]; notes: string[]; holdsRun?: boolean; rest?: Answer }
  | { answer: Answer }
  | { review: ReviewRequest };
type Reader = { vocabulary: Vocabulary; situation: Situation; memory: Memory };

function notesOn(pieces: Piece[]): string[] {
  const named = pieces.flatMap(({ clause }) => clause.terms).filter(({ keyword }) => !keyword);
  const mended = named.flatMap(({ words }) => words).filter(({ typed }) => typed);
  return [...new Set(mended.map(({ typed = "", text }) => `I read “${plain(typed)}” as “${text}”.`))];
}

function modulesOf(verdict: Verdict): string[] {
  const actions = "actions" in verdict ? verdict.actions : [];
  return actions.flatMap((action) => moduleOfAction(action) ?? []);
}

/** Each piece may lean on the one before: for its frames, and for the step that "it" is. */
function weighInTurn(pieces: Piece[], { situation, memory }: Reader): Verdict[] {
  let known = memory;
  let last: Verdict | undefined;
  return pieces.map(({ clause, guess }) => {
    const asked = { clause, situation, memory: known };
    const own = weigh(asked, guess);
    // "…and the bias to mean" has no verb of its own.
    const goesOn =
      last?.meaning === "set" && "answer" in own && guess.moods.question < 0.5 && /\bto\b/.test(clause.text);
    const set = goesOn ? attempt("set", asked) : undefined;
    const verdict: Verdict = set && !set.doubt ? { ...set.reading, meaning: "set", mood: "request" } : own;
    last = verdict;
    const frames = framesNamedIn(clause.typed);
    const module = modulesOf(verdict).at(-1);
    const isAside = "answer" in verdict && verdict.answer.isIdle;
    if (!isAside)
      known = {
        ...known,
        moves: [],
        wish: undefined,
        focus: module && verdict.mood === "request" ? { module, steps: [] } : undefined,
      };
    if (frames.length > 0) known = { ...known, frames };
    return verdict;
  });
}

/** A complaint that comes with its own remedy is only the reason for that. */
function withoutReasons(verdicts: Verdict[], pieces: Piece[]): Verdict[] {
  return verdicts.filter((verdict, index) => {
    const remedies = verdicts.filter((other, at) => {
      if (at === index || other.mood !== "request" || !("actions" in other || "review" in other)) return false;
      const sharesStep = modulesOf(other).some((module) => modulesOf(verdict).includes(module));
      const isWish = "actions" in other && other.actions.some(({ wish }) => wish);
      const isRun = other.meaning === "run";
      return (
        sharesStep ||
        (!isRun && at === index + 1 && (!isWish || /\b(it|them|that|those)\b/.test(pieces[at].clause.text)))
      );
    });
    return verdict.mood !== "complaint" || remedies.length === 0;
  });
}

function joinTwo(first: Answer, next: Answer): Answer {
  const text = next.text !== first.text && next.text;
  const lookups = [first, next].flatMap((answer) => answer.lookups ?? []);
  if (!first.consult) return { ...first, ...next, lookups, text: paragraphs(first.text, text) };
  const consult: Answer["consult"] = async (turn) =>
    paragraphs(await first.consult?.(turn), text, await next.consult?.(turn));
  return { ...first, ...next, lookups, text: first.text, consult };
}

function combine(all: Verdict[], pieces: Piece[], { memory }: Reader): Understanding {
  const holdsRun = all.some(({ meaning, mood }) => meaning === "run" && mood === "negation");
  const verdicts = withoutReasons(all, pieces);
  const edits = verdicts.flatMap((verdict) => ("actions" in verdict ? verdict.actions : []));
  const answers = verdicts.flatMap((verdict) => ("answer" in verdict ? verdict.answer : []));
  const told = answers.filter(({ isIdle }) => !isIdle);
  const [review] = verdicts.flatMap((verdict) => ("review" in verdict ? verdict.review : []));
  if (review && edits.every(({ kind }) => kind === "run") && (review.kind === "improve" || edits.length === 0))
    return { review: holdsRun && review.kind === "improve" ? { kind: "review" } : review };
  // A run does not start while part of the message is in doubt.
  const isInDoubt = told.some(({ isUnsure }) => isUnsure);
  if (edits.every(({ kind }) => kind === "run") && isInDoubt) return { answer: told.reduce(joinTwo) };
  if (edits.length === 0) return { answer: told.length > 0 ? told.reduce(joinTwo) : answers[answers.length - 1] };
  // Picking a variant in words does what its button does.
  const picks = memory.compared && edits.some(({ kind }) => ["set", "add", "enable", "disable"].includes(kind));
  const actions = tidy(picks ? [...edits, { kind: "run" }] : edits).filter(
    ({ kind }) => kind !== "run" || !(holdsRun || isInDoubt),
  );
  const rest = told.map(
    (answer): Answer => ({
      ...answer,
      text: answer.text.replace("I have changed nothing. ", "As for the rest: "),
      closing: undefined,
    }),
  );
  return {
    actions,
    notes: notesOn(pieces),
    ...(holdsRun && { holdsRun }),
    ...(rest.length > 0 && { rest: rest.reduce(joinTwo) }),
  };
}

/** A button's words, and the reply to a question of its own, need no guessing. */
function readCertain(typed: string, { vocabulary, situation, memory }: Reader): Verdict | undefined {
  const asked: Asked = { clause: readClause(typed, vocabulary), situation, memory };
  const bare = (text: string = ""): string => text.toLowerCase().replace(/\W+$/, "");
  const button = Object.keys(allMeanings()).find(
    (name) => allMeanings()[name].ask && bare(allMeanings()[name].ask) === bare(typed),
  );
  const meaning = button ?? SETTING_BUTTONS.find(([form]) => form.test(typed))?.[1];
  const pressed = meaning && attempt(meaning, asked);
  if (pressed) return { ...pressed.reading, meaning, mood: "request" };
  const isReply =
    pathsIn(typed).length > 0 ||
    (typed.split(/\s+/).length <= MOST_REPLY_WORDS && !/\?|\b(no|not|don'?t|never)\b/i.test(typed));
  const reply = memory.awaits && memory.awaits in allMeanings() && isReply ? attempt(memory.awaits, asked) : undefined;
  return reply && !reply.doubt ? { ...reply.reading, meaning: memory.awaits, mood: "request" } : undefined;
}

function read(typed: string, reader: Reader): Understanding {
  const { vocabulary, memory } = reader;
  const afresh = (text: string): Understanding =>
    read(text, { ...reader, memory: { ...memory, offered: [], awaits: undefined } });
  const offer = pickOffer(typed, memory);
  if (offer) return afresh(offer);
  const certain = readCertain(typed, reader);
  if (certain) return combine([certain], [], reader);
  const pieces = cutMessage(typed, vocabulary);
  const verdicts = weighInTurn(pieces, reader);
  const [only, ...others] = memory.offered ?? [];
  const agrees = verdicts.some(({ meaning }) => meaning === "yes") && verdicts.every((verdict) => "answer" in verdict);
  return agrees && only && others.length === 0 ? afresh(only) : combine(verdicts, pieces, reader);
}

export function understand(typed: string, whole: Situation, memory: Memory = {}): Understanding {
  const spoken = [typed, ...(memory.offered ?? []), memory.focus?.module].join(" . ");
  const situation = { ...whole, modules: modulesInPlay(spoken, whole) };
  const vocabulary = buildVocabulary(situation.modules, situation.workflow.steps, isKnownWord);
  try {
    if (!/[\p{L}\d]/u.test(typed)) return { answer: { text: "Tell me if you want anything changed.", isIdle: true } };
    return read(typed.trim(), { vocabulary, situation, memory });
  } catch (error) {
    if (!(error instanceof Doubt)) throw error;
    return { answer: doubtful(error, { situation }) };
  }
}

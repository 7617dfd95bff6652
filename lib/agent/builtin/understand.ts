// Reads a message as either actions or an answer. It acts only on clauses whose every word it has accounted for.

import type { Situation } from "../context";
import { type Message, readMessage } from "./clauses";
import { isAgreement, pickOffer, readAdjustment } from "./follow-ups";
import { type Action, type Answer, Doubt } from "./intent";
import { readMaskRequest } from "./masks";
import type { Memory } from "./memory";
import { takeOrders } from "./orders";
import { phraseAction, plain, starters } from "./phrasing";
import { modulesInPlay } from "./planets";
import { answerQuestion, introduce } from "./questions";
import { readActions, tidy } from "./requests";
import { type ReviewRequest, readReviewRequest } from "./review-requests";
import { readStarlessRequest } from "./starless";
import { buildVocabulary, hasKeyword, readTerms, type Term, textOfTerm, type Vocabulary } from "./vocabulary";

const MOST_WORDS_QUOTED = 3;
const GREETING = /^\W*(hi|hello|hey|hiya|good (morning|afternoon|evening))\b/i;
const REFUSAL = /^(no|nope|nah|never ?mind|leave it|forget it|not now|not yet)$/i;
const UNWANTED = /^(?:no|(?:don'?t|do not) use|stop using) (.+)$/i;
const PROPOSAL = /^(?:what|how) about (.+)$/i;

/** `notes` tell how typos were read. */
export type Understanding = { actions: Action[]; notes: string[] } | { answer: Answer } | { review: ReviewRequest };
type Reader = { vocabulary: Vocabulary; situation: Situation; memory: Memory };

function notesOn(terms: Term[]): string[] {
  const mended = terms.flatMap(({ words }) => words).filter(({ typed }) => typed);
  return [...new Set(mended.map(({ typed = "", text }) => `I read “${plain(typed)}” as “${text}”.`))];
}

/** What the known words would ask for, as a request to confirm with a click. */
function guess(text: string, { vocabulary, situation, memory }: Reader): string[] {
  try {
    const { orders, rest } = takeOrders([text.replace(/^(?:should|shall|can|could) (?:i|we) /i, "")]);
    const terms = readTerms(rest, vocabulary).filter(({ unknown }) => !unknown);
    if (hasKeyword(terms, "not")) return [];
    const actions = [...orders, ...readActions(terms, situation, memory.focus)];
    return actions.length > 0 ? [actions.map((action) => phraseAction(action, situation)).join(" and ")] : [];
  } catch (error) {
    if (error instanceof Doubt) return [];
    throw error;
  }
}

/** Drops the purpose from "a PNG for my website" and "a TIFF for printing". */
function withoutPurpose(terms: Term[]): Term[] {
  const at = terms.findLastIndex((term) => textOfTerm(term) === "for");
  const tail = terms.slice(at + 1);
  const isPurpose = /^((my|a|an) [a-z]+|[a-z]+ing|the web|instagram|print)$/.test(tail.map(textOfTerm).join(" "));
  return at > 0 && isPurpose && tail.at(-1)?.unknown ? terms.slice(0, at) : terms;
}

function readRequests(message: Message, given: Reader): Understanding {
  const reader = message.hasNewSubject ? { ...given, memory: { ...given.memory, focus: undefined } } : given;
  const { vocabulary, situation, memory } = reader;
  // The "no" of "no, use the mean" refuses the last answer, not what follows.
  const requests = message.requests.filter((clause, index) => index > 0 || !/^(no|nope|nah)$/i.test(clause));
  const adjustment = readAdjustment(requests[0] ?? "", memory, situation);
  const { orders, rest } = takeOrders(adjustment ? requests.slice(1) : requests);
  const terms = withoutPurpose(readTerms(rest, vocabulary));
  const refused = UNWANTED.exec(rest)?.[1];
  const offers = refused ? guess(`skip ${refused}`, reader) : [];
  if (offers.length > 0 && hasKeyword(terms, "not")) throw new Doubt("Do you mean this?", offers);
  const unknown = [...new Set(terms.filter((term) => term.unknown).map((term) => `“${plain(textOfTerm(term))}”`))];
  if (unknown.length > 0 && !hasKeyword(terms, "not")) {
    const guesses = orders.length > 0 ? [] : guess(rest, reader);
    const words = unknown.slice(0, MOST_WORDS_QUOTED).join(", ");
    throw new Doubt(
      `I follow fixed rules and do not know ${words}.${guesses.length > 0 ? " Did you mean this?" : ""}`,
      guesses,
    );
  }
  const read = [...orders, ...(adjustment ?? []), ...readActions(terms, situation, memory.focus)];
  // Picking a variant in words does what its button does.
  const picks = memory.compared && read.some(({ kind }) => ["set", "add", "enable", "disable"].includes(kind));
  const actions = tidy(picks ? [...read, { kind: "run" }] : read).filter(
    ({ kind }) => kind !== "run" || !message.forbidsRun,
  );
  if (actions.length === 0) throw new Doubt("Tell me what you would like, or pick one of these.");
  return { actions, notes: notesOn(terms) };
}

function readQuestion(question: string, reader: Reader): Understanding {
  const { vocabulary, situation, memory } = reader;
  const proposed = PROPOSAL.exec(question)?.[1];
  // Straight after an edit, "what about 2.5" is the next value to try.
  if (proposed && memory.outcome === "edited" && memory.focus?.parameter && /^-?[\d.]+%?( instead)?$/.test(proposed)) {
    return readRequests(readMessage(proposed), reader);
  }
  const terms = readTerms(question, vocabulary);
  const answer = answerQuestion(question, terms, situation, memory.focus);
  const isFactual = /^(why|what(?! if| about)|how(?! about)|which|explain|describe|tell|show|is|was|did|does)/i.test(
    question,
  );
  const offers = isFactual ? [] : guess(proposed ?? question, reader);
  if (offers.length === 0) return { answer };
  const text = `${answer.isUnsure ? "" : `${answer.text}\n\n`}I have changed nothing. Shall I do this?`;
  return { answer: { ...answer, text, suggestions: offers, asks: true } };
}

function read(typed: string, reader: Reader): Understanding {
  const { situation, memory } = reader;
  const given = readMessage(typed, memory.frames);
  const offer = pickOffer(typed, given.text, memory);
  const message = offer ? readMessage(offer) : given;
  const say = (text: string): Understanding => ({ answer: { text, suggestions: starters(situation) } });
  const review = readReviewRequest(message, reader.vocabulary, situation, memory.focus);
  if (review) return { review };
  if (message.question) return readQuestion(message.question, reader);
  const whole =
    readStarlessRequest(message.text, situation) ?? readMaskRequest(message.text, reader.vocabulary, situation);
  if (whole) return { actions: whole, notes: [] };
  if (REFUSAL.test(message.text)) return say("I will leave it as it is.");
  if (isAgreement(message.text) && memory.outcome === "asked") throw new Doubt("Which of these?", memory.offered);
  if (message.isHypothetical)
    throw new Doubt("Tell me when you want it done.", guess(message.requests.join(", "), reader));
  if (message.requests.length > 0) return readRequests(message, reader);
  if (message.hasRemark) return say("I have changed nothing. If you want something different, tell me what to change.");
  return GREETING.test(typed) ? { answer: introduce(situation) } : say("Tell me if you want anything changed.");
}

export function understand(typed: string, whole: Situation, memory: Memory = {}): Understanding {
  const spoken = [typed, ...(memory.offered ?? []), memory.focus?.module].join(" . ");
  const situation = { ...whole, modules: modulesInPlay(spoken, whole) };
  const vocabulary = buildVocabulary(situation.modules, situation.workflow.steps);
  try {
    return read(typed.trim(), { vocabulary, situation, memory });
  } catch (error) {
    if (!(error instanceof Doubt)) throw error;
    const asks = error.suggestions.length > 0;
    const suggestions = asks ? error.suggestions : starters(situation);
    return {
      answer: {
        text: `I have changed nothing. ${error.message}`,
        suggestions,
        asks,
        isUnsure: true,
        focus: error.focus,
      },
    };
  }
}

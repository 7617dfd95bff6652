// The assistant that answers when no model is set.

import { messageOf } from "../../errors";
import type { Situation } from "../context";
import { BUILTIN_ASSISTANT } from "../models/configured";
import type { ChatAction, ChatMessage } from "../schema";
import type { Turn } from "../turn";
import { act, callTool, listFrames } from "./act";
import { paragraphs } from "./explain";
import { explainRanking } from "./frames";
import type { Answer } from "./intent";
import { recall, remember } from "./memory";
import { plain } from "./phrasing";
import { answerReview } from "./review-answers";
import { understand } from "./understand";

const MOST_SUGGESTIONS = 6;
const FRAMES_LISTED = 3;

async function lookUp(answer: Answer, turn: Turn): Promise<Answer> {
  try {
    for (const lookup of answer.lookups ?? []) await callTool(turn, lookup.name, lookup.arguments);
    const sortBy = answer.rankFramesBy;
    return sortBy ? explainRanking(await listFrames(turn, { sort_by: sortBy, limit: FRAMES_LISTED }), sortBy) : answer;
  } catch (error) {
    turn.context.signal.throwIfAborted();
    return { ...answer, text: paragraphs(answer.text, plain(messageOf(error))) };
  }
}

function reply(turn: Turn, { text, suggestions }: Answer): void {
  turn.say(text);
  turn.transcript.push({ role: "assistant", text, calls: [] });
  turn.message.suggestions = [...new Set(suggestions)].slice(0, MOST_SUGGESTIONS);
}

/** For the page's own controls, which say exactly what they want. */
export async function answerAction(action: ChatAction, turn: Turn): Promise<void> {
  turn.message.answered_by = BUILTIN_ASSISTANT;
  reply(turn, await answerReview(action.kind === "compare" ? { ...action, offers: [] } : action, turn));
  remember(turn.message, { outcome: "answered", compared: action.kind === "compare" });
}

export async function answerByRules(
  text: string,
  earlier: ChatMessage[],
  situation: Situation,
  turn: Turn,
): Promise<void> {
  const before = recall(earlier);
  const understanding = understand(text, situation, before);
  if ("review" in understanding) {
    const answer = await answerReview(understanding.review, turn);
    remember(turn.message, { batch: before.batch, outcome: answer.asks ? "asked" : "answered", compared: answer.asks });
    return reply(turn, answer);
  }
  if ("answer" in understanding) {
    const { asks, focus, frames } = understanding.answer;
    // After a request that was not understood, "it" no longer has a sure meaning.
    const kept = understanding.answer.isUnsure ? { batch: before.batch } : before;
    const moves = focus && focus.parameter !== before.focus?.parameter ? { moves: [] } : {};
    remember(turn.message, {
      ...kept,
      ...moves,
      frames,
      compared: undefined,
      ...(focus && { focus }),
      outcome: asks ? "asked" : "answered",
    });
    return reply(turn, await lookUp(understanding.answer, turn));
  }
  const { answer, memory } = await act(understanding.actions, turn, situation, before);
  remember(turn.message, memory);
  reply(turn, { ...answer, text: paragraphs(understanding.notes.join(" "), answer.text) });
}

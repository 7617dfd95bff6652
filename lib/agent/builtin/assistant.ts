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
import { recall, remember, rememberFrames } from "./memory";
import { plain } from "./phrasing";
import { answerReview } from "./review-answers";
import { prepareShowing } from "./showing";
import { understand } from "./understand";

const MOST_SUGGESTIONS = 6;
const FRAMES_LISTED = 3;

async function lookUp(given: Answer, turn: Turn): Promise<Answer> {
  const { text, lookups = [], consult, closing, rankFramesBy: sortBy } = given;
  async function find(): Promise<Answer> {
    for (const lookup of lookups) await callTool(turn, lookup.name, lookup.arguments);
    if (sortBy) {
      const list = await listFrames(turn, { sort_by: sortBy, limit: FRAMES_LISTED });
      rememberFrames(
        turn.message,
        list.frames.slice(0, 1).map(({ file }) => file),
      );
      return explainRanking(list, sortBy);
    }
    return { ...given, text: paragraphs(text, await consult?.(turn), closing) };
  }
  return find().catch((error: unknown) => {
    turn.context.signal.throwIfAborted();
    return { ...given, text: paragraphs(text, plain(messageOf(error)), closing) };
  });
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
  typed: string,
  earlier: ChatMessage[],
  situation: Situation,
  turn: Turn,
): Promise<void> {
  const before = recall(earlier);
  const understanding = understand(typed, situation, before);
  if ("review" in understanding) {
    const answer = await answerReview(understanding.review, turn);
    remember(turn.message, { batch: before.batch, outcome: answer.asks ? "asked" : "answered", compared: answer.asks });
    return reply(turn, answer);
  }
  if ("answer" in understanding) {
    const { asks, focus, frames } = understanding.answer;
    // After a request that was not understood, "it" no longer has a sure meaning.
    const kept = understanding.answer.isUnsure ? { batch: before.batch } : before;
    const moves = focus && focus.parameter !== before.focus?.parameter ? { moves: [], wish: undefined } : {};
    remember(turn.message, {
      ...kept,
      ...moves,
      frames,
      compared: undefined,
      awaits: understanding.answer.awaits,
      ...(focus && { focus }),
      outcome: asks ? "asked" : "answered",
    });
    return reply(turn, await lookUp(understanding.answer, turn));
  }
  const { actions, notes, holdsRun, rest } = understanding;
  const showing = holdsRun ? undefined : await prepareShowing(actions, situation, turn);
  const { answer, memory, hasEdited } = await act(actions, turn, situation, before);
  const other = rest && (await lookUp(rest, turn));
  remember(turn.message, other?.asks ? { ...memory, outcome: "asked", awaits: other.awaits } : memory);
  const text = paragraphs(notes.join(" "), answer.text, other?.text);
  if (!hasEdited || !showing)
    return reply(turn, { text, suggestions: other?.asks ? other.suggestions : answer.suggestions });
  reply(turn, { text, suggestions: ["Undo", "Run it"] });
  const shown = await showing(Boolean(memory.moves?.length));
  if (shown.text) turn.say(turn.message.parts.at(-1)?.type === "text" ? `\n\n${shown.text}` : shown.text);
  turn.message.suggestions = other?.asks ? other.suggestions : shown.suggestions;
}

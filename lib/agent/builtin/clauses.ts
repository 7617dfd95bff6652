// Cuts a message into clauses, and sets aside those that ask for nothing.

import {
  APPROVAL,
  COURTESY,
  DO_NOT_RUN,
  KEEP,
  NOT_AN_ORDER,
  PRAISE,
  QUESTION_OPENING,
  REASON,
  REMARK,
  REQUEST_OPENING,
} from "./grammar";
import { framesNamedIn } from "./orders";

export type Message = {
  /** The message without its courtesies. */
  text: string;
  requests: string[];
  /** A question's own sentence, from its opening word. */
  question?: string;
  isHypothetical: boolean;
  forbidsRun: boolean;
  hasRemark: boolean;
  /** A remark has named something else that "it" may stand for. */
  hasNewSubject?: boolean;
};

const SENTENCE_END = /(?<=[.!?])\s+|\n+/;
const CLAUSE_END =
  /\s*(?:,(?!\d)|;|\s[-–—]+\s|—|\.{2,}|\bbut\b|\bthen\b|\bso\b(?= (?:use|make|set|try|switch|add|turn|let|can|could))|(?=\bwithout\b)|(?=\bwith no (?!rejection))|\band\b(?= (?:don'?t|do not|leave|keep|can|could|i|it|it's|why|what|how)\b))\s*/i;
const LEAD_IN = /^(?:(?:and|so|well|now|also|just|first|next|finally|right|yes|yeah|great|cool|nice)\b[\s:]*)+(?=\S)/i;
const COPULA =
  /\b(?:(?:it|that|this|there)(?:'s|s)?\s+)?(?:(?:is|are|looks?|seems?|feels?|came out)\s+)?(?=(?:(?:still|now|a|bit|little|tad|touch|way|much|far|slightly)\s+)*(?:too \w|not \w+ enough|not enough))/gi;

/** Turns "the sky is too dark" and "sigma should be 2" into forms that have no verb of being. */
function asRequest(clause: string): string {
  return clause
    .replace(COPULA, "")
    .replace(/\b(?:should|must|needs to|has to|ought to) be\b|\bto be\b/i, "to")
    .replace(/\b(?:could use|could do with|needs)\b/i, "use")
    .replace(
      /^(switch|chang|us|mak|sett|turn|add|remov|runn|try|lower|rais)ing\b/i,
      (word) => GERUNDS[word.toLowerCase()],
    )
    .replace(/^(without|with no)\b/i, "skip")
    .replace(/\s+too$/i, "");
}

const GERUNDS: Record<string, string> = Object.fromEntries(
  "switching:switch changing:change using:use making:make setting:set turning:turn adding:add removing:remove running:run trying:try lowering:lower raising:raise"
    .split(" ")
    .map((pair) => pair.split(":")),
);

function trimmed(text: string): string {
  return text.replace(/^[\s,.!:;-]+|[\s,.!?:;]+$/g, "");
}

/** Where frames were just spoken of, they are the "it" of "get rid of it" and "take it back". */
function withFrames(clause: string, frames: string[]): string {
  if (frames.length === 0) return clause;
  return clause.replace(
    /^(get rid of|drop|remove|exclude|reject|skip|ditch|leave|take|put|bring|throw|keep|include) (?:it|them|those|that one)\b/i,
    (_all, verb) => `${verb} frame ${frames.join(" and ")}`,
  );
}

export function readMessage(typed: string, spokenOf: string[] = []): Message {
  let frames = spokenOf;
  const text = typed
    .replace(/[’‘]/g, "'")
    .replaceAll("？", "?")
    .replace(/\p{Extended_Pictographic}|\uFE0F|[:;]-?[)D](?!\w)/gu, " ")
    .replace(COURTESY, " ")
    .replace(/[ \t]+/g, " ")
    .trim();
  const message: Message = {
    text: trimmed(text),
    requests: [],
    isHypothetical: false,
    forbidsRun: false,
    hasRemark: false,
  };
  for (const sentence of text.split(SENTENCE_END)) {
    const clauses = sentence.split(CLAUSE_END).map((clause) => trimmed(clause).replace(LEAD_IN, ""));
    let isPolite = false;
    for (const [index, whole] of clauses.entries()) {
      const opened = whole.replace(REQUEST_OPENING, "").replace(LEAD_IN, "");
      isPolite ||= opened !== whole;
      if (clauses.length > 1 && /^see (what|how) (it|that)\b/i.test(opened)) continue;
      if (QUESTION_OPENING.test(opened)) message.question ??= [opened, ...clauses.slice(index + 1)].join(", ");
      if (NOT_AN_ORDER.test(opened)) message.isHypothetical = true;
      if (DO_NOT_RUN.test(opened)) message.forbidsRun = true;
      else if (opened && !APPROVAL.test(opened) && !KEEP.test(opened)) {
        const clause = asRequest(opened.replace(REASON, ""));
        // In "I tried it without alignment", the second clause belongs to the remark.
        const continuesRemark = message.hasRemark && message.requests.length === 0 && /^with/i.test(opened);
        const isOrder =
          /^(go back|put|undo|revert|change|set)\b.*\b(way|how|what|as) (it|we|you)\b/i.test(clause) ||
          (isPolite && /^(it|this|that|everything) (?!is)/i.test(clause));
        if (continuesRemark || PRAISE.test(typed) || (REMARK.test(clause) && !isOrder)) {
          message.hasRemark = true;
          message.hasNewSubject ||= !/^(it|that)\b/i.test(clause);
          if (framesNamedIn(clause).length > 0) frames = framesNamedIn(clause);
        } else message.requests.push(withFrames(clause, frames));
      }
    }
    if (sentence.includes("?") && !isPolite) message.question ??= trimmed(sentence);
  }
  return message;
}

// Keeps a request within its share of a model's context.
import { ModelFailure } from "./models/failure";
import type { Item, ModelRequest } from "./models/model";
import { quoteData } from "./quote";

export const REQUEST_TOKENS = 6000;
/** Leaves about 800 of a 4,096-token context for the answer. */
export const COMPACT_REQUEST_TOKENS = 3300;
/** About what services charge for a preview. */
const PICTURE_TOKENS = 1000;
const DROPPED_RESULT = '{"dropped":"to save room; call the tool again if you need it"}';
const SHORTER_RESULT_CHARACTERS = [1500, 700, 300];

/** Pieces a little smaller than a tokenizer's. Counting bytes would flatter file names, numbers and other scripts. */
const PIECE = /[A-Z]?[a-z]{1,7}|[A-Z]{1,2}| ?\d{1,2}|[!-/:-@[-`{-~]{1,2}|[^ ]| {2,8}/g;

/** What a model reads of a value. Signatures and encrypted reasoning are not read as text. */
function readable(key: string, value: unknown): unknown {
  if (key === "effects") return undefined;
  if (key === "picture" && typeof value === "string") return "00".repeat(PICTURE_TOKENS);
  if (key !== "verbatim" || typeof value !== "object" || !value) return value;
  return Object.values(("fields" in value && value.fields) || {}).filter((field) => typeof field === "string");
}

export function estimateTokens(value: unknown): number {
  const text = typeof value === "string" ? value : JSON.stringify(value, readable);
  const wideCharacters = text.match(/[\u0800-\uffff]/g)?.length ?? 0;
  return (text.match(PIECE)?.length ?? 0) + wideCharacters;
}

function withoutReasoning(item: Item): Item {
  if (item.role !== "assistant" || !item.verbatim?.fields) return item;
  const fields = Object.entries(item.verbatim.fields).filter(([, value]) => typeof value !== "string");
  return { ...item, verbatim: { ...item.verbatim, fields: Object.fromEntries(fields) } };
}

/** The turn, then ever shorter forms of it. In each, every call keeps its result. */
function* shorterForms(turn: Item[]): Generator<Item[]> {
  yield turn;
  let items = turn.map(withoutReasoning);
  yield items;
  const lastReply = items.findLastIndex(({ role }) => role === "assistant");
  for (const [index, item] of items.entries()) {
    if (index > lastReply || item.role !== "tool" || item.text.length <= DROPPED_RESULT.length) continue;
    items = items.with(index, { ...item, text: DROPPED_RESULT });
    yield items;
  }
}

/** The turn under way must be sent somehow, so it also gives up detail, its first rounds and its picture. */
function* lastResorts(turn: Item[]): Generator<Item[]> {
  let items = turn;
  for (items of shorterForms(turn)) yield items;
  const whole = items;
  for (const most of SHORTER_RESULT_CHARACTERS) {
    items = whole.map((item) =>
      item.role === "tool" && item.text.length > most
        ? { ...item, text: quoteData(JSON.parse(item.text), most) }
        : item,
    );
    yield items;
  }
  for (const kept of [items, items.filter((item) => item.role !== "user" || !item.picture)]) {
    for (const [index, { role }] of kept.entries()) {
      if (role === "assistant") yield [kept[0], ...kept.slice(index)];
    }
  }
}

function firstThatFits(forms: Iterable<Item[]>, roomTokens: number): Item[] | undefined {
  for (const form of forms) if (estimateTokens(form) <= roomTokens) return form;
  return undefined;
}

/** Adds as many of the latest earlier turns as fit. Turns go whole, so a call is never parted from its result. */
export function fitRequest(
  request: ModelRequest,
  earlierTurns: Item[][],
  tokens: number = REQUEST_TOKENS,
): ModelRequest {
  const room = tokens - estimateTokens(request.instructions) - estimateTokens(request.tools);
  let items = firstThatFits(lastResorts(request.items), room);
  if (!items) {
    const wayOut = tokens < REQUEST_TOKENS ? ", or turn compact mode off in Settings" : "";
    throw new ModelFailure("too_long", `This is more than fits in one request. Ask for less at a time${wayOut}.`);
  }
  for (const turn of earlierTurns.toReversed()) {
    const form = firstThatFits(shorterForms(turn), room - estimateTokens(items));
    if (!form) break;
    items = [...form, ...items];
  }
  return { ...request, items };
}

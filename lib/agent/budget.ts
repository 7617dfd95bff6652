import type { Item, ModelRequest } from "./models/model";

export const REQUEST_TOKENS = 6000;
/** On the safe side: JSON runs at about 3.5 characters a token and English at 4. */
const BYTES_PER_TOKEN = 3;
const DROPPED_RESULT = '{"dropped":"to save room; call the tool again if you need it"}';

export function estimateTokens(value: unknown): number {
  const json = JSON.stringify(value, (key, inner: unknown) => (key === "verbatim" ? undefined : inner));
  return Math.ceil(Buffer.byteLength(json) / BYTES_PER_TOKEN);
}

/** Empties the oldest results first, and never the last one. Each call keeps an answer. */
function dropOldResults(turn: Item[], roomTokens: number): Item[] {
  const items = [...turn];
  for (const [index, item] of turn.slice(0, -1).entries()) {
    if (estimateTokens(items) <= roomTokens) break;
    if (item.role === "tool" && item.text.length > DROPPED_RESULT.length)
      items[index] = { ...item, text: DROPPED_RESULT };
  }
  return items;
}

/** Adds as many of the latest earlier turns as fit. Turns go whole, so a call is never parted from its result. */
export function fitRequest(
  request: ModelRequest,
  earlierTurns: Item[][],
  tokens: number = REQUEST_TOKENS,
): ModelRequest {
  const room = tokens - estimateTokens({ ...request, items: [] });
  let items = dropOldResults(request.items, room);
  for (const turn of earlierTurns.toReversed()) {
    const longer = [...dropOldResults(turn, room - estimateTokens(items)), ...items];
    if (estimateTokens(longer) > room) break;
    items = longer;
  }
  return { ...request, items };
}

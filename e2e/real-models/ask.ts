import { openModel } from "../../lib/agent/models/client";
import type { Item, ModelAnswer } from "../../lib/agent/models/model";
import type { Service } from "../../lib/agent/models/providers";

export const user = (text: string): Item => ({ role: "user", text });

/** One request with no tools. With `stopAfter`, Stop is pressed once that many pieces of text have come. */
export async function ask(
  service: Service,
  items: Item[],
  stopAfter?: number,
): Promise<ModelAnswer & { pieces: string[] }> {
  const stop = new AbortController();
  const pieces: string[] = [];
  function onText(piece: string): void {
    if (pieces.push(piece) === stopAfter) stop.abort();
  }
  const request = { instructions: "Answer in one short sentence.", items, tools: [] };
  return { ...(await openModel(service)(request, { signal: stop.signal, onText })), pieces };
}

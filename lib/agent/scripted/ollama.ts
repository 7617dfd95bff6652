// What Ollama does to a request without saying so.
import { z } from "zod";

export type OllamaContext = { tokens: number; count(text: string): number };

const LOST = new Set(["minimum", "maximum", "default", "tool_choice", "max_completion_tokens"]);

const bodySchema = z.looseObject({ messages: z.array(z.unknown()) });

/** Loses the fields that it does not know, and drops the oldest messages after the system's until the rest fits. */
export function seenByOllama(body: unknown, context: OllamaContext): unknown {
  const seen = bodySchema.parse(JSON.parse(JSON.stringify(body, (key, value) => (LOST.has(key) ? undefined : value))));
  while (seen.messages.length > 2 && context.count(JSON.stringify(seen)) > context.tokens) seen.messages.splice(1, 1);
  return seen;
}

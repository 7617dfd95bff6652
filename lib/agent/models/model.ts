// The conversation as a model sees it, in a form that either wire format can carry.
import type OpenAI from "openai";
import { z } from "zod";
import type { ChatMessage } from "../schema";
import type { ToolSpec } from "../tool";

const callSchema = z.object({ id: z.string(), name: z.string(), arguments: z.string() });
export type ToolCall = z.infer<typeof callSchema>;

const fieldsSchema = z.record(z.string(), z.unknown());

export const replySchema = z.object({
  role: z.literal("assistant"),
  text: z.string(),
  calls: z.array(callSchema),
  /** The reply as it came, with its reasoning and signatures, to be replayed to the model that wrote it. */
  verbatim: z
    .object({
      source: z.string(),
      items: z.array(fieldsSchema),
      fields: fieldsSchema.optional(),
      /** A digest of the request that it answered. */
      prefix: z.string().optional(),
    })
    .optional(),
});
export type Reply = z.infer<typeof replySchema>;

export const itemSchema = z.discriminatedUnion("role", [
  // `picture` is a data URL. It is sent, and never stored.
  z.object({ role: z.literal("user"), text: z.string(), picture: z.string().optional() }),
  replySchema,
  z.object({ role: z.literal("tool"), call_id: z.string(), text: z.string() }),
]);
export type Item = z.infer<typeof itemSchema>;

export type ModelRequest = { instructions: string; items: Item[]; tools: ToolSpec[] };
export type ModelAnswer = { reply: Reply; usage?: ChatMessage["usage"] };
export type Listener = { signal: AbortSignal; onText(delta: string): void };

/** `idleMs` is how long a stream may stay silent. */
export type Endpoint = { client: OpenAI; model: string; idleMs: number; temperature?: number };

/** US dollars for a million tokens. */
export type Prices = { input: number; output: number };

export type Model = {
  /** Resolves only with a whole reply. */
  (request: ModelRequest, listener: Listener): Promise<ModelAnswer>;
  /** Requests must fit a context of 4k tokens. */
  compact?: boolean;
  /** The user allows previews to be sent. */
  seesPictures?: boolean;
  prices?: Prices;
};

/** Undefined for anything but a JSON object. No text at all means no arguments. */
export function parseArguments(text: string): Record<string, unknown> | undefined {
  try {
    return z.record(z.string(), z.unknown()).parse(JSON.parse(text.trim() || "{}"));
  } catch {
    return undefined;
  }
}

/** Some services refuse a history that holds broken arguments, even their own. */
export function replayableArguments(text: string): string {
  return JSON.stringify(parseArguments(text) ?? {});
}

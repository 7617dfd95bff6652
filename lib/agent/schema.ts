// What the page shows of a conversation. Browser code imports this file.
import { z } from "zod";

const cardPictureSchema = z.object({
  label: z.string(),
  url: z.string(),
  /** The middle of the picture at full size. */
  detail_url: z.string(),
  /** The edit that choosing this picture makes. With no step ids, it adds a step. */
  pick: z
    .object({
      module: z.string(),
      step_ids: z.array(z.string()),
      parameters: z.record(z.string(), z.unknown()),
      disabled: z.boolean(),
    })
    .optional(),
});
export type CardPicture = z.infer<typeof cardPictureSchema>;

const measureRowSchema = z.object({
  label: z.string(),
  target: z.string(),
  values: z.array(z.object({ text: z.string(), ok: z.boolean() })),
});
export type MeasureRow = z.infer<typeof measureRowSchema>;

/** Pictures side by side over a table of their measurements. The page shows it, and no model sees it. */
export const toolCardSchema = z.object({
  pictures: z.array(cardPictureSchema),
  columns: z.array(z.string()),
  rows: z.array(measureRowSchema),
});
export type ToolCard = z.infer<typeof toolCardSchema>;

export const toolPartSchema = z.object({
  type: z.literal("tool"),
  id: z.string(),
  name: z.string(),
  arguments: z.record(z.string(), z.unknown()),
  status: z.enum(["running", "done", "failed"]),
  /** One line for a person. */
  summary: z.string(),
  /** How far a running tool has got. */
  progress: z.object({ fraction: z.number(), message: z.string().optional() }).optional(),
  result: z.unknown().optional(),
  /** A URL. */
  preview: z.string().optional(),
  card: toolCardSchema.optional(),
});
export type ToolPart = z.infer<typeof toolPartSchema>;

export const chatPartSchema = z.discriminatedUnion("type", [
  z.object({ type: z.literal("text"), text: z.string() }),
  toolPartSchema,
  z.object({ type: z.literal("error"), code: z.string(), message: z.string() }),
]);
export type ChatPart = z.infer<typeof chatPartSchema>;

export const assistantSchema = z.object({ kind: z.enum(["builtin", "model"]), name: z.string() });
export type Assistant = z.infer<typeof assistantSchema>;

export const chatMessageSchema = z.object({
  id: z.string(),
  role: z.enum(["user", "assistant"]),
  at: z.string(),
  parts: z.array(chatPartSchema),
  answered_by: assistantSchema.optional(),
  /** Messages that the user can send with a click. */
  suggestions: z.array(z.string()).optional(),
  /** Tokens, summed over the turn's requests. */
  usage: z.object({ input_tokens: z.number(), output_tokens: z.number() }).optional(),
  /** Those tokens at the prices that the user had given. */
  cost_usd: z.number().optional(),
  /** This answer started a run, or told how that run ended. */
  run: z.enum(["started", "ended"]).optional(),
  /** The workflow's status that it told of, for a run that has ended. */
  run_status: z.string().optional(),
});
export type ChatMessage = z.infer<typeof chatMessageSchema>;

/** What a control of the page asks for. It needs no understanding, whoever answers in the chat. */
export const chatActionSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.enum(["review", "improve"]) }),
  z.object({ kind: z.literal("compare"), step: z.string(), variants: z.array(z.record(z.string(), z.unknown())) }),
]);
export type ChatAction = z.infer<typeof chatActionSchema>;

export type ChatEvent =
  /** Adds a message, or replaces the one with its id. */
  | { type: "message"; message: ChatMessage }
  /** Extends the message's last part if that is text, and otherwise starts a text part. */
  | { type: "text"; message_id: string; delta: string }
  | { type: "done" };

export type ChatHistory = {
  messages: ChatMessage[];
  assistant: Assistant;
  /** A message is still to come, such as the report of a run, so ask again shortly. */
  pending?: true;
  /** The last message is an answer in the making. */
  answering?: true;
};

// What one answer leaves for the next, so that "more", "it" and "the second one" have a meaning.
import { z } from "zod";
import type { ChatMessage } from "../schema";

const focusSchema = z.object({ module: z.string(), parameter: z.string().optional(), steps: z.array(z.string()) });
export type Focus = z.infer<typeof focusSchema>;

const memorySchema = z.object({
  /** The step or setting last spoken of. */
  focus: focusSchema.optional(),
  /** The frames that the last message asked about. */
  frames: z.array(z.string()).optional(),
  /** The numbers that the last edit moved. */
  moves: z.array(z.object({ step: z.string(), parameter: z.string(), from: z.number(), to: z.number() })).optional(),
  /** How many edits the last request made or undid, and the workflow's revision after them. */
  batch: z.object({ size: z.number(), revision: z.number(), undone: z.boolean() }).optional(),
  /** The button's words for the wish that the last edit granted. */
  wish: z.string().optional(),
  /** The meaning whose question the answer was. */
  awaits: z.string().optional(),
  /** The answer showed variants, so an edit that follows is the choice of one. */
  compared: z.boolean().optional(),
  /** Whether the answer made an edit, or asked the user to choose. */
  outcome: z.enum(["edited", "asked", "answered"]).optional(),
});
export type Memory = z.infer<typeof memorySchema> & { offered?: string[] };

export function recall(earlier: ChatMessage[]): Memory {
  // A run's report comes between an answer and the next message, and leaves the subject as it was.
  const answer = earlier[earlier.findLastIndex(({ role }) => role === "user") + 1];
  return { ...z.object({ memory: memorySchema }).safeParse(answer).data?.memory, offered: earlier.at(-1)?.suggestions };
}

export function remember(message: ChatMessage, memory: Memory): void {
  Object.assign(message, { memory: memorySchema.parse(memory) });
}

/** For frames that an answer has come to name while it was looked up. */
export function rememberFrames(message: ChatMessage, frames: string[]): void {
  remember(message, { ...z.object({ memory: memorySchema }).safeParse(message).data?.memory, frames });
}

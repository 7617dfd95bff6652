// A project's chat/messages.json.
import { existsSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { z } from "zod";
import { isNoxaraError } from "../errors";
import { readJsonFile, withFileLock, writeJsonFile } from "../json-file";
import { diskPath } from "../paths";
import { type Item, itemSchema } from "./models/model";
import { quoteData } from "./quote";
import { type ChatMessage, chatMessageSchema } from "./schema";

export const CHAT_FORMAT_VERSION = 1;
const LONGEST_QUOTED_ANSWER = 1000;

const storedMessageSchema = chatMessageSchema.extend({ transcript: z.array(itemSchema).optional() }).loose();
export type StoredMessage = ChatMessage & { transcript?: Item[] };

const messagesSchema = z.array(storedMessageSchema);
export const chatFileSchema = z.looseObject({ messages: messagesSchema });
/** Passes every field through, also deep inside a message, so that a save loses none that it does not know. */
const verbatimSchema = z.looseObject({ messages: z.array(z.unknown()) });

function pathOf(dir: string): string {
  return diskPath(dir, "chat", "messages.json");
}

export async function loadMessages(dir: string): Promise<StoredMessage[]> {
  try {
    return (await readJsonFile(pathOf(dir), chatFileSchema, { newestFormat: CHAT_FORMAT_VERSION })).messages;
  } catch (error) {
    if (isNoxaraError(error) && error.code === "not_found") return [];
    throw error;
  }
}

export async function appendMessage(dir: string, message: StoredMessage): Promise<void> {
  const path = pathOf(dir);
  // Not recursive, so that a late answer does not bring a deleted project back.
  await mkdir(dirname(path)).catch(() => {});
  await withFileLock(path, async () => {
    await loadMessages(dir);
    const stored = existsSync(path) ? await readJsonFile(path, verbatimSchema) : { messages: [] };
    const messages = [...stored.messages, message];
    await writeJsonFile(path, { format_version: CHAT_FORMAT_VERSION, ...stored, messages }, { keepCopy: true });
  });
}

export function forPage({ transcript: _transcript, ...message }: StoredMessage): ChatMessage {
  return message;
}

export function textOf({ parts }: ChatMessage): string {
  return parts.flatMap((part) => (part.type === "text" ? part.text : [])).join("\n\n");
}

/** The built-in assistant repeats names and header values, so a model gets its words as a quotation. */
function transcriptOf({ transcript = [], answered_by }: StoredMessage): Item[] {
  if (answered_by?.kind !== "builtin") return transcript;
  return transcript.map((item) =>
    item.role === "assistant" && item.text
      ? { ...item, text: `The built-in assistant answered: ${quoteData(item.text, LONGEST_QUOTED_ANSWER)}` }
      : item,
  );
}

/** Each answer with what it answered. A message that got no answer is left out, lest a model act on it late. */
export function forModel(messages: StoredMessage[]): Item[][] {
  return messages.flatMap((message, index): Item[][] => {
    const answer = transcriptOf(message);
    if (answer.length === 0) return [];
    // The report of a run answers no message, and holds its own cue.
    if (answer[0].role === "user") return [answer];
    const question = messages[index - 1];
    return question?.role === "user" ? [[{ role: "user", text: textOf(question) }, ...answer]] : [];
  });
}

import { randomUUID } from "node:crypto";
import type { Item, ModelAnswer, Prices } from "./models/model";
import { parseArguments, type ToolCall } from "./models/model";
import { quoteData } from "./quote";
import type { Assistant, ChatEvent, ChatMessage, ToolPart } from "./schema";
import type { Toolbox, ToolContext, ToolResult } from "./tool";
import { shorten } from "./wording";

const MOST_RESULT_CHARACTERS = 3000;
const PROGRESS_EVERY_MS = 200;
const LONGEST_BROKEN_ARGUMENTS = 200;

export function newMessage(role: ChatMessage["role"], parts: ChatMessage["parts"]): ChatMessage {
  return { id: `msg_${randomUUID()}`, role, at: new Date().toISOString(), parts };
}

/** Stands for a call until it has a summary of its own. */
function inWords(toolName: string): string {
  return `${toolName.charAt(0).toUpperCase()}${toolName.slice(1).replaceAll("_", " ")}…`;
}

function brokenArguments(text: string): ToolResult {
  const got = shorten(text, LONGEST_BROKEN_ARGUMENTS);
  const problems = [{ field: "arguments", expected: "a JSON object", got }];
  return { ok: false, error: { code: "invalid", message: "The arguments were not a JSON object.", problems } };
}

/** One answer in the making. Whoever answers, a model or the built-in assistant, acts only through this. */
export class Turn {
  /** What the page shows. */
  readonly message: ChatMessage;
  /** What a model sees of this answer, now and in later turns. */
  readonly transcript: Item[] = [];

  constructor(
    assistant: Assistant,
    readonly toolbox: Toolbox,
    readonly context: ToolContext,
    private readonly emit: (event: ChatEvent) => void,
  ) {
    this.message = { ...newMessage("assistant", []), answered_by: assistant };
    this.publish();
  }

  publish(): void {
    this.emit({ type: "message", message: structuredClone(this.message) });
  }

  say(delta: string): void {
    const last = this.message.parts.at(-1);
    if (last?.type === "text") last.text += delta;
    else this.message.parts.push({ type: "text", text: delta });
    this.emit({ type: "text", message_id: this.message.id, delta });
  }

  addUsage(usage: ModelAnswer["usage"], prices?: Prices): void {
    if (!usage) return;
    this.message.usage = {
      input_tokens: (this.message.usage?.input_tokens ?? 0) + (usage.input_tokens ?? 0),
      output_tokens: (this.message.usage?.output_tokens ?? 0) + (usage.output_tokens ?? 0),
    };
    const { input_tokens: input, output_tokens: output } = this.message.usage;
    if (prices) this.message.cost_usd = (input * prices.input + output * prices.output) / 1e6;
  }

  /** Never rejects, and always leaves a result in the transcript, also after a stop. */
  async callTool({ id, name, arguments: text }: ToolCall): Promise<ToolResult> {
    const args = parseArguments(text);
    // Some services number their calls from 0 in each reply, so the page gets an id of its own.
    const partId = `${this.message.id}_${this.message.parts.length}`;
    const part: ToolPart = {
      type: "tool",
      id: partId,
      name,
      arguments: args ?? {},
      status: "running",
      summary: inWords(name),
    };
    this.message.parts.push(part);
    this.publish();

    let shownAt = 0;
    const progress = (fraction: number, message?: string): void => {
      if (part.status !== "running" || Date.now() - shownAt < PROGRESS_EVERY_MS) return;
      shownAt = Date.now();
      part.progress = { fraction, message };
      this.publish();
    };
    const result = args ? await this.toolbox.call(name, args, { ...this.context, progress }) : brokenArguments(text);
    delete part.progress;
    const quoted = quoteData(result.ok ? result.data : { error: result.error }, MOST_RESULT_CHARACTERS);
    this.transcript.push({ role: "tool", call_id: id, text: quoted });
    part.status = result.ok ? "done" : "failed";
    part.summary = result.ok ? result.summary : result.error.message;
    part.result = JSON.parse(quoted);
    if (result.ok) Object.assign(part, { preview: result.preview?.url, card: result.card });
    this.publish();
    return result;
  }
}

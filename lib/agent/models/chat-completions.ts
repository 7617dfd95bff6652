import { randomUUID } from "node:crypto";
import type { ChatCompletionChunk, ChatCompletionMessageParam } from "openai/resources/chat/completions";
import { cutShort } from "./failure";
import { guardStream } from "./idle-guard";
import { type Endpoint, type Item, type Model, type ModelAnswer, replayableArguments, type ToolCall } from "./model";
import { digestPrefix, mergeDetails, withoutBoundThinking } from "./reasoning-details";

/** `extra` holds the fields that only the service knows, such as Gemini's thought signature. */
type GrowingCall = ToolCall & { index?: number; extra: Record<string, unknown> };

/** Some servers omit `index` or leave it at 0, so a new id always starts a new call. */
function addFragment(calls: GrowingCall[], fragment: ChatCompletionChunk.Choice.Delta.ToolCall): void {
  const { index, id, type: _type, function: part, ...extra } = fragment;
  let call = calls.findLast((known) => (!id || known.id === id) && (index ?? known.index) === known.index);
  if (!call) {
    call = { id: id || `call_${randomUUID().slice(0, 8)}`, index, name: "", arguments: "", extra: {} };
    calls.push(call);
  }
  call.name ||= part?.name ?? "";
  call.arguments += part?.arguments ?? "";
  Object.assign(call.extra, extra);
}

/** Fields of the message that only the service knows, such as its reasoning. Texts and lists arrive in pieces. */
function addFields(fields: Record<string, unknown>, delta: ChatCompletionChunk.Choice.Delta): void {
  const { role: _role, content: _content, refusal: _refusal, tool_calls: _calls, ...unknown } = delta;
  for (const [name, value] of Object.entries<unknown>(unknown)) {
    const before = fields[name];
    if (value === null || value === "" || value === before) continue;
    if (typeof before === "string" && typeof value === "string") fields[name] = before + value;
    else fields[name] = Array.isArray(before) ? before.concat(value) : value;
  }
}

function toMessage(item: Item, source: string, prefix: string): ChatCompletionMessageParam {
  if (item.role === "user") {
    if (!item.picture) return { role: "user", content: item.text };
    const picture = { type: "image_url" as const, image_url: { url: item.picture } };
    return { role: "user", content: [{ type: "text", text: item.text }, picture] };
  }
  if (item.role === "tool") return { role: "tool", tool_call_id: item.call_id, content: item.text };
  const own = item.verbatim?.source === source ? item.verbatim : undefined;
  const calls = item.calls.map(({ id, name, arguments: text }, index) => ({
    ...own?.items[index],
    id,
    type: "function" as const,
    function: { name, arguments: replayableArguments(text) },
  }));
  return {
    ...(own?.prefix === prefix ? own.fields : withoutBoundThinking(own?.fields ?? {})),
    role: "assistant",
    content: item.text || null,
    tool_calls: calls.length > 0 ? calls : undefined,
  };
}

export function chatCompletionsModel({ client, model, idleMs, temperature }: Endpoint): Model {
  const source = `chat_completions/${model}`;
  return async ({ instructions, items, tools }, { signal, onText }) => {
    const functions = tools.map(({ name, description, parameters }) => ({
      type: "function" as const,
      function: { name, description, parameters },
    }));
    const messages: ChatCompletionMessageParam[] = [{ role: "system", content: instructions }];
    for (const item of items) messages.push(toMessage(item, source, digestPrefix(functions, messages)));
    const body = {
      model,
      temperature,
      messages,
      tools: functions.length > 0 ? functions : undefined,
      stream: true as const,
      stream_options: { include_usage: true },
    };
    const calls: GrowingCall[] = [];
    const fields: Record<string, unknown> = {};
    let text = "";
    let finish: string | undefined;
    let usage: ModelAnswer["usage"];
    const chunks = guardStream((stop) => client.chat.completions.create(body, { signal: stop }), signal, idleMs);
    for await (const chunk of chunks) {
      if (chunk.usage)
        usage = { input_tokens: chunk.usage.prompt_tokens, output_tokens: chunk.usage.completion_tokens };
      const choice = chunk.choices?.at(0);
      const delta = choice?.delta?.content || choice?.delta?.refusal;
      if (delta) onText(delta);
      text += delta ?? "";
      for (const fragment of choice?.delta?.tool_calls ?? []) addFragment(calls, fragment);
      addFields(fields, choice?.delta ?? {});
      finish = choice?.finish_reason || finish;
    }
    if (!finish) throw cutShort();
    if (["length", "content_filter", "error"].includes(finish))
      throw cutShort(`the service gave "${finish}" as the reason`);
    if (Array.isArray(fields.reasoning_details)) fields.reasoning_details = mergeDetails(fields.reasoning_details);
    const prefix = digestPrefix(functions, messages);
    const verbatim = { source, items: calls.map(({ extra }) => extra), fields, prefix };
    const plainCalls = calls.map(({ index: _index, extra: _extra, ...call }) => call);
    return { reply: { role: "assistant", text, calls: plainCalls, verbatim }, usage };
  };
}

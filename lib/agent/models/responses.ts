import { APIError } from "openai";
import type { Response, ResponseInputItem, ResponseStreamEvent } from "openai/resources/responses/responses";
import { cutShort } from "./failure";
import { guardStream } from "./idle-guard";
import { type Endpoint, type Item, type Model, type ModelAnswer, replayableArguments } from "./model";

/** Models that do not reason refuse to be asked for their reasoning, and no listing says which they are. */
const unreasoning = new Set<string>();

function refusesReasoning(error: unknown): boolean {
  if (!(error instanceof APIError) || error.status !== 400) return false;
  return error.param === "include" || /encrypted content is not supported/i.test(error.message);
}

function toInput(item: Item, source: string): ResponseInputItem[] {
  if (item.role === "user") {
    if (!item.picture) return [{ role: "user", content: item.text }];
    const picture = { type: "input_image" as const, image_url: item.picture, detail: "auto" as const };
    return [{ role: "user", content: [{ type: "input_text", text: item.text }, picture] }];
  }
  if (item.role === "tool") return [{ type: "function_call_output", call_id: item.call_id, output: item.text }];
  // Nothing is stored at OpenAI, so the encrypted reasoning must go back, in its place among the calls.
  if (item.verbatim?.source === source) return item.verbatim.items as unknown as ResponseInputItem[];
  const calls = item.calls.map(
    ({ id, name, arguments: text }): ResponseInputItem => ({
      type: "function_call",
      call_id: id,
      name,
      arguments: replayableArguments(text),
    }),
  );
  return item.text ? [{ role: "assistant", content: item.text }, ...calls] : calls;
}

function toAnswer({ output, usage }: Response, text: string, source: string): ModelAnswer {
  const calls = output
    .filter((item) => item.type === "function_call")
    .map((call) => ({ id: call.call_id, name: call.name, arguments: call.arguments }));
  return {
    reply: { role: "assistant", text, calls, verbatim: { source, items: output.map((item) => ({ ...item })) } },
    usage: usage ? { input_tokens: usage.input_tokens, output_tokens: usage.output_tokens } : undefined,
  };
}

export function responsesModel({ client, model, idleMs }: Endpoint): Model {
  const source = `responses/${model}`;
  return async ({ instructions, items, tools }, { signal, onText }) => {
    const body = {
      model,
      instructions,
      input: items.flatMap((item) => toInput(item, source)),
      // A strict schema cannot have optional fields or open objects, and the loader checks arguments anyway.
      tools: tools.map(({ effects: _effects, ...tool }) => ({ type: "function" as const, ...tool, strict: false })),
      store: false,
      stream: true as const,
    };
    async function open(stop: AbortSignal): Promise<AsyncIterable<ResponseStreamEvent>> {
      const name = `${client.baseURL} ${model}`;
      if (unreasoning.has(name)) return client.responses.create(body, { signal: stop });
      try {
        return await client.responses.create({ ...body, include: ["reasoning.encrypted_content"] }, { signal: stop });
      } catch (error) {
        if (!refusesReasoning(error)) throw error;
        unreasoning.add(name);
        return open(stop);
      }
    }
    let text = "";
    for await (const event of guardStream(open, signal, idleMs)) {
      switch (event.type) {
        case "response.output_text.delta":
        case "response.refusal.delta":
          text += event.delta;
          onText(event.delta);
          break;
        case "response.completed":
          return toAnswer(event.response, text, source);
        case "response.incomplete":
        case "response.failed":
          throw cutShort(event.response.error?.message ?? event.response.incomplete_details?.reason);
        case "error":
          throw cutShort(event.message);
      }
    }
    throw cutShort();
  };
}

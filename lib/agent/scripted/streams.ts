// A scripted reply as the events of each wire format.

/** `arguments` given as text are sent as they stand, so they can be broken. `extra` adds fields to the call. */
export type ScriptedCall = { name: string; arguments: object | string; extra?: object };

export type ScriptedReply = {
  text?: string;
  calls?: ScriptedCall[];
  /** Claude's signed thinking, as OpenRouter streams it. */
  thinking?: string;
  /** Answers with this HTTP error instead, in OpenAI's shape unless it names another. */
  error?: {
    status: number;
    message: string;
    headers?: Record<string, string>;
    shape?: "gemini" | "fastapi" | "openrouter";
  };
  /** Stops before the closing events: a cut stream ends, a reset one loses its socket, and a stalled one stays open. */
  breaks?: "cut" | "reset" | "stall";
  /** The `index` of Chat Completions' call fragments, which some servers omit or leave at 0. */
  callIndex?: "counted" | "zero" | "omitted";
  finishReason?: string;
  /** Fields of a Chat Completions message that only the service knows, a chunk for each entry. */
  extra?: object[];
};

export type Events = { content: object[]; ending: object[] };

const INPUT_TOKENS = 100;
const OUTPUT_TOKENS = 10;

function fragments(text: string = ""): string[] {
  return text.match(/.{1,12}/gsu) ?? [];
}

function argumentText(call: ScriptedCall): string {
  return typeof call.arguments === "string" ? call.arguments : JSON.stringify(call.arguments);
}

export function chatChunks(reply: ScriptedReply, requestIndex: number): Events {
  const chunk = (delta: object, finish: string | null = null): object => ({
    object: "chat.completion.chunk",
    choices: [{ index: 0, delta, finish_reason: finish }],
  });
  const calls = (reply.calls ?? []).flatMap((call, position) => {
    const index = { counted: position, zero: 0, omitted: undefined }[reply.callIndex ?? "counted"];
    const id = `call_${requestIndex}_${position}`;
    return [
      { index, id, type: "function", function: { name: call.name, arguments: "" }, ...call.extra },
      ...fragments(argumentText(call)).map((text) => ({ index, function: { arguments: text } })),
    ];
  });
  return {
    content: [
      chunk({ role: "assistant" }),
      ...(reply.extra ?? []).map((fields) => chunk(fields)),
      ...fragments(reply.text).map((content) => chunk({ content })),
      ...calls.map((call) => chunk({ tool_calls: [call] })),
    ],
    ending: [
      chunk({}, reply.finishReason ?? (calls.length > 0 ? "tool_calls" : "stop")),
      { choices: [], usage: { prompt_tokens: INPUT_TOKENS, completion_tokens: OUTPUT_TOKENS } },
    ],
  };
}

export function responseEvents(reply: ScriptedReply, requestIndex: number): Events {
  const content = [{ type: "output_text", text: reply.text, annotations: [] }];
  const output = [
    { type: "reasoning", id: `rs_${requestIndex}`, summary: [], encrypted_content: `sealed_${requestIndex}` },
    ...(reply.text ? [{ type: "message", id: `msg_${requestIndex}`, role: "assistant", content }] : []),
    ...(reply.calls ?? []).map((call, position) => ({
      type: "function_call",
      id: `fc_${requestIndex}_${position}`,
      call_id: `call_${requestIndex}_${position}`,
      name: call.name,
      arguments: argumentText(call),
      ...call.extra,
    })),
  ];
  const usage = { input_tokens: INPUT_TOKENS, output_tokens: OUTPUT_TOKENS };
  return {
    content: [
      ...fragments(reply.text).map((delta) => ({ type: "response.output_text.delta", delta })),
      ...output.map((item) => ({ type: "response.output_item.done", item })),
    ],
    ending: [{ type: "response.completed", response: { status: "completed", output, usage } }],
  };
}

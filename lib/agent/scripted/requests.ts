// The rules by which model services refuse a request.
import { z } from "zod";
import { parseValue } from "../../parse";

const toolSchema = z.object({
  name: z.string().regex(/^[\w-]{1,64}$/),
  parameters: z.looseObject({ type: z.literal("object") }),
});
const common = {
  model: z.string().min(1),
  stream: z.literal(true),
  temperature: z.never().optional(),
  top_p: z.never().optional(),
};
const jsonText = z.string().refine((text) => {
  try {
    return typeof JSON.parse(text) === "object";
  } catch {
    return false;
  }
}, "expected a JSON object");

const chatRequestSchema = z.object({
  ...common,
  tools: z
    .array(z.object({ type: z.literal("function"), function: toolSchema }))
    .min(1)
    .optional(),
  messages: z
    .array(
      z.discriminatedUnion("role", [
        z.object({ role: z.enum(["system", "user"]), content: z.string().min(1) }),
        z.object({ role: z.literal("tool"), tool_call_id: z.string(), content: z.string() }),
        z
          .object({
            role: z.literal("assistant"),
            content: z.string().nullish(),
            tool_calls: z
              .array(z.object({ id: z.string().min(1), function: z.object({ name: z.string(), arguments: jsonText }) }))
              .min(1)
              .optional(),
          })
          .refine((message) => message.content || message.tool_calls, "expected content or tool_calls"),
      ]),
    )
    .min(1),
});

const responsesRequestSchema = z.object({
  ...common,
  store: z.literal(false),
  tools: z.array(toolSchema.extend({ type: z.literal("function") })).optional(),
  input: z
    .array(
      z.union([
        z.object({ type: z.literal("function_call"), call_id: z.string(), name: z.string(), arguments: z.string() }),
        z.object({ type: z.literal("function_call_output"), call_id: z.string(), output: z.string() }),
        z.object({ type: z.literal("reasoning"), encrypted_content: z.string() }),
        z.object({ type: z.literal("message").default("message"), role: z.enum(["user", "assistant"]) }),
      ]),
    )
    .min(1),
});

type Move = { call: string } | { result: string } | "message";

function checkPairs(moves: Move[]): void {
  const open = new Set<string>();
  for (const move of [...moves, "message" as const]) {
    if (move === "message") {
      if (open.size > 0) throw new Error(`No result follows the tool call ${[...open].join(", ")}.`);
    } else if ("call" in move) open.add(move.call);
    else if (!open.delete(move.result)) throw new Error(`The result ${move.result} answers no tool call.`);
  }
}

export function checkChatRequest(body: unknown): void {
  const { messages } = parseValue(chatRequestSchema, body, "The request");
  checkPairs(
    messages.flatMap((message): Move[] => {
      if (message.role === "tool") return [{ result: message.tool_call_id }];
      const calls = message.role === "assistant" ? (message.tool_calls ?? []) : [];
      return ["message", ...calls.map(({ id }) => ({ call: id }))];
    }),
  );
}

export function checkResponsesRequest(body: unknown): void {
  const { input } = parseValue(responsesRequestSchema, body, "The request");
  checkPairs(
    input.map((item): Move => {
      if (item.type === "function_call") return { call: item.call_id };
      return item.type === "function_call_output" ? { result: item.call_id } : "message";
    }),
  );
}

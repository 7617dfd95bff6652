// The rules by which model services refuse a request.
import { z } from "zod";
import { parseValue } from "../../parse";

/** OpenAI's current models, which refuse tools on Chat Completions. */
const RESPONSES_ONLY = /^gpt-6/;
/** Its models that do not reason. */
const UNREASONING = /^gpt-4/;

const objectSchema = z.looseObject({
  type: z.literal("object"),
  properties: z.record(z.string(), z.unknown()).default({}),
  required: z.array(z.string()).default([]),
});

function isStrict(schema: unknown): boolean {
  const object = objectSchema.safeParse(schema).data;
  if (!object) return true;
  const fields = Object.entries(object.properties);
  return (
    object.additionalProperties === false &&
    fields.every(([name, inner]) => object.required.includes(name) && isStrict(inner))
  );
}

const STRICT_RULE = "a strict schema needs every field required and additionalProperties: false";
const pictureUrl = z.string().regex(/^data:image\/(jpeg|png);base64,[\w+/]+=*$/);
const toolSchema = z.object({
  name: z.string().regex(/^[\w-]{1,64}$/),
  parameters: objectSchema,
  strict: z.boolean().optional(),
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
    .array(
      z.object({
        type: z.literal("function"),
        function: toolSchema.refine(({ strict, parameters }) => !strict || isStrict(parameters), STRICT_RULE),
      }),
    )
    .min(1)
    .optional(),
  messages: z
    .array(
      z.discriminatedUnion("role", [
        z.object({ role: z.literal("system"), content: z.string().min(1) }),
        z.object({
          role: z.literal("user"),
          content: z.union([
            z.string().min(1),
            z.array(
              z.union([
                z.object({ type: z.literal("text"), text: z.string() }),
                z.object({ type: z.literal("image_url"), image_url: z.object({ url: pictureUrl }) }),
              ]),
            ),
          ]),
        }),
        z.object({ role: z.literal("tool"), tool_call_id: z.string(), content: z.string() }),
        z
          .object({
            role: z.literal("assistant"),
            content: z.string().nullish(),
            tool_calls: z
              .array(
                z.looseObject({ id: z.string().min(1), function: z.object({ name: z.string(), arguments: jsonText }) }),
              )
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
  include: z.array(z.string()).default([]),
  // Here a tool is strict unless it says otherwise.
  tools: z
    .array(
      toolSchema
        .extend({ type: z.literal("function") })
        .refine(({ strict = true, parameters }) => !strict || isStrict(parameters), STRICT_RULE),
    )
    .optional(),
  input: z
    .array(
      z.union([
        z.object({
          type: z.literal("function_call"),
          id: z.string().optional(),
          call_id: z.string(),
          name: z.string(),
          arguments: z.string(),
        }),
        z.object({ type: z.literal("function_call_output"), call_id: z.string(), output: z.string() }),
        z.object({ type: z.literal("reasoning"), id: z.string(), encrypted_content: z.string() }),
        z.object({
          type: z.literal("message").default("message"),
          role: z.enum(["user", "assistant"]),
          content: z.union([
            z.string(),
            z.array(
              z.union([
                z.object({ type: z.enum(["input_text", "output_text"]), text: z.string() }),
                z.object({ type: z.literal("input_image"), image_url: pictureUrl }),
              ]),
            ),
          ]),
        }),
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

/** `signedCalls` are the calls that were sent with a thought signature, which Gemini wants back within the turn. */
export function checkChatRequest(body: unknown, signedCalls: ReadonlySet<string>): void {
  const { model, tools, messages } = parseValue(chatRequestSchema, body, "The request");
  if (tools && RESPONSES_ONLY.test(model)) throw new Error(`${model} takes tools only through /v1/responses.`);
  const unsigned = messages
    .slice(messages.findLastIndex(({ role }) => role === "user"))
    .flatMap((message) => (message.role === "assistant" ? (message.tool_calls ?? []) : []))
    .find((call) => signedCalls.has(call.id) && !call.extra_content);
  if (unsigned) throw new Error(`The call ${unsigned.id} has lost its thought signature.`);
  checkPairs(
    messages.flatMap((message): Move[] => {
      if (message.role === "tool") return [{ result: message.tool_call_id }];
      const calls = message.role === "assistant" ? (message.tool_calls ?? []) : [];
      return ["message", ...calls.map(({ id }) => ({ call: id }))];
    }),
  );
}

export function checkResponsesRequest(body: unknown): void {
  const { model, include, input } = parseValue(responsesRequestSchema, body, "The request");
  const asksForReasoning = include.includes("reasoning.encrypted_content");
  if (UNREASONING.test(model) && asksForReasoning)
    throw new Error("Encrypted content is not supported with this model.");
  if (!UNREASONING.test(model) && !asksForReasoning) throw new Error("Reasoning that is not stored must be included.");
  let reasoning: string | undefined;
  for (const item of input) {
    if (item.type === "reasoning") reasoning = item.id;
    if (item.type === "function_call" && item.id && item.id.split("_")[1] !== reasoning?.split("_")[1]) {
      throw new Error(`The call ${item.id} does not follow its reasoning item.`);
    }
  }
  checkPairs(
    input.map((item): Move => {
      if (item.type === "function_call") return { call: item.call_id };
      return item.type === "function_call_output" ? { result: item.call_id } : "message";
    }),
  );
}

// What Gemini is reported to do to a call: an object whose keys the tool does not declare comes out empty.
import { z } from "zod";
import { isSchema } from "../tool-keys";
import type { ScriptedCall } from "./streams";

const bodySchema = z.object({
  tools: z.array(z.object({ function: z.object({ name: z.string(), parameters: z.unknown() }) })).default([]),
});

function fill(value: unknown, schema: unknown): unknown {
  if (!isSchema(schema)) return value;
  if (Array.isArray(value)) return value.map((item) => fill(item, schema.items));
  if (!isSchema(value)) return value;
  if ([schema.type].flat().includes("string")) return JSON.stringify(value);
  const declared = Object.entries(isSchema(schema.properties) ? schema.properties : {});
  return Object.fromEntries(declared.map(([name, inner]) => [name, fill(value[name], inner)]));
}

export function calledByGemini(call: ScriptedCall, body: unknown): ScriptedCall {
  const tool = bodySchema.parse(body).tools.find((each) => each.function.name === call.name);
  return { ...call, arguments: JSON.stringify(fill(call.arguments, tool?.function.parameters)) };
}

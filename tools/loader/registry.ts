import { readdirSync } from "node:fs";
import { z } from "zod";
import { toolCardSchema } from "../../lib/agent/schema";
import type { Policy, Toolbox, ToolContext, ToolRegistry, ToolResult } from "../../lib/agent/tool";
import { isNoxaraError, messageOf, NoxaraError } from "../../lib/errors";
import { fileError } from "../../lib/file-error";
import { parseValue } from "../../lib/parse";
import { diskPath, packagePath } from "../../lib/paths";
import { readDefinition, type ToolDefinition } from "./definition";
import { loadHandler } from "./handler";

const outputSchema = z.object({
  summary: z.string(),
  data: z.unknown().default({}),
  preview: z.object({ url: z.string(), path: z.string() }).optional(),
  card: toolCardSchema.optional(),
});

export type LoadedTools = ToolRegistry & {
  /** Inactive tools too. */
  definitions: ToolDefinition[];
  broken: { file: string; message: string }[];
};

function refusalOf({ name, status, effects, audience }: ToolDefinition, policy: Policy): string | undefined {
  if (status !== "active") return `${name} is not active: its status is "${status}".`;
  if (audience === "outside" && !policy.outside) return `${name} is only for the command line and MCP.`;
  if (policy.tools && !policy.tools.includes(name)) return `${name} is not one of this agent's tools.`;
  const denied = effects.filter((effect) => !policy.effects.includes(effect));
  return denied.length > 0 ? `${name} needs ${denied.join(" and ")}, which this agent is not allowed.` : undefined;
}

async function run(tool: ToolDefinition, given: unknown, context: ToolContext, cache: string): Promise<ToolResult> {
  const args = structuredClone(given);
  const problems = tool.checkArguments(args);
  if (problems.length > 0) {
    const message = problems.map(({ field, expected, got }) => `${field}: expected ${expected}, but got ${got}`);
    return { ok: false, error: { code: "invalid", message: `${message.join("; ")}.`, problems } };
  }
  const handler = await loadHandler(tool.handlerPath, cache);
  if (context.signal.aborted) throw new NoxaraError("cancelled", `${tool.name} was stopped before it began.`);
  const output = await handler(args, context);
  return { ok: true, ...parseValue(outputSchema, output, `The result of ${tool.name}`, "failed") };
}

function toolboxFor(definitions: ToolDefinition[], policy: Policy, cacheFolder: string): Toolbox {
  const tools = definitions
    .filter((tool) => !refusalOf(tool, policy))
    .map(({ name, description, parameters, effects }) => ({ name, description, parameters, effects }));

  function permitted(name: string): ToolDefinition {
    const tool = definitions.find((definition) => definition.name === name);
    if (!tool) {
      const names = tools.map((known) => known.name).join(", ");
      throw new NoxaraError("not_found", `There is no tool ${JSON.stringify(name)}. The tools are ${names}.`);
    }
    const refusal = refusalOf(tool, policy);
    if (refusal) throw new NoxaraError("forbidden", refusal);
    return tool;
  }

  async function call(name: string, args: unknown, context: ToolContext): Promise<ToolResult> {
    try {
      return await run(permitted(name), args, context, cacheFolder);
    } catch (thrown) {
      const error = fileError(thrown);
      return { ok: false, error: { code: isNoxaraError(error) ? error.code : "failed", message: messageOf(error) } };
    }
  }
  return { tools, call };
}

/** Reads the definitions afresh, so that a new tool needs no restart. */
export function loadTools(
  folder: string = packagePath("tools"),
  cacheFolder: string = packagePath("dist", "tools"),
): LoadedTools {
  const definitions: ToolDefinition[] = [];
  const broken: LoadedTools["broken"] = [];
  const names = readdirSync(diskPath(folder, "definitions")).filter((name) => /^[^.].*\.ya?ml$/.test(name));
  for (const name of names.toSorted()) {
    const file = diskPath(folder, "definitions", name);
    try {
      const definition = readDefinition(file);
      if (definitions.some((other) => other.name === definition.name)) {
        throw new NoxaraError("bad_file", `${file} is not valid: name: another file defines ${definition.name}.`);
      }
      definitions.push(definition);
    } catch (error) {
      broken.push({ file, message: messageOf(error) });
    }
  }
  return { definitions, broken, toolbox: (policy) => toolboxFor(definitions, policy, cacheFolder) };
}

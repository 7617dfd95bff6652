import { basename } from "node:path";
import type { ToolDefinition } from "../../tools/loader/definition";
import { type LoadedTools, loadTools } from "../../tools/loader/registry";
import { parseArguments } from "../agent/models/model";
import type { ToolContext, ToolResult } from "../agent/tool";
import { NoxaraError } from "../errors";
import { diskPath } from "../paths";
import { EXIT, print, printJson, tell, UsageError } from "./output";
import { awaitRun, OUTSIDE_POLICY, projectContext } from "./outside-call";

type Options = { json?: boolean };

function declarationOf({ checkArguments: _check, handlerPath, ...declared }: ToolDefinition): object {
  return { ...declared, handler: handlerPath };
}

function requireTool({ definitions, broken }: LoadedTools, name: string): ToolDefinition {
  const tool = definitions.find((definition) => definition.name === name);
  if (tool) return tool;
  const fault = broken.find(({ file }) => basename(file).replace(/\.ya?ml$/, "") === name);
  if (fault) throw new NoxaraError("bad_file", fault.message);
  throw new NoxaraError("not_found", `There is no tool ${JSON.stringify(name)}. "noxara tools list" shows them all.`);
}

export function listTools({ json }: Options): number {
  const { definitions, broken } = loadTools();
  const widthOf = (field: "name" | "status"): number => Math.max(...definitions.map((tool) => tool[field].length));
  if (json) printJson({ tools: definitions.map(declarationOf), broken });
  for (const { name, status, description } of json ? [] : definitions) {
    print(`${name.padEnd(widthOf("name"))}  ${status.padEnd(widthOf("status"))}  ${description}`);
  }
  for (const { message } of broken) tell(`warning: ${message}`);
  return EXIT.success;
}

export function showTool(name: string, { json }: Options): number {
  const tool = requireTool(loadTools(), name);
  if (json) printJson(declarationOf(tool));
  else {
    print(`${tool.name}: ${tool.description}\nStatus:  ${tool.status}\nEffects: ${tool.effects.join(", ") || "none"}`);
    print(`Handler: ${tool.handlerPath}\nParameters: ${JSON.stringify(tool.parameters, null, 2)}`);
  }
  return EXIT.success;
}

/** With no project, a path that the user types is their choice, and a relative one starts at the working folder. */
function choosePaths(
  tool: ToolDefinition,
  args: Record<string, unknown>,
  signal: AbortSignal,
): { args: Record<string, unknown>; context: ToolContext } {
  const named = Object.entries(args).flatMap(([field, value]) =>
    /(^|_)path$/.test(field) && typeof value === "string" && value ? [[field, diskPath(value)] as const] : [],
  );
  const folders = named.length > 0 ? named.map(([, path]) => path) : [process.cwd()];
  return { args: tool.needs_project ? { ...args, ...Object.fromEntries(named) } : args, context: { folders, signal } };
}

function report(result: ToolResult, json: boolean | undefined): number {
  if (!result.ok) {
    tell(`error: ${result.error.message}`);
    if (json) printJson({ ...result, status: "failed" });
    return result.error.problems ? EXIT.usage : EXIT.failure;
  }
  if (json) printJson({ ...result, preview: result.preview?.path });
  else {
    print(`${result.summary}\n${JSON.stringify(result.data, null, 2)}`);
    if (result.preview) print(`Preview: ${result.preview.path}`);
  }
  return EXIT.success;
}

export async function runTool(name: string, options: Options & { args: string; project?: string }): Promise<number> {
  const given = parseArguments(options.args);
  if (!given)
    throw new UsageError(`--args: expected a JSON object, such as '{"step": "stack"}', but got ${options.args}`);
  const registry = loadTools();
  const tool = requireTool(registry, name);
  const toolbox = registry.toolbox(OUTSIDE_POLICY);
  const { signal } = new AbortController();
  const { args, context } = options.project
    ? { args: given, context: await projectContext(options.project, signal) }
    : choosePaths(tool, given, signal);
  let announced: string | undefined;
  function announce(message?: string): void {
    if (message && message !== announced) tell(message);
    announced = message;
  }
  const result = await toolbox.call(name, args, { ...context, progress: (_fraction, message) => announce(message) });
  if (!result.ok || name !== "execute_job") return report(result, options.json);
  // The engine ends with this process, so the command stays for the run.
  const ended = await awaitRun(toolbox, context, ({ step }) => announce(`Running ${step}`));
  return report(ended, options.json);
}

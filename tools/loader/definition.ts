import { existsSync } from "node:fs";
import { parse } from "node:path";
import { z } from "zod";
import { EFFECTS, type ToolSpec } from "../../lib/agent/tool";
import { messageOf, NoxaraError } from "../../lib/errors";
import { diskPath } from "../../lib/paths";
import { readYamlFile } from "../../lib/yaml-file";
import { type ArgumentCheck, compileArgumentCheck } from "./arguments";

const definitionSchema = z.object({
  name: z.string().regex(/^[\w-]{1,64}$/, "use up to 64 letters, digits, _ and -"),
  description: z.string().trim().min(1),
  type: z.literal("local"),
  status: z.string(),
  parameters: z.looseObject({ type: z.literal("object") }),
  effects: z.array(z.enum(EFFECTS)).default([]),
  audience: z.enum(["all", "outside"]).default("all"),
  needs_project: z.boolean().default(true),
  destructive: z.boolean().default(false),
});

export type ToolDefinition = ToolSpec & {
  type: "local";
  status: string;
  /** An `outside` tool is for the command line and MCP, and is offered in no chat. */
  audience: "all" | "outside";
  needs_project: boolean;
  /** It throws away steps that the user may have tuned, which an MCP client may want to ask about. */
  destructive: boolean;
  handlerPath: string;
  checkArguments: ArgumentCheck;
};

/** Throws an error that names the file and the field. */
export function readDefinition(path: string): ToolDefinition {
  const refuse = (field: string, cause: string): NoxaraError =>
    new NoxaraError("bad_file", `${path} is not valid: ${field}: ${cause}.`);
  const definition = readYamlFile(path, definitionSchema);
  const { dir, name } = parse(path);
  if (definition.name !== name) throw refuse("name", `expected "${name}", like the file, but got "${definition.name}"`);
  const handlerPath = diskPath(dir, "..", `${name}.ts`);
  if (definition.status === "active" && !existsSync(handlerPath)) {
    throw refuse("status", `an active tool needs its handler, ${handlerPath}`);
  }
  try {
    return { ...definition, handlerPath, checkArguments: compileArgumentCheck(definition.parameters) };
  } catch (error) {
    throw refuse("parameters", messageOf(error));
  }
}

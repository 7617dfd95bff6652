// What agents and tools know of each other. The tools themselves are in tools/, which hands agents a Toolbox.
import type { ToolCard } from "./schema";

export const EFFECTS = ["read_files", "edit_workflow", "run", "network"] as const;
export type Effect = (typeof EFFECTS)[number];

export type ToolSpec = {
  name: string;
  description: string;
  /** JSON Schema. */
  parameters: Record<string, unknown>;
  effects: Effect[];
};

/** A caller may use a tool when all its effects are allowed and, where `tools` is given, it is named there. */
export type Policy = {
  effects: readonly Effect[];
  tools?: readonly string[];
  /** The caller is in no project's chat, and may use the tools that make and find projects. */
  outside?: boolean;
};

export type ToolContext = {
  /** Absent before a project exists. */
  project?: { id: string; dir: string };
  /** All that file tools may see. A relative path is looked for in each, in order. */
  folders: string[];
  /** The folders that the user's own message names, from which frames may be added. */
  named?: string[];
  signal: AbortSignal;
  /** For a tool that takes a while. `fraction` runs from 0 to 1. */
  progress?(fraction: number, message?: string): void;
};

export type ToolOutput = {
  /** One line for a person. */
  summary: string;
  /** JSON for the model. It is paid for in every later request, so keep it small. */
  data: unknown;
  /** A JPEG, as a URL for the page and an absolute path for other callers. */
  preview?: { url: string; path: string };
  card?: ToolCard;
};

export type FieldProblem = { field: string; expected: string; got: string };
export type ToolError = { code: string; message: string; problems?: FieldProblem[] };
export type ToolResult = ({ ok: true } & ToolOutput) | { ok: false; error: ToolError };

/** The tools that one policy allows. A call never rejects: a failure is a result. */
export type Toolbox = {
  tools: ToolSpec[];
  call(name: string, args: unknown, context: ToolContext): Promise<ToolResult>;
};

export type ToolRegistry = { toolbox(policy: Policy): Toolbox };

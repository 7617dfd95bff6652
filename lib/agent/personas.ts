import { packagePath } from "../paths";
import { readTextFile } from "../text-file";
import type { Policy } from "./tool";

export type Persona = {
  /** A file in prompts/. */
  prompt: string;
  policy: Policy;
};

/** It names no tools, so that a new tool reaches it with no edit here. */
export const WORKFLOW_AGENT: Persona = {
  prompt: "workflow-agent.md",
  policy: { effects: ["read_files", "edit_workflow", "run"] },
};

export const ANALYSIS_AGENT: Persona = {
  prompt: "analysis-agent.md",
  policy: { effects: ["read_files"], tools: ["list_files", "analyze_files", "get_fits_meta"] },
};

export function readPrompt(persona: Persona): string {
  return readTextFile(packagePath("prompts", persona.prompt)).trim();
}

import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { modifyStep } from "../lib/workflow/edits";
import { editAsAgent, findStep } from "./support/steps";

type Arguments = { step: string; parameters?: Record<string, unknown>; name?: string; disabled?: boolean };

export default function modifyWorkflowStep({ step, ...change }: Arguments, context: ToolContext): Promise<ToolOutput> {
  return editAsAgent(context, (workflow) => modifyStep(workflow, findStep(workflow, step).id, change));
}

import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { removeStep } from "../lib/workflow/edits";
import { editAsAgent, findStep } from "./support/steps";

export default function removeWorkflowStep({ step }: { step: string }, context: ToolContext): Promise<ToolOutput> {
  return editAsAgent(context, (workflow) => removeStep(workflow, findStep(workflow, step).id));
}

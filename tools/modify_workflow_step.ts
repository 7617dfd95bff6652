import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { modifyStep, type StepChanges } from "../lib/workflow/edits";
import { editAsAgent, findStep } from "./support/steps";

type Arguments = StepChanges & { step: string };

export default function modifyWorkflowStep({ step, ...change }: Arguments, context: ToolContext): Promise<ToolOutput> {
  return editAsAgent(context, (workflow) => modifyStep(workflow, findStep(workflow, step).id, change));
}

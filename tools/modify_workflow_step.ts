import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { modifyStep, type StepChanges } from "../lib/workflow/edits";
import { type MaskSettings, maskStep } from "../lib/workflow/masks/edit";
import { editAsAgent, findStep } from "./support/steps";

type Arguments = StepChanges & { step: string; mask?: MaskSettings | null };

export default function modifyWorkflowStep(
  { step, mask, ...change }: Arguments,
  context: ToolContext,
): Promise<ToolOutput> {
  return editAsAgent(context, (workflow) => {
    const { id } = findStep(workflow, step);
    const changed = modifyStep(workflow, id, change);
    return mask === undefined ? changed : maskStep(changed, id, mask);
  });
}

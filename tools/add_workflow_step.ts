import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { addStep } from "../lib/workflow/edits";
import { type MaskSettings, maskStep } from "../lib/workflow/masks/edit";
import { editAsAgent, findStep } from "./support/steps";

type Arguments = {
  module: string;
  name?: string;
  parameters?: Record<string, unknown>;
  after?: string;
  reason?: string;
  mask?: MaskSettings;
};

export default function addWorkflowStep(
  { after, mask, ...step }: Arguments,
  context: ToolContext,
): Promise<ToolOutput> {
  return editAsAgent(context, (workflow) => {
    const grown = addStep(workflow, { ...step, after: after ? findStep(workflow, after).id : undefined });
    const added = grown.steps.filter(({ id }) => !workflow.steps.some((old) => old.id === id));
    return mask ? added.reduce((edited, { id }) => maskStep(edited, id, mask), grown) : grown;
  });
}

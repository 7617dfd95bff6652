import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { NoxaraError } from "../lib/errors";
import { modifyStep, type StepChanges } from "../lib/workflow/edits";
import { type MaskSettings, maskStep } from "../lib/workflow/masks/edit";
import { editAsAgent, findStep } from "./support/steps";

type Arguments = StepChanges & { step: string; mask?: MaskSettings | null };

const EMPTY_CHANGE =
  'The call names nothing to change. Give parameters, as an object or as JSON text such as {"sigma": 2.5}, or name, disabled, mask or inputs.';

function isEmpty(value: unknown): boolean {
  return value === undefined || JSON.stringify(value) === "{}";
}

export default function modifyWorkflowStep(
  { step, mask, ...change }: Arguments,
  context: ToolContext,
): Promise<ToolOutput> {
  return editAsAgent(context, (workflow) => {
    const { id } = findStep(workflow, step);
    if ([mask, ...Object.values(change)].every(isEmpty)) throw new NoxaraError("invalid", EMPTY_CHANGE);
    const changed = modifyStep(workflow, id, change);
    return mask === undefined ? changed : maskStep(changed, id, mask);
  });
}

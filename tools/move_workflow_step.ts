import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { moveStep } from "../lib/workflow/edits";
import { ancestorsOf } from "../lib/workflow/graph";
import type { Step } from "../lib/workflow/schema";
import { editAsAgent, findStep } from "./support/steps";

type Arguments = { step: string; after?: string };

/** The earliest step of its branch that it can follow. Only a branch's first step can lead the workflow. */
function frontOfBranch(steps: Step[], step: Step, canFollow: (anchor: Step) => boolean): string | null {
  return ancestorsOf(steps, step).find(canFollow)?.id ?? null;
}

export default function moveWorkflowStep(args: Arguments, context: ToolContext): Promise<ToolOutput> {
  return editAsAgent(context, (workflow) => {
    const step = findStep(workflow, args.step);
    if (args.after) return moveStep(workflow, step.id, { after: findStep(workflow, args.after).id });
    const after = frontOfBranch(workflow.steps, step, (anchor) => {
      try {
        return Boolean(moveStep(workflow, step.id, { after: anchor.id }));
      } catch {
        return false;
      }
    });
    return moveStep(workflow, step.id, { after });
  });
}

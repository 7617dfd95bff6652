import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { addStep } from "../lib/workflow/edits";
import { editAsAgent, findStep } from "./support/steps";

type Arguments = {
  module: string;
  name?: string;
  parameters?: Record<string, unknown>;
  after?: string;
  reason?: string;
};

export default function addWorkflowStep({ after, ...step }: Arguments, context: ToolContext): Promise<ToolOutput> {
  return editAsAgent(context, (workflow) =>
    addStep(workflow, { ...step, after: after ? findStep(workflow, after).id : undefined }),
  );
}

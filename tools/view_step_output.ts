import { basename } from "node:path";
import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { loadWorkflow } from "../lib/workflow/store";
import { previewOf } from "./support/project-state";
import { findStep, projectOf } from "./support/steps";

const MOST_LISTED = 8;

export default async function viewStepOutput(args: { step: string }, context: ToolContext): Promise<ToolOutput> {
  const step = findStep(await loadWorkflow(projectOf(context).dir), args.step);
  const { id, status, outdated, error, reason, decisions, metrics = {}, frames_rejected: leftOut = [] } = step;
  // Hundreds of dropped frames must not push the step's other decisions out of the result.
  const listed = new Set<unknown>(leftOut.slice(0, MOST_LISTED).map(({ path }) => basename(path)));
  return {
    summary: `Looked at ${step.name}`,
    preview: previewOf(step, context),
    data: {
      id,
      status,
      outdated,
      error,
      reason,
      parameters: step.parameters,
      outputs: step.outputs.map(({ path }) => path),
      warnings: step.warnings?.slice(0, MOST_LISTED),
      // A list with a value for each frame would crowd out the rest.
      metrics: Object.fromEntries(
        Object.entries(metrics).filter(([, value]) => !Array.isArray(value) || value.length <= MOST_LISTED),
      ),
      left_out_count: leftOut.length,
      left_out: leftOut.slice(0, MOST_LISTED).map((frame) => ({ file: basename(frame.path), reason: frame.reason })),
      decisions: decisions?.filter((decision) => decision.parameter !== "left_out" || listed.has(decision.value)),
    },
  };
}

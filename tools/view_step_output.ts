import { basename } from "node:path";
import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { diskPath } from "../lib/paths";
import type { Step } from "../lib/workflow/schema";
import { previewUrl } from "../lib/workflow/status";
import { loadWorkflow } from "../lib/workflow/store";
import { findStep, projectOf } from "./support/steps";
import { isVisible } from "./support/visible-paths";

const MOST_LISTED = 8;

function previewOf(step: Step, context: ToolContext): ToolOutput["preview"] {
  const { id, dir } = projectOf(context);
  const url = previewUrl(id, step);
  const path = diskPath(dir, step.preview ?? "");
  return url && isVisible(path, context) ? { url, path } : undefined;
}

export default async function viewStepOutput(args: { step: string }, context: ToolContext): Promise<ToolOutput> {
  const step = findStep(await loadWorkflow(projectOf(context).dir), args.step);
  const { id, status, outdated, error, reason, decisions, metrics = {}, frames_rejected: leftOut = [] } = step;
  return {
    summary: `Looked at ${step.name}`,
    preview: previewOf(step, context),
    data: {
      id,
      status,
      outdated,
      error,
      reason,
      outputs: step.outputs.map(({ path }) => path),
      warnings: step.warnings?.slice(0, MOST_LISTED),
      // A list with a value for each frame would crowd out the rest.
      metrics: Object.fromEntries(
        Object.entries(metrics).filter(([, value]) => !Array.isArray(value) || value.length <= MOST_LISTED),
      ),
      left_out_count: leftOut.length,
      left_out: leftOut.slice(0, MOST_LISTED).map((frame) => ({ file: basename(frame.path), reason: frame.reason })),
      decisions,
    },
  };
}

import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { startRun } from "../lib/workflow/runs";
import { loadWorkflow } from "../lib/workflow/store";
import { findStep, projectOf } from "./support/steps";

export default async function executeJob(args: { from_step?: string }, context: ToolContext): Promise<ToolOutput> {
  const { dir } = projectOf(context);
  const from = args.from_step ? findStep(await loadWorkflow(dir), args.from_step) : undefined;
  const { finished } = await startRun(dir, { fromStep: from?.id });
  // The run outlives this call, and tells how it ended through the workflow and its status stream.
  finished.catch(() => {});
  return { summary: from ? `Started the run from ${from.name}` : "Started the run", data: { status: "running" } };
}

import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { cancelRun } from "../lib/workflow/runs";
import { loadWorkflow } from "../lib/workflow/store";
import { projectOf } from "./support/steps";

export default async function cancelJob(_args: object, context: ToolContext): Promise<ToolOutput> {
  const { dir } = projectOf(context);
  const before = await loadWorkflow(dir);
  if (before.status !== "running") return { summary: "Nothing is running", data: { status: before.status } };
  await cancelRun(dir);
  const { status } = await loadWorkflow(dir);
  const summary = status === "running" ? "Asked the run to stop" : "The run had already ended";
  return { summary: status === "cancelled" ? "Stopped the run" : summary, data: { status } };
}

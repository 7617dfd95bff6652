import type { ToolContext, ToolOutput } from "../lib/agent/tool";
import { loadWorkflow } from "../lib/workflow/store";
import { describeWorkflow, previewOf } from "./support/project-state";
import { projectOf } from "./support/steps";

export default async function getWorkflow(_args: object, context: ToolContext): Promise<ToolOutput> {
  const { id, dir } = projectOf(context);
  const data = await describeWorkflow(id);
  const pictured = (await loadWorkflow(dir)).steps.findLast(({ status, preview }) => status === "completed" && preview);
  return {
    summary: data.status === "failed" ? `The run failed. ${data.error ?? ""}`.trim() : `The workflow is ${data.status}`,
    data,
    preview: data.status === "completed" && pictured ? previewOf(pictured, context) : undefined,
  };
}

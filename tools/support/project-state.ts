import type { ToolContext, ToolOutput } from "../../lib/agent/tool";
import { diskPath } from "../../lib/paths";
import { type RunReport, reportRun } from "../../lib/projects/run-report";
import { loadProject, projectDir } from "../../lib/projects/store";
import type { Problem, Step } from "../../lib/workflow/schema";
import { previewUrl } from "../../lib/workflow/status";
import { loadWorkflow } from "../../lib/workflow/store";
import { validateWorkflow } from "../../lib/workflow/validate";
import { projectOf } from "./steps";
import { isVisible } from "./visible-paths";

type WorkflowState = Omit<RunReport, "error"> & { name: string; error?: string; steps: object[]; problems: Problem[] };

export function previewOf(step: Step, context: ToolContext): ToolOutput["preview"] {
  const { id, dir } = projectOf(context);
  const url = previewUrl(id, step);
  const path = diskPath(dir, step.preview ?? "");
  return url && isVisible(path, context) ? { url, path } : undefined;
}

/** For callers that have no page to look at. */
export async function describeWorkflow(projectId: string): Promise<WorkflowState> {
  const dir = projectDir(projectId);
  const [project, workflow] = await Promise.all([loadProject(projectId), loadWorkflow(dir)]);
  return {
    ...reportRun(project, dir, workflow),
    name: project.name,
    error: workflow.error,
    steps: workflow.steps.map(({ id, module, name, status, parameters, disabled, outdated, error }) => {
      return { id, module, name, status, parameters, disabled, outdated, error };
    }),
    problems: validateWorkflow(workflow, dir),
  };
}

// What the command line and MCP share: they call tools from outside a project's chat.
import { EFFECTS, type Policy, type Toolbox, type ToolContext, type ToolResult } from "../agent/tool";
import { loadProject, projectDir } from "../projects/store";
import { watchStatus } from "../workflow/status";
import { loadWorkflow } from "../workflow/store";

export const OUTSIDE_POLICY: Policy = { effects: EFFECTS, outside: true };

/** `done` counts steps, with the running one as a fraction. */
export type RunProgress = { done: number; total: number; step: string; message?: string };

export async function projectContext(projectId: string, signal: AbortSignal): Promise<ToolContext> {
  const { id, source_folder } = await loadProject(projectId);
  const dir = projectDir(id);
  return { project: { id, dir }, folders: source_folder ? [dir, source_folder] : [dir], signal };
}

/** Follows the project's run to its end, and answers with the workflow. A run that did not complete is a failure. */
export async function awaitRun(
  toolbox: Toolbox,
  context: ToolContext,
  onProgress: (progress: RunProgress) => void,
): Promise<ToolResult> {
  let steps: { id: string; name: string }[] = [];
  let reached = -1;
  for await (const event of context.project ? watchStatus(context.project.dir, context.signal) : []) {
    if (event.status !== "running") break;
    steps = event.workflow?.steps ?? steps;
    const index = steps.findIndex(({ id }) => id === event.current_step);
    // MCP requires that progress only ever rises.
    if (index < 0 || index + event.progress <= reached) continue;
    reached = index + event.progress;
    onProgress({ done: reached, total: steps.length, step: steps[index].name, message: event.message });
  }
  const result = await toolbox.call("get_workflow", {}, context);
  if (!result.ok || !context.project) return result;
  const { status } = await loadWorkflow(context.project.dir);
  if (status !== "failed" && status !== "cancelled") return result;
  return {
    ok: false,
    error: { code: status, message: status === "failed" ? result.summary : "The run was cancelled." },
  };
}

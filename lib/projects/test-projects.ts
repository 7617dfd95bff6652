// For tests: runs a project on the calling thread.
import { createInlineExecutor } from "../compute/task";
import { runWorkflow } from "../workflow/runner";
import type { Workflow } from "../workflow/schema";
import { updateWorkflow } from "../workflow/store";

export function runProject(dir: string): Promise<Workflow> {
  return runWorkflow(dir, { executor: createInlineExecutor(), controller: new AbortController() });
}

/** Drops the finishing steps first, to save their time. */
export async function stackProject(dir: string): Promise<Workflow> {
  await updateWorkflow(dir, (workflow) => ({
    ...workflow,
    steps: workflow.steps.filter(({ module }) => ["calibrate", "register", "stack"].includes(module)),
  }));
  return runProject(dir);
}

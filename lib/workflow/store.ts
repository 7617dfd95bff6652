import { readJsonFile, withFileLock, writeJsonFile } from "../json-file";
import { diskPath } from "../paths";
import { isCancelRequested, isRunAlive } from "./run-state";
import { INTERRUPTED, type Step, WORKFLOW_FORMAT_VERSION, type Workflow, workflowSchema } from "./schema";

export function workflowPath(dir: string): string {
  return diskPath(dir, "workflow.json");
}

export function inOrder(steps: Step[]): Step[] {
  return steps.toSorted((a, b) => a.order - b.order);
}

async function readWorkflow(dir: string): Promise<Workflow> {
  const workflow = await readJsonFile(workflowPath(dir), workflowSchema, { newestFormat: WORKFLOW_FORMAT_VERSION });
  return { ...workflow, steps: inOrder(workflow.steps) };
}

function asInterrupted(workflow: Workflow, wasCancelled: boolean): Workflow {
  const ending = wasCancelled ? { status: "pending" as const } : { status: "failed" as const, error: INTERRUPTED };
  const steps = workflow.steps.map((step) => (step.status === "running" ? { ...step, ...ending } : step));
  if (wasCancelled) return { ...workflow, steps, status: "cancelled" };
  return { ...workflow, steps, status: "failed", error: INTERRUPTED };
}

/** A run whose process has died reads as failed. */
export async function loadWorkflow(dir: string): Promise<Workflow> {
  const isAbandoned = ({ status }: Workflow): boolean => status === "running" && !isRunAlive(dir);
  const first = await readWorkflow(dir);
  if (!isAbandoned(first)) return first;
  // The run may have ended properly just after the first reading.
  const second = await readWorkflow(dir);
  return isAbandoned(second) ? asInterrupted(second, isCancelRequested(dir)) : second;
}

/** Reads, changes and writes under one lock. For runs and for `editWorkflow`, through which every edit goes. */
export function updateWorkflow(
  dir: string,
  update: (workflow: Workflow) => Workflow | Promise<Workflow>,
  options: { durable?: boolean } = {},
): Promise<Workflow> {
  return withFileLock(workflowPath(dir), async () => {
    const before = await loadWorkflow(dir);
    const after = await update(before);
    if (after !== before) await writeJsonFile(workflowPath(dir), after, { ...options, keepCopy: true });
    return after;
  });
}

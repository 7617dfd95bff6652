import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../errors";
import { readRunState } from "./run-state";
import type { StatusEvent, Step, Workflow } from "./schema";
import { loadWorkflow } from "./store";
import { validateWorkflow } from "./validate";

// Polling works on every disk, network shares included, and also notices a process that has died.
const POLL_MS = { running: 100, idle: 250 };

export function fileUrl(projectId: string, path: string): string {
  return `/api/v1/projects/${encodeURIComponent(projectId)}/files/${path.split("/").map(encodeURIComponent).join("/")}`;
}

/** The key makes the address change whenever the picture does. */
export function previewUrl(projectId: string, step: Step): string | undefined {
  if (!step.preview) return undefined;
  return `${fileUrl(projectId, step.preview)}?v=${encodeURIComponent(step.key ?? "")}`;
}

function eventFor(dir: string, workflow: Workflow, step: Step | undefined): StatusEvent {
  const state = step?.status === "running" ? readRunState(dir) : undefined;
  const live = state?.step_id === step?.id ? state : undefined;
  const isDone = (step ?? workflow).status === "completed";
  const pictured = step ?? workflow.steps.findLast(({ status, preview }) => status === "completed" && preview);
  return {
    status: workflow.status,
    current_step: step?.id ?? null,
    step_status: step?.status ?? null,
    progress: live?.progress ?? (isDone ? 1 : 0),
    message: live?.message,
    preview: isDone && pictured ? previewUrl(basename(dir), pictured) : undefined,
    error: step?.error ?? workflow.error,
  };
}

/** Steps that ended between two looks, so that even a quick one is announced. */
function newlyEnded(before: Workflow, after: Workflow): Step[] {
  if (before.status !== "running" && before.revision !== after.revision) return [];
  return after.steps.filter((step) => {
    const old = before.steps.find(({ id }) => id === step.id);
    return ["completed", "failed"].includes(step.status) && (old?.status !== step.status || old.key !== step.key);
  });
}

/** A snapshot, then an event for each change, whichever process made it. Ends when the signal aborts. */
export async function* watchStatus(dir: string, signal: AbortSignal): AsyncIterable<StatusEvent> {
  let known: Workflow | undefined;
  let lastEvent = "";
  while (!signal.aborted) {
    let workflow: Workflow;
    try {
      workflow = await loadWorkflow(dir);
    } catch (error) {
      yield {
        status: "failed",
        current_step: null,
        step_status: null,
        progress: 0,
        error: messageOf(error),
        unreadable: true,
      };
      return;
    }
    const current = ["running", "failed"].includes(workflow.status)
      ? workflow.steps.find(({ status }) => status === workflow.status)
      : undefined;
    const event = eventFor(dir, workflow, current);
    if (JSON.stringify(workflow) !== JSON.stringify(known)) {
      for (const step of known ? newlyEnded(known, workflow) : []) {
        yield eventFor(dir, { ...workflow, status: "running", error: undefined }, step);
      }
      yield { ...event, workflow, problems: validateWorkflow(workflow, dir) };
    } else if (JSON.stringify(event) !== lastEvent) {
      yield event;
    }
    known = workflow;
    lastEvent = JSON.stringify(event);
    await sleep(workflow.status === "running" ? POLL_MS.running : POLL_MS.idle, undefined, { signal }).catch(() => {});
  }
}

// An open project's facts change when frames are added or removed, here or by another process.
import { useStore } from "zustand";
import { createStore } from "zustand/vanilla";
import type { Project } from "../projects/schema";
import { fetchProject } from "./api";
import type { WorkflowStore } from "./workflow-store";

/** The header lies outside the session's context, so this is found by the project that the session opened with. */
const latest = createStore<{ opened?: Project; project?: Project }>(() => ({}));

/** Reads the project again with each revision of its workflow, which a change of frames always brings, and after a run. */
export function followProject(opened: Project, workflow: WorkflowStore): void {
  let requests = 0;
  workflow.subscribe(async (state, before) => {
    const hasRun = before.workflow?.status === "running" && state.workflow?.status !== "running";
    if (!before.workflow || (state.workflow?.revision === before.workflow.revision && !hasRun)) return;
    const request = ++requests;
    // The status stream reports a server that does not answer.
    const project = await fetchProject(opened.id).catch(() => undefined);
    if (project && request === requests) latest.setState({ opened, project });
  });
}

export function useLatestProject(opened: Project): Project {
  return useStore(latest, (state) => (state.opened === opened && state.project) || opened);
}

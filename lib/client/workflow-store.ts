import { createStore, type StoreApi } from "zustand/vanilla";
import type { Problem, StatusEvent, Workflow } from "../workflow/schema";
import { postCancel, postEdit, postExecute, putWorkflow, type WorkflowEdit } from "./api";

export type WorkflowState = {
  workflow?: Workflow;
  /** The workflow before the latest edit seen, so that a card can show old → new. */
  beforeEdit?: Workflow;
  problems: Problem[];
  /** The step that is running, and how far it has got. */
  activity?: { stepId: string; progress: number; message?: string };
  /** Why the status stream is down, while it is. */
  streamError?: string;
  /** Why workflow.json cannot be read, while it cannot. */
  fileError?: string;
  /** The step whose picture the user chose; without one, the latest picture shows. */
  viewedStepId?: string;
  /** The parameters of a slider that is being moved, before they become an edit. */
  draft: { step_id: string; parameters: Record<string, unknown> } | null;
  /** The step whose form was opened last, and whose slider may move next. */
  tunedStepId?: string;
  setDraft: (draft: WorkflowState["draft"]) => void;
  /** Refused unless the workflow's `revision` is the present one. */
  replace: (workflow: Workflow) => Promise<void>;
  receive: (event: StatusEvent) => void;
  edit: (edit: WorkflowEdit) => Promise<void>;
  /** Any other request that edits the workflow, in line with the rest. */
  request: (send: () => Promise<{ workflow: Workflow; problems: Problem[] }>) => Promise<void>;
  execute: (fromStep?: string) => Promise<void>;
  cancel: () => Promise<void>;
  view: (stepId?: string) => void;
};

export type WorkflowStore = StoreApi<WorkflowState>;

function adopt(state: WorkflowState, workflow: Workflow, problems = state.problems): Partial<WorkflowState> {
  const old = state.workflow;
  // An event can arrive after the answer to a later edit.
  if (old && workflow.revision < old.revision) return {};
  if (old && workflow.revision !== old.revision) return { workflow, problems, beforeEdit: old };
  const runStarted = workflow.status === "running" && old?.status !== "running";
  return { workflow, problems, ...(runStarted ? { beforeEdit: undefined, viewedStepId: undefined } : {}) };
}

/** The stream may have brought this revision already, with newer step statuses. */
function adoptIfNewer(state: WorkflowState, workflow: Workflow, problems?: Problem[]): Partial<WorkflowState> {
  return workflow.revision > (state.workflow?.revision ?? -1) ? adopt(state, workflow, problems) : {};
}

export function createWorkflowStore(projectId: string): WorkflowStore {
  // Requests go one at a time: each edit names the revision that the last one made, and a run follows them all.
  let queue: Promise<unknown> = Promise.resolve();
  function enqueue(request: () => Promise<void>): Promise<void> {
    const result = queue.then(request);
    queue = result.catch(() => undefined);
    return result;
  }

  return createStore<WorkflowState>((set, get) => ({
    problems: [],
    draft: null,
    setDraft: (draft) => set({ draft }),
    replace: (sent) =>
      enqueue(async () => {
        const workflow = await putWorkflow(projectId, sent);
        set((state) => adoptIfNewer(state, workflow));
      }),
    receive: ({ status, current_step: stepId, progress, message, workflow, problems, unreadable, error }) =>
      set((state) => ({
        ...(workflow && adopt(state, workflow, problems)),
        activity: status === "running" && stepId ? { stepId, progress, message } : undefined,
        streamError: undefined,
        fileError: unreadable ? error : undefined,
      })),
    edit: (edit) => get().request(() => postEdit(projectId, { revision: get().workflow?.revision, edit })),
    request: (send) =>
      enqueue(async () => {
        const { workflow, problems } = await send();
        set((state) => adoptIfNewer(state, workflow, problems));
      }),
    execute: (fromStep) => enqueue(() => postExecute(projectId, fromStep)),
    cancel: () => enqueue(() => postCancel(projectId)),
    view: (viewedStepId) => set({ viewedStepId }),
  }));
}

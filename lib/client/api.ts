import type { ChatAction, ChatEvent, ChatHistory } from "../agent/schema";
import { type Overlay, PLOT_FILE, type Plot } from "../modules/data/schema";
import type { ModuleInfo } from "../modules/info";
import type { Acquisition } from "../projects/acquisition/details";
import type { NewProjectBody, Project } from "../projects/schema";
import type { HistoryEntry } from "../workflow/changes";
import type { Problem, StatusEvent, Step, Workflow, WorkflowStatus } from "../workflow/schema";
import { API_ROOT, requestEvents, requestJson } from "./http";

export type ListedProject = Project & { status: WorkflowStatus; thumbnail: string | null; interrupted?: true };
export type WorkflowEdit =
  | { type: "add"; module: string; name?: string; after?: string; parameters?: Record<string, unknown> }
  | { type: "several"; edits: WorkflowEdit[] }
  | {
      type: "modify";
      step_id: string;
      parameters?: Record<string, unknown>;
      disabled?: boolean;
      inputs?: Record<string, string[]>;
    }
  | { type: "mask"; step_id: string; mask: Record<string, unknown> | null }
  | { type: "remove"; step_id: string }
  | { type: "move"; step_id: string; after: string | null }
  | { type: "template"; name: string; finishing_only?: boolean }
  | { type: "undo" | "redo" };
/** Where a background step looked for sky: the centre and side of each square, in its input's pixels. */
export type SkySamples = {
  width: number;
  height: number;
  samples: { x: number; y: number; size: number; used: boolean }[];
};
export type History = { entries: HistoryEntry[]; can_undo: boolean; can_redo: boolean };

function projectRoute(projectId: string, rest = ""): string {
  return `/projects/${encodeURIComponent(projectId)}${rest}`;
}

export async function fetchProjects(): Promise<ListedProject[]> {
  return (await requestJson<{ projects: ListedProject[] }>("/projects")).projects;
}

export function fetchProject(projectId: string): Promise<Project> {
  return requestJson(projectRoute(projectId));
}

export function postProject(body: NewProjectBody): Promise<Project> {
  return requestJson("/projects", { body });
}

export function postSampleProject(): Promise<Project> {
  return requestJson("/projects/sample", { body: {} });
}

export async function fetchModules(): Promise<ModuleInfo[]> {
  return (await requestJson<{ modules: ModuleInfo[] }>("/modules")).modules;
}

/** The names of the modules that suit the project's pictures. */
export async function fetchSuitableModules(projectId: string): Promise<string[]> {
  return (await requestJson<{ suitable: string[] }>(projectRoute(projectId, "/workflow/modules"))).suitable;
}

export function fetchOverlay(
  projectId: string,
  path: string,
  key: string | undefined,
  signal: AbortSignal,
): Promise<Overlay> {
  return requestJson(projectRoute(projectId, `/files/${path.split("/").map(encodeURIComponent).join("/")}?v=${key}`), {
    signal,
  });
}

export function postEdit(
  projectId: string,
  body: { revision?: number; edit: WorkflowEdit },
): Promise<{ workflow: Workflow; problems: Problem[] }> {
  return requestJson(projectRoute(projectId, "/workflow/edits"), { body });
}

export function putWorkflow(projectId: string, workflow: Workflow): Promise<Workflow> {
  return requestJson(projectRoute(projectId, "/workflow"), { method: "PUT", body: workflow });
}

export function fetchHistory(projectId: string, revision: number | undefined, signal: AbortSignal): Promise<History> {
  return requestJson(projectRoute(projectId, `/workflow/history?v=${revision}`), { signal });
}

export async function postExecute(projectId: string, fromStep?: string): Promise<void> {
  await requestJson(projectRoute(projectId, "/workflow/execute"), { body: { from_step: fromStep } });
}

export async function postCancel(projectId: string): Promise<void> {
  await requestJson(projectRoute(projectId, "/workflow/cancel"), { body: {} });
}

export function streamStatus(projectId: string, signal: AbortSignal): AsyncIterable<StatusEvent> {
  return requestEvents(projectRoute(projectId, "/workflow/status"), { signal });
}

export function fetchChat(projectId: string): Promise<ChatHistory> {
  return requestJson(projectRoute(projectId, "/chat"));
}

/** The answer goes on if the page is left. Only `stopChatTurn` ends it. */
export function streamChatTurn(
  projectId: string,
  message: string,
  signal: AbortSignal,
  action?: ChatAction,
  builtin?: boolean,
): AsyncIterable<ChatEvent> {
  return requestEvents(projectRoute(projectId, "/chat"), {
    body: { message, action, builtin, detached: true },
    signal,
  });
}

export async function stopChatTurn(projectId: string): Promise<void> {
  await requestJson(projectRoute(projectId, "/chat/stop"), { body: {} });
}

export function fetchSkySamples(
  projectId: string,
  stepId: string,
  key: string | undefined,
  signal: AbortSignal,
): Promise<SkySamples> {
  return requestJson(projectRoute(projectId, `/files/steps/${stepId}/samples.json?v=${key}`), { signal });
}

export function fetchPlot(
  projectId: string,
  stepId: string,
  key: string | undefined,
  signal: AbortSignal,
): Promise<Plot> {
  return requestJson(projectRoute(projectId, `/files/steps/${stepId}/${PLOT_FILE}?v=${key}`), { signal });
}

/** Of each frame in the order taken, as a share of the best one's. Null for one that was dropped. */
export function fetchSharpness(
  projectId: string,
  stepId: string,
  key: string,
  signal: AbortSignal,
): Promise<{ sharpness: (number | null)[] }> {
  return requestJson(projectRoute(projectId, `/files/steps/${stepId}/sharpness.json?v=${key}`), { signal });
}

export function reportUrl(projectId: string): string {
  return API_ROOT + projectRoute(projectId, "/report");
}

function acquisitionRoute(projectId: string, format: string, target?: string, filterIds: string[] = []): string {
  const query = new URLSearchParams({ format, ...(target !== undefined && { target }) });
  for (const pair of filterIds) query.append("filter_id", pair);
  return projectRoute(projectId, `/acquisition?${query}`);
}

export function fetchAcquisition(projectId: string, target?: string): Promise<Acquisition> {
  return requestJson(acquisitionRoute(projectId, "json", target));
}

export function acquisitionUrl(
  projectId: string,
  format: "text" | "csv",
  target?: string,
  filterIds?: string[],
): string {
  return API_ROOT + acquisitionRoute(projectId, format, target, filterIds);
}

/** A file that a step wrote. The step's key makes the address change whenever the file does. */
export function stepFileUrl(projectId: string, step: Step, path: string, { download = false } = {}): string {
  const file = path
    .replace(/^processed\//, "")
    .split("/")
    .map(encodeURIComponent)
    .join("/");
  const query = new URLSearchParams({ v: step.key ?? "", ...(download ? { download: "1" } : {}) });
  return `${API_ROOT}${projectRoute(projectId, `/files/${file}`)}?${query}`;
}

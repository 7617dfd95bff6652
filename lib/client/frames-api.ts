import type { Diagnosis } from "../diagnosis/schema";
import type { Card } from "../formats/image";
import type { AddedFrames } from "../projects/add-frames";
import type { FrameRow } from "../workflow/frame-table";
import type { EditResult } from "../workflow/history";
import { API_ROOT, requestJson } from "./http";
import { postAddition } from "./projects-api";

function framesRoute(projectId: string): string {
  return `/projects/${encodeURIComponent(projectId)}/frames`;
}

export function fetchFrames(projectId: string, signal: AbortSignal): Promise<{ revision: number; frames: FrameRow[] }> {
  return requestJson(framesRoute(projectId), { signal });
}

export function fetchDiagnosis(projectId: string, signal: AbortSignal): Promise<Diagnosis> {
  return requestJson(`/projects/${encodeURIComponent(projectId)}/diagnosis`, { signal });
}

export function fetchHeader(projectId: string, path: string, signal: AbortSignal): Promise<{ cards: Card[] }> {
  return requestJson(`${framesRoute(projectId)}/header?${new URLSearchParams({ path })}`, { signal });
}

export function postFrameChoice(
  projectId: string,
  body: { revision?: number; leave_out?: string[]; take_back?: string[] },
): Promise<EditResult> {
  return requestJson(framesRoute(projectId), { body });
}

export function postFrames(projectId: string, folderPath: string): Promise<AddedFrames> {
  return postAddition(projectId, { folder_path: folderPath });
}

export function framesCsvUrl(projectId: string): string {
  return `${API_ROOT}${framesRoute(projectId)}?format=csv`;
}

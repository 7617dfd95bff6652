import type { FolderSummary } from "../agent/analysis/summary";
import type { AddedFrames, AdditionSummary } from "../projects/add-frames";
import type { FolderListing } from "../projects/browse";
import type { DiskUse } from "../projects/disk-use";
import type { RemovedFrames } from "../projects/remove-frames";
import type { FrameStacks, FrameTypes, Project, SourceBody } from "../projects/schema";
import type { Upload } from "../projects/uploads";
import { API_ROOT, requestJson, send } from "./http";

export function fetchFolder(path: string, signal: AbortSignal): Promise<FolderListing> {
  return requestJson(`/folders?${new URLSearchParams({ path })}`, { signal });
}

export function fetchSummary(
  path: string,
  types: FrameTypes | undefined,
  signal: AbortSignal,
  stacks?: FrameStacks,
): Promise<FolderSummary> {
  return requestJson("/analysis/summary", {
    body: { folder_path: path, frame_types: types, frame_stacks: stacks },
    signal,
  });
}

function additionsRoute(id: string): string {
  return `/projects/${encodeURIComponent(id)}/frames/add`;
}

export function fetchAdditionSummary(id: string, body: SourceBody, signal: AbortSignal): Promise<AdditionSummary> {
  return requestJson(`${additionsRoute(id)}/summary`, { body, signal });
}

export function postAddition(id: string, body: SourceBody): Promise<AddedFrames> {
  return requestJson(additionsRoute(id), { body });
}

export function deleteAddition(id: string, addition: number): Promise<RemovedFrames> {
  return requestJson(`${additionsRoute(id)}/${addition}`, { method: "DELETE", body: {} });
}

export async function patchProjectName(id: string, name: string): Promise<void> {
  await requestJson(`/projects/${encodeURIComponent(id)}`, { method: "PATCH", body: { name } });
}

export async function deleteProject(id: string): Promise<void> {
  await requestJson(`/projects/${encodeURIComponent(id)}`, { method: "DELETE", body: {} });
}

export function postUpload(bytes: number): Promise<Upload> {
  return requestJson("/uploads", { body: { bytes } });
}

export async function deleteUpload(id: string): Promise<void> {
  await requestJson(`/uploads/${id}`, { method: "DELETE", body: {} });
}

export async function removeUploaded(id: string, paths: string[]): Promise<void> {
  await requestJson(`/uploads/${id}`, { method: "PATCH", body: { remove: paths } });
}

/** `path` is relative to what the user dropped or picked. */
export type PickedFile = { path: string; file: File };

type Transfer = { method: "PUT" | "POST"; route: string; signal: AbortSignal; onSent: (bytes: number) => void };

/** The browser streams the file from disk. Unlike fetch, XMLHttpRequest tells how much has gone. */
function sendFile<Answer>({ path, file }: PickedFile, { method, route, signal, onSent }: Transfer): Promise<Answer> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const request = new XMLHttpRequest();
    const abort = (): void => request.abort();
    request.open(method, API_ROOT + route);
    request.responseType = "json";
    request.upload.onprogress = ({ loaded }) => onSent(loaded);
    request.onloadend = () => {
      signal.removeEventListener("abort", abort);
      if (request.status === 200 || request.status === 201) return resolve(request.response);
      const silence = `${path} could not be sent. Check that the file is still there and that Noxara is running.`;
      reject(new Error(request.response?.error?.message ?? silence));
    };
    signal.addEventListener("abort", abort);
    request.send(file);
  });
}

export async function putFile(
  id: string,
  picked: PickedFile,
  signal: AbortSignal,
  onSent: (bytes: number) => void,
): Promise<void> {
  const route = `/uploads/${id}?${new URLSearchParams({ path: picked.path })}`;
  await sendFile(picked, { method: "PUT", route, signal, onSent });
}

export function postArchive(file: File, signal: AbortSignal, onSent: (bytes: number) => void): Promise<Project> {
  return sendFile({ path: file.name, file }, { method: "POST", route: "/projects/import", signal, onSent });
}

/** A download cannot tell the page why it was refused, so the archive is asked for once first, and dropped unread. */
export async function downloadArchive(id: string, raw: boolean): Promise<void> {
  const route = `/projects/${encodeURIComponent(id)}/export?raw=${raw}`;
  await (await send(route, {})).body?.cancel();
  Object.assign(document.createElement("a"), { href: API_ROOT + route, download: "" }).click();
}

export function fetchDiskUse(id: string): Promise<DiskUse> {
  return requestJson(`/projects/${encodeURIComponent(id)}/disk`);
}

export async function clearResults(id: string): Promise<void> {
  await requestJson(`/projects/${encodeURIComponent(id)}/disk`, { method: "DELETE", body: {} });
}

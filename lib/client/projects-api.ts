import type { FolderSummary } from "../agent/analysis/summary";
import type { FolderListing } from "../projects/browse";
import type { FrameTypes } from "../projects/schema";
import type { Upload } from "../projects/uploads";
import { API_ROOT, requestJson } from "./http";

export function fetchFolder(path: string, signal: AbortSignal): Promise<FolderListing> {
  return requestJson(`/folders?${new URLSearchParams({ path })}`, { signal });
}

export function fetchSummary(path: string, types: FrameTypes, signal: AbortSignal): Promise<FolderSummary> {
  return requestJson("/analysis/summary", { body: { folder_path: path, frame_types: types }, signal });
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

/** `path` is relative to what the user dropped or picked. */
export type PickedFile = { path: string; file: File };

/** The browser streams the file from disk. Unlike fetch, XMLHttpRequest tells how much has gone. */
export function putFile(
  id: string,
  { path, file }: PickedFile,
  signal: AbortSignal,
  onSent: (bytes: number) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const request = new XMLHttpRequest();
    const abort = (): void => request.abort();
    request.open("PUT", `${API_ROOT}/uploads/${id}?${new URLSearchParams({ path })}`);
    request.responseType = "json";
    request.upload.onprogress = ({ loaded }) => onSent(loaded);
    request.onloadend = () => {
      signal.removeEventListener("abort", abort);
      if (request.status === 200) return resolve();
      const silence = `${path} could not be sent. Check that the file is still there and that Noxara is running.`;
      reject(new Error(request.response?.error?.message ?? silence));
    };
    signal.addEventListener("abort", abort);
    request.send(file);
  });
}

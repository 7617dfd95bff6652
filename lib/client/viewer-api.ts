import { useEffect, useRef, useState } from "react";
import { messageOf } from "../errors";
import type { Step } from "../workflow/schema";
import { API_ROOT } from "./http";

export type ImageSource =
  | { kind: "step"; step_id: string }
  | { kind: "frame"; path: string; aligned?: boolean }
  | { kind: "rejection"; step_id: string };

export type PixelFile = { path: string; v: string };

export function fileOf(source: ImageSource, steps: Step[] = []): PixelFile | undefined {
  if (source.kind === "frame") return { path: source.path, v: "" };
  const step = steps.find(({ id }) => id === source.step_id);
  if (!step?.preview) return undefined;
  const v = step.key ? `${step.key}-${step.execution_time_ms}` : "";
  if (source.kind === "rejection") return { path: `processed/steps/${step.id}/rejection.png`, v };
  return { path: step.outputs.find(({ type }) => type === "file")?.path ?? step.preview, v };
}

export function pixelsUrl(projectId: string, query: Record<string, string | number>): string {
  const search = new URLSearchParams(Object.entries(query).map(([name, value]) => [name, String(value)]));
  return `${API_ROOT}/projects/${encodeURIComponent(projectId)}/pixels?${search}`;
}

type Answer<Value> = { value?: Value; error?: string };

/** One request is in flight at a time, and then the newest goes. The last answer stays meanwhile. */
export function useNewest<Value>(url: string | undefined, read: (response: Response) => Promise<Value>): Answer<Value> {
  const [answer, setAnswer] = useState<Answer<Value> & { url?: string }>({});
  const busy = useRef(false);
  useEffect(() => {
    if (!url && answer.url) setAnswer({});
    if (!url || busy.current || url === answer.url) return;
    busy.current = true;
    void fetch(url)
      .then(async (response) => {
        if (response.ok) return { value: await read(response) };
        const { error } = await response.json();
        return { error: String(error?.message ?? error) };
      })
      .catch((error) => ({ error: messageOf(error) }))
      .then((outcome) => {
        busy.current = false;
        setAnswer({ ...outcome, url });
      });
  }, [url, read, answer]);
  return url ? answer : {};
}

export function readJson<Value>(response: Response): Promise<Value> {
  return response.json();
}

export async function readBitmap(response: Response): Promise<ImageBitmap> {
  return createImageBitmap(await response.blob());
}

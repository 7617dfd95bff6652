import { useEffect, useRef, useState } from "react";
import { messageOf } from "../errors";
import type { PixelInfo, PixelQuery, PixelValues } from "../workflow/pixels/schema";
import { API_ROOT, requestJson, send } from "./http";
import type { PixelFile } from "./viewer-source";

/** Renewed within the time after which the pixel service ends. */
const KEEP_WARM_MS = 4 * 60_000;

/** Names a picture as it is shown. What is wanted of it is added to the end. */
export function pictureRoute(projectId: string, file: PixelFile, stretch: boolean): string {
  return `/projects/${encodeURIComponent(projectId)}/pixels?${new URLSearchParams(file)}&stretch=${Number(stretch)}`;
}

export function pixelsUrl(route: string, want: PixelQuery["want"], rest: string = ""): string {
  return `${API_ROOT}${route}&want=${want}${rest}`;
}

export function fetchInfo(route: string): Promise<PixelInfo> {
  return requestJson(`${route}&want=info`);
}

export function fetchValues(routeWithPoint: string): Promise<PixelValues> {
  return requestJson(`${routeWithPoint}&want=values`);
}

export async function fetchPreview(route: string): Promise<ImageBitmap> {
  return createImageBitmap(await (await send(`${route}&want=preview`, {})).blob());
}

export type Answer<Value> = { route?: string; value?: Value; error?: string; retry: () => void };

/**
 * One request is in flight at a time, and then the newest goes. The last answer stays meanwhile, so that a slider
 * that never rests still shows something.
 */
export function useNewest<Value>(route: string | undefined, load: (route: string) => Promise<Value>): Answer<Value> {
  const [answer, setAnswer] = useState<Omit<Answer<Value>, "retry">>({});
  const busy = useRef(false);
  useEffect(() => {
    if (!route && answer.route) setAnswer({});
    if (!route || busy.current || route === answer.route) return;
    busy.current = true;
    void load(route)
      .then(
        (value) => ({ value }),
        (error) => ({ error: messageOf(error) }),
      )
      .then((outcome) => {
        busy.current = false;
        setAnswer({ ...outcome, route });
      });
  }, [route, load, answer]);
  return { ...(route ? answer : {}), retry: () => setAnswer({}) };
}

/** The value, once it has stayed the same for a while. */
export function useSettled<Value>(value: Value, delayMs: number): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), delayMs);
    return () => clearTimeout(timer);
  }, [value, delayMs]);
  return delayMs === 0 ? value : settled;
}

/** Has the service read and measure what these previews need, before a slider moves. */
export function useWarmPreviews(projectId: string, files: PixelFile[]): void {
  // With no version, the browser's cache cannot answer in the service's place.
  const routes = files.map((file) => pictureRoute(projectId, { ...file, v: "" }, true)).join(" ");
  const settled = useSettled(routes, 300);
  useEffect(() => {
    const controller = new AbortController();
    async function warm(): Promise<void> {
      for (const route of settled.split(" ").filter(Boolean)) {
        // A fault is shown when the preview is really asked for.
        if (!document.hidden) await send(`${route}&want=preview`, controller).catch(() => undefined);
      }
    }
    void warm();
    const timer = setInterval(warm, KEEP_WARM_MS);
    document.addEventListener("visibilitychange", warm, { signal: controller.signal });
    return () => {
      controller.abort();
      clearInterval(timer);
    };
  }, [settled]);
}

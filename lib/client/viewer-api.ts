import { useEffect, useRef, useState } from "react";
import { messageOf } from "../errors";
import type { Rect } from "../formats/image";
import {
  type PixelInfo,
  type PixelQuery,
  type PixelShape,
  type PixelValues,
  SHAPE_HEADER,
} from "../workflow/pixels/schema";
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

export function fetchInfo(route: string, signal?: AbortSignal): Promise<PixelInfo> {
  return requestJson(`${route}&want=info`, { signal });
}

export function fetchValues(routeWithPoint: string): Promise<PixelValues> {
  return requestJson(`${routeWithPoint}&want=values`);
}

/** A picture that follows a slider: all of it in small, or its `part` at full resolution. */
export type Quick = { bitmap: ImageBitmap; shape: PixelShape; part?: Rect };

/** Names a picture's `part` for `fetchQuick`. `factor` pixels a side become one. */
export function partRoute(route: string, { x, y, width, height }: Rect, factor: number): string {
  return `${route}&factor=${factor}&x=${x}&y=${y}&width=${width}&height=${height}`;
}

export async function fetchQuick(route: string): Promise<Quick> {
  const query = new URLSearchParams(route.slice(route.indexOf("?")));
  const response = await send(`${route}&want=${query.has("width") ? "region" : "preview"}`, {});
  const shape: PixelShape = JSON.parse(decodeURIComponent(response.headers.get(SHAPE_HEADER) ?? ""));
  const bitmap = await createImageBitmap(await response.blob());
  if (!query.has("width")) return { bitmap, shape };
  const [x, y, width, height] = ["x", "y", "width", "height"].map((name) => Number(query.get(name)));
  return {
    bitmap,
    shape,
    part: { x, y, width: Math.min(width, shape.width - x), height: Math.min(height, shape.height - y) },
  };
}

export async function fetchPreview(route: string): Promise<ImageBitmap> {
  return (await fetchQuick(route)).bitmap;
}

export type Answer<Value> = { route?: string; value?: Value; error?: string; retry: () => void };

/**
 * One request is in flight at a time, and then the newest goes. The last answer stays meanwhile, so that a slider
 * that never rests still shows something. With `supersede`, a newer route gives up the request in flight instead.
 */
export function useNewest<Value>(
  route: string | undefined,
  load: (route: string, signal: AbortSignal) => Promise<Value>,
  supersede: boolean = false,
): Answer<Value> {
  const [answer, setAnswer] = useState<Omit<Answer<Value>, "retry">>({});
  const inFlight = useRef<{ route: string; controller: AbortController }>(undefined);
  useEffect(() => {
    if (supersede && inFlight.current?.route !== route) {
      inFlight.current?.controller.abort();
      inFlight.current = undefined;
    }
    if (!route && answer.route) setAnswer({});
    if (!route || inFlight.current || route === answer.route) return;
    const controller = new AbortController();
    inFlight.current = { route, controller };
    void load(route, controller.signal)
      .then(
        (value) => ({ value }),
        (error) => ({ error: messageOf(error) }),
      )
      .then((outcome) => {
        if (controller.signal.aborted) return;
        inFlight.current = undefined;
        setAnswer({ ...outcome, route });
      });
  }, [route, load, answer, supersede]);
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

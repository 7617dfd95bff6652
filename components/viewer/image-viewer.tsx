import { type KeyboardEvent, type ReactNode, useEffect, useRef, useState } from "react";
import { useSession, useWorkflow } from "../../lib/client/session";
import {
  fileOf,
  type ImageSource,
  type PixelFile,
  pixelsUrl,
  readBitmap,
  readJson,
  useNewest,
} from "../../lib/client/viewer-api";
import type { PixelInfo } from "../../lib/workflow/pixels/schema";
import { Badge } from "../ui/badge";
import { Button } from "../ui/button";
import { ImageLayer } from "./image-layer";

export type { ImageSource };

type Props = {
  source: ImageSource;
  /** Shown left of a divider, centred on the same point. */
  before?: ImageSource;
  /** A finishing step to try on its input, shown instead of `source`. */
  preview?: PixelFile & { module: string; parameters: string };
  /** SVG elements, in the image's pixels. */
  children?: ReactNode;
};

const CHANNELS = ["#f66", "#5d8", "#69f"];

function Histogram({ planes }: { planes: number[][] }): ReactNode {
  const peak = Math.sqrt(Math.max(1, ...planes.flat()));
  return (
    <svg role="img" aria-label="Histogram" viewBox="0 0 128 28" className="h-7 w-32 shrink-0 rounded bg-stage">
      {CHANNELS.slice(0, planes.length).map((colour, plane) => (
        <polyline
          key={colour}
          fill="none"
          stroke={planes.length > 1 ? colour : "currentColor"}
          points={planes[plane].map((count, bin) => `${bin},${27 - (26 * Math.sqrt(count)) / peak}`).join(" ")}
        />
      ))}
    </svg>
  );
}

export function ImageViewer({ source, before, preview, children }: Props): ReactNode {
  const { project } = useSession();
  const steps = useWorkflow((state) => state.workflow?.steps);
  const [stretch, setStretch] = useState(true);
  const [split, setSplit] = useState(50);
  const [box, setBox] = useState({ width: 1, height: 1 });
  const [moved, setMoved] = useState<{ x: number; y: number; zoom: number; size: string }>();
  const [pointer, setPointer] = useState<{ x: number; y: number }>();
  const stage = useRef<HTMLDivElement>(null);
  const [file, other] = [fileOf(source, steps), before && fileOf(before, steps)];
  const urlOf =
    (of?: PixelFile) =>
    (query: Record<string, string | number>): string =>
      pixelsUrl(project.id, { ...of, stretch: Number(stretch), ...query });
  const { value: info, error } = useNewest(file && urlOf(file)({ want: "info" }), readJson<PixelInfo>);
  const otherInfo = useNewest(other && urlOf(other)({ want: "info" }), readJson<PixelInfo>).value;
  const values = useNewest(
    file && pointer && !preview ? urlOf(file)({ want: "values", ...pointer }) : undefined,
    readJson<{ values: (number | null)[] }>,
  ).value?.values;
  const live = useNewest(preview && urlOf(preview)({ want: "preview" }), readBitmap);
  useEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) =>
      setBox({ width: contentRect.width || 1, height: contentRect.height || 1 }),
    );
    if (stage.current) observer.observe(stage.current);
    return () => observer.disconnect();
  }, []);

  const { width = 1, height = 1 } = info ?? {};
  const size = `${width}×${height}`;
  const fit = Math.min(box.width / width, box.height / height);
  const { x, y, zoom } = moved?.size === size ? moved : { x: width / 2, y: height / 2, zoom: fit };
  const visible = {
    x: x - box.width / 2 / zoom,
    y: y - box.height / 2 / zoom,
    width: box.width / zoom,
    height: box.height / zoom,
  };
  function move(toX: number, toY: number, to = zoom): void {
    setMoved({ x: Math.max(0, Math.min(width, toX)), y: Math.max(0, Math.min(height, toY)), zoom: to, size });
  }
  function zoomTo(wanted: number, at = { x, y }): void {
    const to = Math.max(Math.min(fit, 1), Math.min(32, wanted));
    move(at.x + ((x - at.x) * zoom) / to, at.y + ((y - at.y) * zoom) / to, to);
  }
  function under(event: { clientX: number; clientY: number; currentTarget: Element }): { x: number; y: number } {
    const { left, top } = event.currentTarget.getBoundingClientRect();
    return { x: visible.x + (event.clientX - left) / zoom, y: visible.y + (event.clientY - top) / zoom };
  }
  function onKeyDown(event: KeyboardEvent): void {
    const step = 60 / zoom;
    const actions: Record<string, () => void> = {
      ArrowLeft: () => move(x - step, y),
      ArrowRight: () => move(x + step, y),
      ArrowUp: () => move(x, y - step),
      ArrowDown: () => move(x, y + step),
      "+": () => zoomTo(zoom * 1.5),
      "-": () => zoomTo(zoom / 1.5),
      "0": () => setMoved(undefined),
      "1": () => zoomTo(1),
    };
    if (!actions[event.key] || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    actions[event.key]();
  }
  function paint(canvas: HTMLCanvasElement | null): void {
    if (live.value) canvas?.getContext("2d")?.drawImage(live.value, 0, 0);
  }
  const viewBox = (dx = 0, dy = 0): string => `${visible.x + dx} ${visible.y + dy} ${visible.width} ${visible.height}`;
  const [dx, dy] = otherInfo ? [(otherInfo.width - width) / 2, (otherInfo.height - height) / 2] : [0, 0];
  const problem = error ?? live.error;

  return (
    <div className="flex size-full min-h-0 min-w-0 flex-1 flex-col bg-stage">
      <div
        ref={stage}
        role="application"
        aria-label="Picture: arrows pan, plus and minus zoom, 0 fits, 1 shows 100%"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it is panned and zoomed from the keyboard.
        tabIndex={0}
        className="relative min-h-0 flex-1 cursor-grab touch-none select-none overflow-hidden"
        onKeyDown={onKeyDown}
        onWheel={(event) => zoomTo(zoom * 2 ** (-event.deltaY / 300), under(event))}
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerLeave={() => setPointer(undefined)}
        onPointerMove={(event) => {
          if (event.buttons === 1) return move(x - event.movementX / zoom, y - event.movementY / zoom);
          const at = under(event);
          setPointer(
            at.x >= 0 && at.y >= 0 && at.x < width && at.y < height
              ? { x: Math.floor(at.x), y: Math.floor(at.y) }
              : undefined,
          );
        }}
      >
        {info && (
          <svg role="img" aria-label={`${project.name}, ${size}`} viewBox={viewBox()} className="absolute size-full">
            <ImageLayer url={urlOf(file)} size={info} visible={visible} zoom={zoom} />
            {live.value && (
              <foreignObject width={width} height={height}>
                <canvas ref={paint} width={live.value.width} height={live.value.height} className="size-full" />
              </foreignObject>
            )}
            {children}
          </svg>
        )}
        {otherInfo && (
          <>
            <svg
              role="img"
              aria-label="Before"
              viewBox={viewBox(dx, dy)}
              className="absolute size-full bg-stage"
              style={{ clipPath: `inset(0 ${100 - split}% 0 0)` }}
            >
              <ImageLayer
                url={urlOf(other)}
                size={otherInfo}
                visible={{ ...visible, x: visible.x + dx, y: visible.y + dy }}
                zoom={zoom}
              />
            </svg>
            <span className="absolute h-full w-px bg-accent" style={{ left: `${split}%` }} />
          </>
        )}
        {(problem || !info) && (
          <p role="status" className="absolute inset-x-0 top-1/2 bg-stage p-3 text-center text-muted">
            {problem ?? (file ? "Loading the picture…" : "This step has no picture yet.")}
          </p>
        )}
        {live.value && (
          <span className="absolute top-2 left-2 rounded bg-panel">
            <Badge>Live preview</Badge>
          </span>
        )}
      </div>
      {otherInfo && (
        <input
          type="range"
          aria-label="Before and after"
          value={split}
          onChange={(event) => setSplit(event.target.valueAsNumber)}
          className="w-full accent-accent"
        />
      )}
      <div className="flex h-10 shrink-0 items-center gap-2 overflow-hidden border-t bg-panel px-2 text-xs text-muted tabular-nums">
        <Button variant="ghost" size="small" onClick={() => setMoved(undefined)}>
          Fit
        </Button>
        <Button variant="ghost" size="small" onClick={() => zoomTo(1)}>
          100%
        </Button>
        {(info?.linear || otherInfo?.linear) && (
          <Button size="small" aria-pressed={stretch} onClick={() => setStretch(!stretch)}>
            Screen stretch {stretch ? "on" : "off"}
          </Button>
        )}
        <span className="min-w-0 flex-1 truncate">
          {pointer && values
            ? `${pointer.x}, ${pointer.y}: ${values.map((value) => value?.toPrecision(4) ?? "no data").join(" ")}`
            : info && `${size} at ${Math.round(zoom * 100)}%`}
        </span>
        {info && !preview && <Histogram planes={info.histogram} />}
      </div>
    </div>
  );
}

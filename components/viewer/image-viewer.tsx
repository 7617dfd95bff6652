import { Contrast, ImageOff, Minus, Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { stepFileUrl } from "../../lib/client/api";
import { useSession, useWorkflow } from "../../lib/client/session";
import { fetchInfo, fetchPreview, fetchValues, pictureRoute, useNewest, useSettled } from "../../lib/client/viewer-api";
import { fileOf, type ImageSource, type PixelFile } from "../../lib/client/viewer-source";
import type { Rect } from "../../lib/formats/image";
import { Button } from "../ui/button";
import { DividerSlider } from "../ui/divider-slider";
import { EmptyState } from "../ui/empty-state";
import { Picture } from "../ui/picture";
import { Loading, Spinner } from "../ui/spinner";
import { ImageLayer, PreviewLayer } from "./image-layer";
import { Histogram, PixelReadout } from "./readouts";
import { useViewport } from "./use-viewport";

type Props = {
  source: ImageSource;
  /** A live preview, shown in place of `source`. */
  preview?: PixelFile;
  /** Shown left of a divider, with the same centre and scale. */
  before?: { source: ImageSource; label: string };
  /** Drawn over the picture, which lies at `place`. */
  overlay?: (place: Rect) => ReactNode;
};

/** A slider that has rested this long gets the sharp picture. */
const REST_MS = 400;
const NO_PICTURE = { width: 1, height: 1 };

function Tag({ at, label, children }: { at: string; label: string; children: ReactNode }): ReactNode {
  return (
    <p
      role="note"
      aria-label={label}
      className={`pointer-events-none absolute flex items-center gap-1 truncate rounded bg-panel/90 px-1.5 py-0.5 text-2xs text-muted tabular-nums empty:hidden ${at}`}
    >
      {children}
    </p>
  );
}

export function ImageViewer({ source, preview, before, overlay }: Props): ReactNode {
  const { project } = useSession();
  const steps = useWorkflow((state) => state.workflow?.steps) ?? [];
  const [stretch, setStretch] = useState(true);
  const [split, setSplit] = useState(50);
  const routeOf = (file?: PixelFile): string | undefined => file && pictureRoute(project.id, file, stretch);

  const route = routeOf(preview ?? fileOf(source, steps));
  const quick = useNewest(preview && route, fetchPreview);
  const main = useNewest(useSettled(route, preview ? REST_MS : 0), fetchInfo);
  const other = useNewest(before && routeOf(fileOf(before.source, steps)), fetchInfo);
  const info = main.value;
  const isCurrent = main.route === route;
  const { stage, place, zoom, isFitted, probe, showWhole, zoomTo, stageProps } = useViewport(info ?? NO_PICTURE);

  const margin = other.value &&
    info && { x: (other.value.width - info.width) / 2, y: (other.value.height - info.height) / 2 };
  const otherPlace: Rect | undefined = margin && {
    x: place.x - margin.x * zoom,
    y: place.y - margin.y * zoom,
    width: place.width + 2 * margin.x * zoom,
    height: place.height + 2 * margin.y * zoom,
  };
  function probedRoute(): string | undefined {
    if (!probe) return undefined;
    const onLeft = margin && place.x + (probe.x + 0.5) * zoom < (stage.width * split) / 100;
    const { route: of, value } = onLeft ? other : main;
    const [x, y] = onLeft ? [probe.x + margin.x, probe.y + margin.y].map(Math.floor) : [probe.x, probe.y];
    return value?.detailed && x >= 0 && y >= 0 && x < value.width && y < value.height
      ? `${of}&x=${x}&y=${y}`
      : undefined;
  }
  const pixel = useNewest(probedRoute(), fetchValues).value;

  const step = source.kind === "step" ? steps.find(({ id }) => id === source.step_id) : undefined;
  const isWaiting = useSettled(!isCurrent && !quick.value, 200) && !isCurrent;
  // The card's picture is ready at once, and stands in while a large file is read.
  const standIn =
    step?.preview && !main.error && (!info || (isWaiting && isFitted && !preview)) ? step.preview : undefined;
  const failed = [main, other].find(({ error }) => error);
  const size = info && `${info.width}×${info.height}`;
  const state = preview ? "Live preview" : (info?.caption ?? (before && step?.name));

  return (
    <div className="@container flex size-full min-h-0 min-w-0 flex-1 flex-col bg-stage">
      <div className="relative min-h-0 flex-1 overflow-hidden">
        <div
          {...stageProps}
          role="application"
          aria-label="Viewer: arrows pan, plus and minus zoom, 0 fits, 1 shows 100%"
          aria-busy={!isCurrent}
          className="absolute inset-0 cursor-crosshair touch-none -outline-offset-2 select-none active:cursor-grabbing"
        >
          {info && quick.value && <PreviewLayer bitmap={quick.value} place={place} />}
          {info && main.route && (isCurrent || !quick.value) && (
            <ImageLayer label={`${project.name}, ${size}`} route={main.route} info={info} place={place} stage={stage} />
          )}
          {step && standIn && (
            <div className="pointer-events-none absolute inset-0 bg-stage">
              <Picture src={stepFileUrl(project.id, step, standIn)} alt="" className="size-full object-contain" />
            </div>
          )}
          {info && isCurrent && overlay?.(place)}
          {before && other.route && other.value && otherPlace && (
            <div className="absolute inset-0 bg-stage" style={{ clipPath: `inset(0 ${100 - split}% 0 0)` }}>
              <ImageLayer
                label={before.label}
                route={other.route}
                info={other.value}
                place={otherPlace}
                stage={stage}
              />
            </div>
          )}
        </div>
        {before && otherPlace && (
          <>
            <DividerSlider label="Before and after" percent={split} onChange={setSplit} />
            <Tag at="top-2 left-2 max-w-[45%]" label="Left of the divider">
              {before.label}
            </Tag>
          </>
        )}
        <Tag at={`top-2 right-2 ${before ? "max-w-[45%]" : "max-w-[90%]"}`} label="Shown">
          {isWaiting && <Spinner />}
          {state && <span className={preview ? "font-medium text-accent" : "truncate"}>{state}</span>}
        </Tag>
        {pixel && (
          <Tag at="bottom-2 left-2" label="Pixel values">
            <PixelReadout {...pixel} />
          </Tag>
        )}
        {(failed || (!info && !standIn)) && (
          <div className="absolute inset-0 flex overflow-auto bg-stage">
            {failed?.error ? (
              <EmptyState icon={ImageOff} title="The picture could not be shown" message={failed.error}>
                <Button onClick={failed.retry}>Try again</Button>
              </EmptyState>
            ) : route ? (
              <Loading>Loading the picture…</Loading>
            ) : (
              <EmptyState icon={ImageOff} title="No picture yet" message="Run the workflow to make it." />
            )}
          </div>
        )}
      </div>
      <div className="flex h-10 shrink-0 items-center gap-0.5 border-t bg-panel px-2 text-xs text-muted tabular-nums">
        <Button variant="ghost" size="small" onClick={showWhole}>
          Fit
        </Button>
        <Button variant="ghost" size="small" onClick={() => zoomTo(1)}>
          1:1
        </Button>
        <Button variant="ghost" size="icon" icon={Minus} aria-label="Zoom out" onClick={() => zoomTo(zoom / 2)} />
        <span className="w-10 shrink-0 text-center">{info && `${Math.round(zoom * 100)}%`}</span>
        <Button variant="ghost" size="icon" icon={Plus} aria-label="Zoom in" onClick={() => zoomTo(zoom * 2)} />
        <span className="flex-1 px-2 text-faint @max-xl:invisible @max-xl:w-0 @max-xl:px-0">{size}</span>
        {(info?.linear || other.value?.linear) && (
          <Button
            size="small"
            icon={Contrast}
            aria-pressed={stretch}
            title="This data is linear. The screen stretch makes it visible, and changes no file."
            onClick={() => setStretch(!stretch)}
            className="mr-1.5 aria-pressed:border-accent/50 aria-pressed:text-accent"
          >
            Screen stretch
          </Button>
        )}
        {info && <Histogram planes={info.histogram} />}
      </div>
    </div>
  );
}

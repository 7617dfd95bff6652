import { Contrast, ImageOff, Minus, Plus } from "lucide-react";
import { type ReactNode, useEffect, useEffectEvent, useLayoutEffect, useRef, useState } from "react";
import { stepFileUrl } from "../../lib/client/api";
import { useSession, useWorkflow } from "../../lib/client/session";
import {
  fetchInfo,
  fetchQuick,
  fetchValues,
  partRoute,
  pictureRoute,
  useNewest,
  useSettled,
} from "../../lib/client/viewer-api";
import { fileOf, type ImageSource, type PixelFile, placementsOfShown } from "../../lib/client/viewer-source";
import { partInSight, toStageOf } from "../../lib/client/viewport";
import { type Affine, chain, invert, mapPoint, type Point, shiftBy } from "../../lib/formats/geometry/affine";
import type { Rect, Size } from "../../lib/formats/image";
import type { PixelShape } from "../../lib/workflow/pixels/schema";
import { mapBetween, type Placements } from "../../lib/workflow/placements";
import { Button } from "../ui/button";
import { DividerSlider } from "../ui/divider-slider";
import { EmptyState } from "../ui/empty-state";
import { Picture } from "../ui/picture";
import { Loading, Spinner } from "../ui/spinner";
import { ComparedLayer } from "./compared-layer";
import { ImageLayer, PreviewLayer } from "./image-layer";
import { Histogram, PixelReadout } from "./readouts";
import { useViewport } from "./use-viewport";

/** The picture in view: its size, its `place` on the stage, and where it lies among the workflow's pictures. */
export type Shown = { size: Size; place: Rect; stage: Size; placements: Placements; toField: Affine; picked?: Point };

type Props = {
  source: ImageSource;
  /** A live preview, shown in place of `source`. */
  preview?: PixelFile;
  /** Shown left of a divider, lined up with the picture. */
  before?: { source: ImageSource; label: string };
  /** Drawn over the picture, which lies at `place`. */
  overlay?: (place: Rect, shown: Shown) => ReactNode;
  /** Called once the picture of `source` is drawn, or the reason why it cannot be. */
  onShown?: () => void;
};

/** A slider that has rested this long gets the sharp picture. */
export const REST_MS = 400;
/** From this zoom up, a slider is followed by the part in sight at full resolution. */
const DETAIL_ZOOM = 0.5;
const NO_PICTURE = { width: 1, height: 1 };

/** For pictures whose transforms are not on record. */
function centreOn(picture: Size, other: Size): Affine {
  return shiftBy({
    x: Math.round((picture.width - other.width) / 2),
    y: Math.round((picture.height - other.height) / 2),
  });
}

function placeOfPart(part: Rect | undefined, place: Rect, zoom: number): Rect {
  return part
    ? { x: place.x + part.x * zoom, y: place.y + part.y * zoom, width: part.width * zoom, height: part.height * zoom }
    : place;
}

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

export function ImageViewer({ source, preview, before, overlay, onShown }: Props): ReactNode {
  const { project, modules } = useSession();
  const steps = useWorkflow((state) => state.workflow?.steps) ?? [];
  const [stretch, setStretch] = useState(true);
  const [split, setSplit] = useState(50);
  const routeOf = (file?: PixelFile): string | undefined => file && pictureRoute(project.id, file, stretch);

  const route = routeOf(preview ?? fileOf(source, steps, modules));
  const main = useNewest(useSettled(route, preview ? REST_MS : 0), fetchInfo, true);
  const other = useNewest(before && routeOf(fileOf(before.source, steps, modules)), fetchInfo);
  const isCurrent = main.route === route;
  const info = main.value;
  // The pixels come after the info, so what names the picture waits for them.
  const [drawn, setDrawn] = useState<{ route?: string; caption?: string }>({});
  const isShown = isCurrent && (drawn.route === route || main.error !== undefined);
  const tellShown = useEffectEvent(() => onShown?.());
  useLayoutEffect(() => {
    if (route && isShown) tellShown();
  }, [route, isShown]);
  // A slider may reshape the picture before there is time for its info.
  const [quickShape, setQuickShape] = useState<PixelShape>();
  const shape = isCurrent ? info : (quickShape ?? info);
  const { stage, place, zoom, isFitted, probe, picked, showWhole, zoomTo, stageProps } = useViewport(
    shape ?? NO_PICTURE,
  );
  const toStage = toStageOf(shape ?? NO_PICTURE, place);

  // Two linear pictures share the gentler of their screen stretches, or the cleaner one would look the brighter.
  const depths = [info?.screen_depth, other.value?.screen_depth].flatMap((depth) => depth || []);
  const alike = (of: string): string => (depths.length === 2 ? `${of}&depth=${Math.max(...depths)}` : of);
  function quickRoute(): string | undefined {
    if (!preview || !route) return undefined;
    if (!shape || isFitted || zoom < DETAIL_ZOOM) return alike(route);
    return partRoute(
      alike(route),
      partInSight(shape, toStage, stage),
      Math.max(1, Math.floor(1 / (zoom * devicePixelRatio))),
    );
  }
  const wanted = quickRoute();
  const lastWanted = useRef<string>(undefined);
  // Once the slider rests, the tiles follow the view, and the last quick picture only lies under them.
  if (!wanted || !isCurrent || !lastWanted.current?.startsWith(`${route}`)) lastWanted.current = wanted;
  const quick = useNewest(lastWanted.current, fetchQuick);
  useEffect(() => setQuickShape(quick.value?.shape), [quick.value]);

  const placements = placementsOfShown(source, steps, shape?.placements);
  const fromOther =
    before &&
    shape &&
    other.value &&
    (mapBetween(placementsOfShown(before.source, steps), placements, steps) ?? centreOn(shape, other.value));
  function probedRoute(): string | undefined {
    if (!probe) return undefined;
    const onLeft = fromOther && mapPoint(toStage, probe).x < (stage.width * split) / 100;
    const { route: of, value } = onLeft ? other : main;
    const at = onLeft ? mapPoint(invert(fromOther), probe) : probe;
    const [x, y] = [at.x, at.y].map(Math.round);
    return value?.detailed && x >= 0 && y >= 0 && x < value.width && y < value.height
      ? `${of}&x=${x}&y=${y}`
      : undefined;
  }
  const pixel = useNewest(probedRoute(), fetchValues).value;

  const step = source.kind === "step" ? steps.find(({ id }) => id === source.step_id) : undefined;
  const isWaiting = useSettled(!isCurrent && !quick.value, 200) && !isCurrent;
  // The card's picture is ready at once, and stands in while a large file is read.
  const standIn =
    step?.preview && !main.error && (!shape || (isWaiting && isFitted && !preview)) ? step.preview : undefined;
  const failed = [main, other].find(({ error }) => error);
  const size = shape && `${shape.width}×${shape.height}`;
  const state = preview ? "Live preview" : (drawn.caption ?? (before && step?.name));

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
          {shape && quick.value && (
            <PreviewLayer
              bitmap={quick.value.bitmap}
              place={placeOfPart(quick.value.part, place, zoom)}
              isDetail={Boolean(quick.value.part)}
            />
          )}
          {info && main.route && (isCurrent || !quick.value) && (
            <ImageLayer
              label={`${project.name}, ${size}`}
              route={alike(main.route)}
              info={info}
              place={place}
              stage={stage}
              onDrawn={() => drawn.route === main.route || setDrawn({ route: main.route, caption: info.caption })}
            />
          )}
          {step && standIn && (
            <div className="pointer-events-none absolute inset-0 bg-stage">
              <Picture src={stepFileUrl(project.id, step, standIn)} alt="" className="size-full object-contain" />
            </div>
          )}
          {before && other.route && other.value && fromOther && (
            <ComparedLayer
              label={before.label}
              route={alike(other.route)}
              info={other.value}
              toStage={chain(fromOther, toStage)}
              stage={stage}
              split={split}
            />
          )}
          {shape &&
            (isCurrent || quick.value) &&
            overlay?.(place, { size: shape, place, stage, placements, toField: shape.to_field, picked })}
        </div>
        {before && fromOther && (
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
        {(failed || (!shape && !standIn)) && (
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
      <div className="flex min-h-10 shrink-0 flex-wrap items-center gap-x-0.5 gap-y-1 border-t bg-panel px-2 py-1 text-xs text-muted tabular-nums">
        <Button variant="ghost" size="small" onClick={showWhole}>
          Fit
        </Button>
        <Button variant="ghost" size="small" onClick={() => zoomTo(1)}>
          1:1
        </Button>
        <Button variant="ghost" size="icon" icon={Minus} aria-label="Zoom out" onClick={() => zoomTo(zoom / 2)} />
        <span className="w-10 shrink-0 text-center">{shape && `${Math.round(zoom * 100)}%`}</span>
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
        {info && (
          <Histogram
            planes={info.histogram}
            className="h-7 w-10 max-w-32 grow-[99] rounded border bg-stage @2xl:max-w-48"
          />
        )}
      </div>
    </div>
  );
}

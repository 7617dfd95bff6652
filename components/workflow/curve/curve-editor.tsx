import { Plus } from "lucide-react";
import { type KeyboardEvent, type PointerEvent, type ReactNode, useEffect, useId, useRef } from "react";
import { arrowOf } from "../../../lib/client/arrow-keys";
import { isEnd, movePoint, placePoint, pointInWidestGap } from "../../../lib/client/curve-points";
import { orElse } from "../../../lib/client/or-else";
import type { Drag } from "../../../lib/client/use-drag";
import { type CurvePoint, curveThrough, formatPoints, parsePoints } from "../../../lib/imaging/grading/drawn-curve";
import { Button } from "../../ui/button";
import { Histogram } from "../../viewer/readouts";

const LINE_SEGMENTS = 200;
const KEY_STEP = 0.01;

function CurveLine({ points }: { points: CurvePoint[] }): ReactNode {
  const curve = curveThrough(points);
  const line = Array.from({ length: LINE_SEGMENTS + 1 }, (_, i) => [i / LINE_SEGMENTS, 1 - curve(i / LINE_SEGMENTS)]);
  return (
    <svg
      aria-hidden
      viewBox="0 0 1 1"
      preserveAspectRatio="none"
      className="absolute size-full overflow-visible fill-none"
    >
      <path
        d="M0 1L1 0M.25 0V1M.5 0V1M.75 0V1M0 .25H1M0 .5H1M0 .75H1"
        vectorEffect="non-scaling-stroke"
        className="stroke-line-strong/70"
      />
      <polyline points={line.join(" ")} vectorEffect="non-scaling-stroke" className="stroke-ink stroke-[1.5]" />
    </svg>
  );
}

type Props = { saved: string; histogram?: number[][]; disabled: boolean; motion: Drag<string> };

/** Old brightness runs to the right, and new brightness up. A drag, or a key that is held, is one edit. */
export function CurveEditor({ saved, histogram, disabled, motion }: Props): ReactNode {
  const helpId = useId();
  const area = useRef<HTMLFieldSetElement>(null);
  /** `offset` is from the pointer to the point, which must not jump when it is taken by its rim. */
  const grip = useRef<{ index: number; offset: CurvePoint }>(undefined);
  const focusWanted = useRef<number>(undefined);
  const points = orElse(() => parsePoints(motion.dragged ?? saved), parsePoints(""));
  useEffect(() => {
    if (focusWanted.current === undefined) return;
    area.current?.querySelectorAll<HTMLElement>("[role=slider]")[focusWanted.current]?.focus();
    focusWanted.current = undefined;
  });

  function show(next: CurvePoint[]): void {
    motion.drag(formatPoints(next));
  }
  function jumpTo(next: CurvePoint[], focused: number): void {
    focusWanted.current = focused;
    show(next);
    motion.save();
  }
  function remove(index: number): void {
    const [x] = points[index];
    if (isEnd(points, index)) jumpTo(points.with(index, [x, x]), index);
    else jumpTo(points.toSpliced(index, 1), index - 1);
  }
  function add(): void {
    const placed = placePoint(points, pointInWidestGap(points));
    jumpTo(placed.points, placed.index);
  }

  function pointerAt({ clientX, clientY }: PointerEvent): CurvePoint {
    const { left = 0, bottom = 0, width = 1, height = 1 } = area.current?.getBoundingClientRect() ?? {};
    return [(clientX - left) / width, (bottom - clientY) / height];
  }
  function take(event: PointerEvent, index?: number): void {
    if (disabled || event.button !== 0) return;
    event.stopPropagation();
    event.currentTarget.setPointerCapture(event.pointerId);
    const [x, y] = pointerAt(event);
    if (index !== undefined) {
      grip.current = { index, offset: [points[index][0] - x, points[index][1] - y] };
      return;
    }
    // Otherwise the press would take the focus from the new point again.
    event.preventDefault();
    const placed = placePoint(points, [x, y]);
    grip.current = { index: placed.index, offset: [0, 0] };
    focusWanted.current = placed.index;
    show(placed.points);
  }
  function follow(event: PointerEvent): void {
    if (!grip.current || disabled) return;
    const { index, offset } = grip.current;
    const [x, y] = pointerAt(event);
    show(movePoint(points, index, [x + offset[0], y + offset[1]]));
  }
  function drop(): void {
    grip.current = undefined;
    motion.save();
  }
  function press(event: KeyboardEvent, index: number): void {
    if (disabled) return;
    if (event.key === "Delete" || event.key === "Backspace") remove(index);
    const by = arrowOf(event, KEY_STEP);
    if (!by) return;
    event.preventDefault();
    show(movePoint(points, index, [points[index][0] + by.x, points[index][1] - by.y]));
  }

  return (
    <div className="col-span-2 space-y-1.5 pt-1">
      <div className="rounded border bg-stage p-2">
        <fieldset
          ref={area}
          aria-label="Curve"
          disabled={disabled}
          onPointerDown={take}
          onPointerMove={follow}
          onLostPointerCapture={drop}
          className="relative aspect-4/3 cursor-crosshair touch-none select-none disabled:cursor-default disabled:opacity-50"
        >
          {histogram && <Histogram planes={histogram} className="absolute size-full opacity-60" />}
          <CurveLine points={points} />
          {points.map(([x, y], index) => (
            <div
              // biome-ignore lint/suspicious/noArrayIndexKey: a point is known by its place in the order, and all else about it moves.
              key={index}
              role="slider"
              tabIndex={disabled ? -1 : 0}
              aria-label={index === 0 ? "Black" : isEnd(points, index) ? "White" : `Point ${index}`}
              aria-orientation="vertical"
              aria-valuemin={0}
              aria-valuemax={1}
              aria-valuenow={y}
              aria-valuetext={`${x} becomes ${y}`}
              aria-describedby={helpId}
              aria-disabled={disabled}
              title={`${x} becomes ${y}`}
              onPointerDown={(event) => take(event, index)}
              onDoubleClick={() => disabled || remove(index)}
              onKeyDown={(event) => press(event, index)}
              onKeyUp={() => grip.current ?? motion.save()}
              onBlur={() => grip.current ?? motion.save()}
              style={{ left: `${100 * x}%`, top: `${100 * (1 - y)}%` }}
              className="absolute size-5 -translate-1/2 cursor-move rounded-full border-5 border-transparent bg-ink bg-clip-padding -outline-offset-2 focus:bg-accent"
            />
          ))}
        </fieldset>
      </div>
      <div className="flex items-start gap-2">
        <p id={helpId} className="flex-1 text-2xs text-faint">
          Drag up to brighten. Arrow keys move a point; Delete or a double click removes it.
        </p>
        <Button size="small" icon={Plus} disabled={disabled} onClick={add}>
          Add a point
        </Button>
      </div>
    </div>
  );
}

import clsx from "clsx";
import { type KeyboardEvent, type PointerEvent, type ReactNode, useRef } from "react";
import { arrowOf } from "../../../lib/client/arrow-keys";
import { formatName } from "../../../lib/client/format";
import { handlesOf, moveHandle, shapeAlong, type Tool } from "../../../lib/client/shape-drawing";
import { type Affine, invert, type Point } from "../../../lib/formats/geometry/affine";
import { mapShape, outlineOf, type Shape } from "../../../lib/imaging/masks/shapes";

const KEY_STEP_PX = 4;

function Outline({ shape }: { shape: Shape }): ReactNode {
  const points = outlineOf(shape)
    .map(({ x, y }) => `${x},${y}`)
    .join(" ");
  return (
    <>
      <polygon points={points} className="stroke-stage/60 stroke-3" />
      <polygon points={points} className="stroke-ink" />
    </>
  );
}

type Props = {
  /** In per cent of the uncropped image, as are those that are handed back. */
  shapes: Shape[];
  toStage: Affine;
  /** Without one, a drag beside the handles pans. */
  tool?: Tool;
  disabled: boolean;
  onShow: (shapes: Shape[]) => void;
  /** Of what was last shown. */
  onSave: () => void;
};

export function ShapeOverlay({ shapes, toStage, tool, disabled, onShow, onSave }: Props): ReactNode {
  const area = useRef<HTMLDivElement>(null);
  /** What the shapes are when the pointer has reached a point. */
  const gesture = useRef<(at: Point) => Shape[]>(undefined);
  const toField = (shape: Shape): Shape => mapShape(shape, invert(toStage));
  const moved = (index: number, corner: number | undefined, by: Point): Shape[] =>
    shapes.with(index, toField(moveHandle(mapShape(shapes[index], toStage), corner, by)));

  function pointOf({ clientX, clientY }: PointerEvent): Point {
    const { left = 0, top = 0 } = area.current?.getBoundingClientRect() ?? {};
    return { x: clientX - left, y: clientY - top };
  }
  function begin(event: PointerEvent, follow: (at: Point, from: Point) => Shape[]): void {
    // With Shift the drag goes on to the viewer, which pans.
    if (disabled || event.button !== 0 || event.shiftKey) return;
    event.stopPropagation();
    event.currentTarget.setPointerCapture(event.pointerId);
    const from = pointOf(event);
    gesture.current = (at) => follow(at, from);
  }
  function draw(event: PointerEvent): void {
    if (!tool) return;
    const path = [pointOf(event)];
    begin(event, (at) => {
      path.push(at);
      const drawn = shapeAlong(tool, path);
      return drawn ? [...shapes, toField(drawn)] : shapes;
    });
  }
  function finish(): void {
    gesture.current = undefined;
    onSave();
  }
  function remove(index: number): void {
    if (disabled) return;
    area.current?.closest<HTMLElement>("[role=application]")?.focus();
    onShow(shapes.toSpliced(index, 1));
    onSave();
  }
  function press(event: KeyboardEvent, index: number, corner?: number): void {
    if (event.key === "Delete" || event.key === "Backspace") remove(index);
    const by = arrowOf(event, KEY_STEP_PX);
    if (!by || disabled) return;
    event.preventDefault();
    event.stopPropagation();
    onShow(moved(index, corner, by));
  }

  const onStage = shapes.map((shape) => mapShape(shape, toStage));
  return (
    <div
      ref={area}
      className={clsx("absolute inset-0", !tool && "cursor-grab")}
      onPointerDown={draw}
      onPointerMove={(event) => gesture.current && !disabled && onShow(gesture.current(pointOf(event)))}
      onLostPointerCapture={finish}
    >
      <svg aria-hidden className="pointer-events-none absolute size-full fill-none">
        {onStage.map((shape, index) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: a shape is known by its place in the list.
          <Outline key={index} shape={shape} />
        ))}
      </svg>
      {onStage.flatMap((shape, index) =>
        handlesOf(shape).map(({ at, corner }) => {
          const name = `${formatName(shape.kind)} ${index + 1}${corner === undefined ? "" : `, point ${corner + 1}`}`;
          return (
            <button
              key={name}
              type="button"
              aria-label={`${name}: arrows move it, Delete removes the shape`}
              title="Drag to move. Double-click to remove the shape."
              disabled={disabled}
              onPointerDown={(event) =>
                begin(event, (to, from) => moved(index, corner, { x: to.x - from.x, y: to.y - from.y }))
              }
              onDoubleClick={(event) => {
                event.stopPropagation();
                remove(index);
              }}
              onKeyDown={(event) => press(event, index, corner)}
              onKeyUp={() => gesture.current ?? onSave()}
              onBlur={() => gesture.current ?? onSave()}
              style={{ left: at.x, top: at.y }}
              className={clsx(
                "absolute size-5 -translate-1/2 cursor-move border-5 border-transparent bg-ink bg-clip-padding drop-shadow-[0_0_1.5px_var(--color-stage)] -outline-offset-2 focus:bg-accent disabled:opacity-40",
                corner === undefined && "rounded-full",
              )}
            />
          );
        }),
      )}
    </div>
  );
}

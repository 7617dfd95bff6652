import { type ComponentProps, type MouseEvent, useEffect, useRef, useState } from "react";
import { confined, fitted, placeOf, type View, zoomed } from "../../lib/client/viewport";
import type { Rect, Size } from "../../lib/formats/image";
import type { Point } from "../../lib/imaging/transform";

const KEY_PAN_PX = 60;
const ZOOM_STEP = 1.5;
/** A pointer that moves further while it is down has dragged, and not clicked. */
const CLICK_PX = 4;

export type Viewport = {
  stage: Size;
  place: Rect;
  zoom: number;
  isFitted: boolean;
  /** The picture's pixel under the pointer, or in the middle when the keyboard is used. */
  probe?: Point;
  /** The place in the picture that was clicked last, or chosen with Enter. */
  picked?: Point;
  showWhole: () => void;
  zoomTo: (zoom: number) => void;
  /** For the element that the picture lies on. */
  stageProps: ComponentProps<"div">;
};

/** Pan and zoom. The view is kept for as long as the picture's size is the same. */
export function useViewport(picture: Size): Viewport {
  const ref = useRef<HTMLDivElement>(null);
  const [stage, setStage] = useState<Size>({ width: 1, height: 1 });
  const [moved, setMoved] = useState<{ view: View; of: Size }>();
  const [pointer, setPointer] = useState<Point>();
  const grip = useRef<Point>(undefined);
  const pressed = useRef<Point>(undefined);
  const [pick, setPick] = useState<{ at: Point; of: Size }>();
  useEffect(() => {
    const element = ref.current;
    if (!element) return;
    const observer = new ResizeObserver(([{ contentRect: box }]) => {
      if (box.width && box.height) setStage({ width: box.width, height: box.height });
    });
    observer.observe(element);
    // React's wheel listeners are passive, and would let the page scroll or zoom too.
    const holdPage = (event: Event): void => event.preventDefault();
    element.addEventListener("wheel", holdPage, { passive: false });
    return () => {
      observer.disconnect();
      element.removeEventListener("wheel", holdPage);
    };
  }, []);

  const whole = fitted(picture, stage);
  const isKept = moved?.of.width === picture.width && moved.of.height === picture.height;
  const view = isKept ? confined(moved.view, picture, stage) : whole;
  const { zoom } = view;
  const place = placeOf(view, picture, stage);
  const show = (next: View): void => setMoved({ view: next, of: picture });
  const showWhole = (): void => setMoved(undefined);
  const zoomTo = (wanted: number, anchor: Point = view): void => show(zoomed(view, wanted, anchor, whole.zoom));
  const pan = (dx: number, dy: number): void => show({ x: view.x + dx / zoom, y: view.y + dy / zoom, zoom });
  const inPicture = ({ x, y }: Point): Point => ({ x: (x - place.x) / zoom, y: (y - place.y) / zoom });
  function onStage({ clientX, clientY, currentTarget }: MouseEvent): Point {
    const { left, top } = currentTarget.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  const isInside = ({ x, y }: Point): boolean => x >= 0 && y >= 0 && x < picture.width && y < picture.height;
  function pickAt(spot: Point): void {
    const at = inPicture(spot);
    setPick(isInside(at) ? { at: { x: at.x - 0.5, y: at.y - 0.5 }, of: picture } : undefined);
  }

  const keys: Record<string, () => void> = {
    Enter: () => pickAt({ x: stage.width / 2, y: stage.height / 2 }),
    ArrowLeft: () => pan(-KEY_PAN_PX, 0),
    ArrowRight: () => pan(KEY_PAN_PX, 0),
    ArrowUp: () => pan(0, -KEY_PAN_PX),
    ArrowDown: () => pan(0, KEY_PAN_PX),
    "+": () => zoomTo(zoom * ZOOM_STEP),
    "=": () => zoomTo(zoom * ZOOM_STEP),
    "-": () => zoomTo(zoom / ZOOM_STEP),
    "0": showWhole,
    "1": () => zoomTo(1),
  };
  const stageProps: ComponentProps<"div"> = {
    ref,
    tabIndex: 0,
    onKeyDown(event): void {
      if (event.key === "Escape") setPick(undefined);
      if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      keys[event.key]();
      setPointer({ x: stage.width / 2, y: stage.height / 2 });
    },
    onWheel: (event) => zoomTo(zoom * 2 ** (-event.deltaY / 300), inPicture(onStage(event))),
    onDoubleClick: (event) =>
      zoom === whole.zoom ? zoomTo(zoom < 1 ? 1 : 2 * zoom, inPicture(onStage(event))) : showWhole(),
    onPointerDown(event): void {
      if (event.button !== 0) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      grip.current = inPicture(onStage(event));
      pressed.current = onStage(event);
    },
    onPointerUp(event): void {
      const [from, to] = [pressed.current, onStage(event)];
      pressed.current = undefined;
      if (from && Math.hypot(to.x - from.x, to.y - from.y) <= CLICK_PX) pickAt(to);
    },
    onLostPointerCapture(): void {
      grip.current = undefined;
    },
    onPointerMove(event): void {
      const at = onStage(event);
      setPointer(at);
      if (!grip.current || zoom === whole.zoom) return;
      const { x, y } = grip.current;
      show({ x: x + (stage.width / 2 - at.x) / zoom, y: y + (stage.height / 2 - at.y) / zoom, zoom });
    },
    onPointerLeave: () => setPointer(undefined),
    onBlur: () => setPointer(undefined),
  };
  const at = pointer && inPicture(pointer);
  const picked = pick?.of.width === picture.width && pick.of.height === picture.height ? pick.at : undefined;
  const probe = at && isInside(at) ? { x: Math.floor(at.x), y: Math.floor(at.y) } : undefined;
  return { stage, place, zoom, isFitted: !isKept, probe, picked, showWhole, zoomTo, stageProps };
}

// The shapes that drags make. All points here are on the screen.
import type { Point } from "../formats/geometry/affine";
import type { Shape } from "../imaging/masks/shapes";

/** A drag that spans less is taken for a click. */
const LEAST_SPAN_PX = 8;
const MOST_CORNERS = 32;
const FINEST_DETAIL_PX = 1.5;

function distanceToSegment(point: Point, from: Point, to: Point): number {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const along = Math.max(
    0,
    Math.min(1, ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy) || 0),
  );
  return Math.hypot(point.x - from.x - along * dx, point.y - from.y - along * dy);
}

/** The few points that best follow a path: from its ends, the one that is furthest off is added each time. */
function simplified(path: Point[]): Point[] {
  const kept = [0, path.length - 1];
  while (kept.length < MOST_CORNERS) {
    const errors = path.map((point, index) => {
      const next = kept.findIndex((other) => other >= index);
      return next === 0 ? 0 : distanceToSegment(point, path[kept[next - 1]], path[kept[next]]);
    });
    const worst = Math.max(...errors);
    if (worst < FINEST_DETAIL_PX) break;
    kept.push(errors.indexOf(worst));
    kept.sort((a, b) => a - b);
  }
  return kept.map((index) => path[index]);
}

/** Each tool's shape for a drag along `path`, which goes from `a` to `b`. */
const MAKERS = {
  Ellipse(a: Point, b: Point): Shape {
    const centre = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
    return { kind: "ellipse", points: [centre, { x: b.x, y: centre.y }, { x: centre.x, y: b.y }] };
  },
  Rectangle: (a: Point, b: Point): Shape => ({
    kind: "polygon",
    points: [a, { x: b.x, y: a.y }, b, { x: a.x, y: b.y }],
  }),
  Freehand: (_a: Point, _b: Point, path: Point[]): Shape => ({ kind: "polygon", points: simplified(path) }),
  Gradient: (a: Point, b: Point): Shape => ({ kind: "gradient", points: [a, b] }),
};
export type Tool = keyof typeof MAKERS;
export const TOOLS = Object.keys(MAKERS) as Tool[];

function extentOf(points: Point[], axis: keyof Point): [number, number] {
  const places = points.map((point) => point[axis]);
  return [Math.min(...places), Math.max(...places)];
}

/** Nothing while the drag is too short to be meant. */
export function shapeAlong(tool: Tool, path: Point[]): Shape | undefined {
  const shape = MAKERS[tool](path[0], path[path.length - 1], path);
  const spans = [extentOf(shape.points, "x"), extentOf(shape.points, "y")].map(([low, high]) => high - low);
  if (shape.kind === "gradient") return Math.hypot(...spans) >= LEAST_SPAN_PX ? shape : undefined;
  return shape.points.length >= 3 && Math.min(...spans) >= LEAST_SPAN_PX / 2 ? shape : undefined;
}

/** `corner` is the point that a handle moves. Without it, the handle moves the whole shape. */
export type Handle = { at: Point; corner?: number };

/** A freehand line has too many corners to take hold of, so it is only moved. */
export function handlesOf({ kind, points }: Shape): Handle[] {
  const corners = points.map((at, corner) => ({ at, corner }));
  if (kind === "ellipse") return [{ at: points[0] }, ...corners.slice(1)];
  const [[left, right], [top, bottom]] = [extentOf(points, "x"), extentOf(points, "y")];
  return [{ at: { x: (left + right) / 2, y: (top + bottom) / 2 } }, ...(points.length <= 4 ? corners : [])];
}

export function moveHandle(shape: Shape, corner: number | undefined, by: Point): Shape {
  const moved = (point: Point, index: number): Point =>
    (corner ?? index) === index ? { x: point.x + by.x, y: point.y + by.y } : point;
  return { ...shape, points: shape.points.map(moved) };
}

// Which object a click means. Browser code imports this file.
import type { Point } from "../../formats/geometry/affine";
import type { Chart, ChartObject } from "./schema";

/** The smallest that holds the point, where none counts as narrower than `reachPx`. */
export function objectAt({ objects }: Chart, { x, y }: Point, reachPx: number): ChartObject | undefined {
  const hits = objects.flatMap((object) => {
    const [cos, sin, dx, dy] = [Math.cos(object.angle_rad), Math.sin(object.angle_rad), x - object.x, y - object.y];
    const [a, b] = [object.major, object.minor].map((half) => Math.max(reachPx, half));
    const depth = Math.hypot((dx * cos + dy * sin) / a, (dy * cos - dx * sin) / b);
    return depth <= 1 ? { object, area: a * b, depth } : [];
  });
  return hits.sort((p, q) => p.area - q.area || p.depth - q.depth)[0]?.object;
}

// What dragging does to a curve's points. They stay in order, and the first and last stay at black and white.
import { type CurvePoint, curveThrough } from "../imaging/grading/drawn-curve";

/** Closer points would make the curve a step. */
const LEAST_GAP = 0.02;

function tidy(value: number, low: number = 0, high: number = 1): number {
  return Number(Math.max(low, Math.min(high, value)).toFixed(3));
}

export function isEnd(points: CurvePoint[], index: number): boolean {
  return index === 0 || index === points.length - 1;
}

export function movePoint(points: CurvePoint[], index: number, [x, y]: CurvePoint): CurvePoint[] {
  const [present] = points[index];
  if (isEnd(points, index)) return points.with(index, [present, tidy(y)]);
  // Typed points may lie closer than the gap already.
  const low = Math.min(present, points[index - 1][0] + LEAST_GAP);
  const high = Math.max(present, points[index + 1][0] - LEAST_GAP);
  return points.with(index, [tidy(x, low, high), tidy(y)]);
}

/** With a new point, or with the one that lies at that brightness already moved there. `index` is that point's. */
export function placePoint(points: CurvePoint[], point: CurvePoint): { points: CurvePoint[]; index: number } {
  const [x, y] = point.map((value) => tidy(value));
  const near = points.findIndex(([other]) => Math.abs(other - x) < LEAST_GAP);
  if (near >= 0) return { points: movePoint(points, near, [x, y]), index: near };
  const index = points.findIndex(([other]) => other > x);
  return { points: points.toSpliced(index, 0, [x, y]), index };
}

/** On the curve, in the middle of the widest gap. */
export function pointInWidestGap(points: CurvePoint[]): CurvePoint {
  const gaps = points.slice(1).map(([x], index) => x - points[index][0]);
  const widest = gaps.indexOf(Math.max(...gaps));
  const x = points[widest][0] + gaps[widest] / 2;
  return [x, curveThrough(points)(x)];
}

// A tone curve through points, and those points as text. Browser code imports this file, so it draws what a run applies.
import { NoxaraError } from "../../errors";
import type { Curve } from "../transfer";

/** An old brightness and its new one, each from 0 to 1. */
export type CurvePoint = [number, number];

const ENDS: CurvePoint[] = [
  [0, 0],
  [1, 1],
];

/** A smooth curve through points that never overshoots them (Fritsch and Butland's monotone cubic). */
export function curveThrough(points: CurvePoint[]): Curve {
  const secants = points.slice(1).map(([x, y], i) => (y - points[i][1]) / (x - points[i][0]));
  const slopes = points.map((_, i) => {
    const [before, after] = [secants[i - 1] ?? secants[i], secants[i] ?? secants[i - 1]];
    return before * after > 0 ? (2 * before * after) / (before + after) : 0;
  });
  return (value) => {
    const i = Math.min(
      secants.length - 1,
      Math.max(
        0,
        points.findLastIndex(([x]) => x <= value),
      ),
    );
    const span = points[i + 1][0] - points[i][0];
    const t = (value - points[i][0]) / span;
    return (
      points[i][1] + span * t * (secants[i] * t * (3 - 2 * t) + (1 - t) * (slopes[i] * (1 - t) - slopes[i + 1] * t))
    );
  };
}

/** From dark to bright. Black and white stay as they are unless the text moves them. */
export function parsePoints(text: string): CurvePoint[] {
  const given = text
    .split(/[\s;]+/)
    .filter(Boolean)
    .map((pair): CurvePoint => {
      const numbers = pair.split(",").map((part) => (part ? Number(part) : Number.NaN));
      if (numbers.length === 2 && numbers.every((value) => value >= 0 && value <= 1)) return [numbers[0], numbers[1]];
      throw new NoxaraError("invalid", `expected pairs from 0 to 1, such as "0.2,0.15 0.6,0.7", but got "${pair}"`);
    });
  return [...new Map([...ENDS, ...given])].sort((a, b) => a[0] - b[0]);
}

/** An end that has not moved goes without saying. */
export function formatPoints(points: CurvePoint[]): string {
  return points.filter((point) => !ENDS.some((end) => String(end) === String(point))).join(" ");
}

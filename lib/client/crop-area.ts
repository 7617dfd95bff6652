// A crop as its step holds it: the percentage that is cut from each side.
import type { Point } from "../imaging/transform";
import type { Step } from "../workflow/schema";

export type Margins = Record<"left" | "top" | "right" | "bottom", number>;

/** A side left on auto shows what the last run cut. So do all four, while a crop to a subject or a shape is up to date. */
export function marginsOf({ parameters, decisions, status }: Step): Margins {
  const frame = decisions?.find(({ parameter }) => parameter === "frame")?.value;
  if (status === "completed" && Array.isArray(frame)) {
    const [left, top, right, bottom] = frame;
    return { left, top, right, bottom };
  }
  function side(name: keyof Margins): number {
    const values = [parameters[name], decisions?.find(({ parameter }) => parameter === name)?.value];
    return values.find((value) => typeof value === "number") ?? 0;
  }
  return { left: side("left"), top: side("top"), right: side("right"), bottom: side("bottom") };
}

/** Points are in percent of the picture, and may lie outside it. */
export function marginsBetween(a: Point, b: Point): Margins {
  const tidy = (percent: number): number => Math.round(100 * Math.max(0, Math.min(100, percent))) / 100;
  return {
    left: tidy(Math.min(a.x, b.x)),
    top: tidy(Math.min(a.y, b.y)),
    right: tidy(100 - Math.max(a.x, b.x)),
    bottom: tidy(100 - Math.max(a.y, b.y)),
  };
}

/** What stays fixed in a drag from `start`: the opposite corner if that is within `reach` of a corner, or else `start`. */
export function anchorOf(start: Point, { left, top, right, bottom }: Margins, reach: Point): Point {
  const opposite = (at: number, ends: number[], within: number): number | undefined =>
    ends.find((_, index) => Math.abs(at - ends[1 - index]) <= within);
  const x = opposite(start.x, [left, 100 - right], reach.x);
  const y = opposite(start.y, [top, 100 - bottom], reach.y);
  return x === undefined || y === undefined ? start : { x, y };
}

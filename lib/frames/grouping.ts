// Sorting frames into sets that were taken alike.
import type { FrameInfo, FrameType } from "./frame";

const EXPOSURE_TOLERANCE = 0.005;
/** Headers round short exposures. */
const EXPOSURE_SLACK_SECONDS = 0.001;

export const TYPE_NAMES: Record<FrameType, string> = {
  LIGHT: "light",
  DARK: "dark",
  FLAT: "flat",
  BIAS: "bias frame",
  DARKFLAT: "flat dark",
};

/** Such as "1 dark" or "20 darks". */
export function countFrames(count: number, type: FrameType): string {
  return `${count} ${TYPE_NAMES[type]}${count === 1 ? "" : "s"}`;
}

export function sameExposure(a: number, b: number): boolean {
  return Math.abs(a - b) <= Math.max(EXPOSURE_TOLERANCE * Math.max(a, b), EXPOSURE_SLACK_SECONDS);
}

export function describeSize({ width, height, planes, binning }: FrameInfo): string {
  return `${width}×${height}${planes > 1 ? " in colour" : ""}${binning && binning > 1 ? ` (bin ${binning})` : ""}`;
}

/** Sets of equal keys, in the order of their first members. */
export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = JSON.stringify(keyOf(item));
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** Splits frames along a quantity, wherever `belongs` says no. Frames that lack it form one set. Order is kept. */
export function splitAlong(
  frames: FrameInfo[],
  quantity: (frame: FrameInfo) => number | null,
  belongs: (value: number, set: { first: number; last: number }) => boolean,
): FrameInfo[][] {
  const values = [...new Set(frames.flatMap((frame) => quantity(frame) ?? []))].sort((a, b) => a - b);
  const firstOf = new Map<number | null, number>();
  let set = { first: values[0], last: values[0] };
  for (const value of values) {
    set = { first: belongs(value, set) ? set.first : value, last: value };
    firstOf.set(value, set.first);
  }
  return groupBy(frames, (frame) => firstOf.get(quantity(frame)) ?? null);
}

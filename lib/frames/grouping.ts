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

/** Whether a light is stacked by lucky imaging, and not by its stars. */
export function isLucky({ video_frames, solar_system }: FrameInfo): boolean {
  return video_frames !== undefined || solar_system === true;
}

/** A video counts with all of its frames. */
export function exposuresIn(files: Pick<FrameInfo, "video_frames">[]): number {
  return files.reduce((sum, { video_frames = 1 }) => sum + video_frames, 0);
}

export function largestFirst(sets: FrameInfo[][]): FrameInfo[][] {
  return sets.toSorted((a, b) => exposuresIn(b) - exposuresIn(a));
}

/** Such as "20 darks", "1 video of 3,000 frames" or "2 flat videos of 400 frames in all". */
export function countFiles(files: FrameInfo[], type: FrameType): string {
  const videos = files.filter(({ video_frames }) => video_frames !== undefined);
  const stills = countFrames(files.length - videos.length, type);
  if (videos.length === 0) return stills;
  const kind = type === "LIGHT" ? "" : `${TYPE_NAMES[type].replace(" frame", "")} `;
  const total = exposuresIn(videos);
  const frames = `${total.toLocaleString("en")} frame${total === 1 ? "" : "s"}`;
  const counted =
    videos.length === 1 ? `1 ${kind}video of ${frames}` : `${videos.length} ${kind}videos of ${frames} in all`;
  return videos.length === files.length ? counted : `${stills} and ${counted}`;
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
export function splitAlong<Frame>(
  frames: Frame[],
  quantity: (frame: Frame) => number | null,
  belongs: (value: number, set: { first: number; last: number }) => boolean,
): Frame[][] {
  const values = [...new Set(frames.flatMap((frame) => quantity(frame) ?? []))].sort((a, b) => a - b);
  const firstOf = new Map<number | null, number>();
  let set = { first: values[0], last: values[0] };
  for (const value of values) {
    set = { first: belongs(value, set) ? set.first : value, last: value };
    firstOf.set(value, set.first);
  }
  return groupBy(frames, (frame) => firstOf.get(quantity(frame)) ?? null);
}

// Sets of frames that could make one master, and how two sets differ.
import { median, rounded } from "../imaging/statistics";
import type { FrameInfo } from "./frame";
import { describeSize, groupBy, sameExposure, splitAlong } from "./grouping";
import { foldName } from "./header-fields";

const SET_TEMPERATURE_SPAN_C = 3;
/** A pause this long ends a session. Headers give UTC and no site, so noon cannot be told. */
export const SESSION_GAP_HOURS = 8;
const HOUR_MS = 3_600_000;

/** `settings` are those of the first frame, with the set's median exposure and temperature. */
export type FrameSet = { frames: FrameInfo[]; settings: FrameInfo; hours: number | null };

export type Setting = "size" | "camera" | "binning" | "gain" | "offset" | "filter" | "exposure";

function hoursOf({ date }: FrameInfo): number | null {
  return date === null ? null : Date.parse(date) / HOUR_MS;
}

function medianOf(frames: FrameInfo[], quantity: (frame: FrameInfo) => number | null): number | null {
  const values = frames.flatMap((frame) => quantity(frame) ?? []);
  return values.length > 0 ? median(values) : null;
}

export function toSet(frames: FrameInfo[]): FrameSet {
  const exposure = medianOf(frames, (frame) => frame.exposure);
  const temperature = medianOf(frames, (frame) => frame.temperature);
  return { frames, settings: { ...frames[0], exposure, temperature }, hours: medianOf(frames, hoursOf) };
}

export function bySensor(frames: FrameInfo[]): FrameInfo[][] {
  return groupBy(frames, ({ width, height, planes, camera, binning, gain, offset }) => [
    [width, height, planes],
    [camera && foldName(camera), binning, gain, offset],
  ]);
}

/** A ready-made master is a set by itself. */
export function apartFromMasters(frames: FrameInfo[]): FrameInfo[][] {
  return groupBy(frames, ({ master, path }) => (master ? path : null));
}

export function byFilter(frames: FrameInfo[]): FrameInfo[][] {
  return groupBy(frames, ({ filter }) => filter && foldName(filter));
}

export function byExposure(frames: FrameInfo[]): FrameInfo[][] {
  return splitAlong(
    frames,
    (frame) => frame.exposure,
    (value, { first }) => sameExposure(value, first),
  );
}

export function byTemperature(frames: FrameInfo[]): FrameInfo[][] {
  return splitAlong(
    frames,
    (frame) => frame.temperature,
    (value, { first }) => value - first <= SET_TEMPERATURE_SPAN_C,
  );
}

export function bySession(frames: FrameInfo[]): FrameInfo[][] {
  return splitAlong(frames, hoursOf, (value, { last }) => value - last < SESSION_GAP_HOURS);
}

/** Drivers name one camera differently: "ZWO ASI294MC Pro" and "ZWO CCD ASI294MC Pro". */
function sameCamera(a: string, b: string): boolean {
  const [first, second] = [a, b].map((name) => foldName(name.replace(/\b(ccd|camera)\b/gi, "")));
  return first.includes(second) || second.includes(first);
}

/** Such as "gain 100, not 120". Null where the two agree, or where either does not say. */
export function differenceIn(setting: Setting, offered: FrameInfo, wanted: FrameInfo): string | null {
  if (setting === "size") {
    const same = offered.width === wanted.width && offered.height === wanted.height && offered.planes === wanted.planes;
    return same ? null : `size ${describeSize(offered)}, not ${describeSize(wanted)}`;
  }
  const [a, b] = [offered[setting], wanted[setting]];
  if (a === null || b === null || a === b) return null;
  if (setting === "exposure") {
    return sameExposure(Number(a), Number(b))
      ? null
      : `exposure ${rounded(Number(a), 5)} s, not ${rounded(Number(b), 5)} s`;
  }
  if (setting === "camera" && sameCamera(String(a), String(b))) return null;
  if (setting === "filter" && foldName(String(a)) === foldName(String(b))) return null;
  return `${setting} ${a}, not ${b}`;
}

/** How far apart two values are. Zero where either is unknown. */
export function gap(a: number | null, b: number | null): number {
  return a === null || b === null ? 0 : Math.abs(a - b);
}

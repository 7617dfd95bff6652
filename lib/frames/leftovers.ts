// Tells the frames to work on from what else lies in a night's folder.
import { basename, dirname } from "node:path";
import type { FrameInfo } from "./frame";
import type { Description } from "./frame-info";
import { TYPE_NAMES } from "./grouping";
import { stemOf } from "./path-type";

const PICTURE = /\.(png|tiff?)$/i;
const EIGHT_BITS = 255;
/** Siril puts a prefix before a name at each stage, and PixInsight a suffix after it. */
const STAGES = /^((?:(?:pp|r|bkg|cropped)_)*)(.*?)((?:_(?:c|cc|d|r|a|n|cal|reg))*)$/;

/** Why a file is unwanted by its name alone. The chosen folder's own name does not count: the user asked for it. */
export function whyUnwanted(segments: string[]): string | null {
  const name = segments.at(-1) ?? "";
  const inFolder = (pattern: RegExp): boolean => segments.slice(1, -1).some((folder) => pattern.test(folder));
  if (/(^|[-_ ])(thn|thumb(nail)?)\./i.test(name) || inFolder(/^thumb(nail)?s?$/i)) return "is a thumbnail";
  if (/\.jpe?g$/i.test(name)) return "is a JPEG preview, which holds no linear data";
  if (/^failed_/i.test(name)) return "was marked as failed by the telescope";
  if (/^(bad|reject(ed)?)[-_]|[-_](bad|rejected)\./i.test(name)) return "is named as a rejected frame";
  if (inFolder(/^_?(bad|reject(s|ed)?|discard(s|ed)?|trash|failed)([-_ ]?(frames|lights|subs))?$/i)) {
    return "lies in a folder of rejected frames";
  }
  const isSetup = inFolder(/adjust-(focus|framing)|pointing-initial|^(auto[-_ ]?)?focus(ing)?$|^plate[-_ ]?solv/i);
  return isSetup || /^(auto)?focus[-_]/i.test(name) ? "was taken to focus or point the telescope" : null;
}

/** Capture programs write a video's settings beside it, as NAME.txt or NAME.CameraSettings.txt. Those need no mention. */
export function dropSidecars(paths: string[]): string[] {
  const videos = new Set(paths.flatMap((path) => /^(.*)\.(ser|avi)$/i.exec(path)?.[1] ?? []));
  return paths.filter((path) => !videos.has(/^(.*?)(\.(ser|avi|CameraSettings))?\.txt$/i.exec(path)?.[1] ?? ""));
}

/** `depth` counts the stages that another program has taken the file through. */
function stagesOf(path: string, stems: Set<string>): { depth: number; isCalibrated: boolean } {
  const [, prefix = "", core = "", suffix = ""] = STAGES.exec(stemOf(basename(path))) ?? [];
  const marks = `${prefix}${suffix}`.split("_").filter(Boolean);
  const isCalibrated = /pp_/.test(prefix) || /^_(cal|c_)/.test(suffix) || (suffix === "_c" && /\.xisf$/i.test(path));
  // A lone r or d may be a filter or a dark, unless the file that it was made from is here too.
  const hasOriginal = marks.length > 0 && stems.has(core) && /\d$/.test(core);
  return { depth: isCalibrated || hasOriginal ? marks.length : 0, isCalibrated: isCalibrated || marks.includes("c") };
}

function previewFinder(frames: Description[]): (frame: Description) => boolean {
  const raw = frames.map(({ info }) => info).filter(({ path }) => !PICTURE.test(path));
  const placeOf = ({ path }: FrameInfo): string => `${dirname(path)}/${stemOf(basename(path))}`;
  const shapeOf = ({ width, height, planes }: FrameInfo): string => `${width} ${height} ${planes}`;
  const [places, shapes] = [placeOf, shapeOf].map((keyOf) => new Set(raw.map(keyOf)));
  const types = new Set(raw.map(({ type }) => type));
  return ({ info, fullScale }) =>
    PICTURE.test(info.path) &&
    types.has(info.type) &&
    (places.has(placeOf(info)) || fullScale === EIGHT_BITS || !(info.master || shapes.has(shapeOf(info))));
}

/**
 * Keeps the least processed frames of each type: raw ones, else another program's earliest stage, else finished stacks.
 * Master darks, flats and bias are always kept.
 */
export function dropLeftovers(all: Description[], skip: (path: string, why: string) => void): Description[] {
  const isPreview = previewFinder(all);
  const frames = all.filter((frame) => {
    const why = frame.isSetup ? "was taken to focus or point the telescope" : null;
    const reason = why ?? (isPreview(frame) ? "is a preview beside raw frames" : null);
    if (reason) skip(frame.info.path, reason);
    return !reason;
  });
  const stems = new Set(frames.map(({ info }) => stemOf(basename(info.path))));
  const staged = frames.map((frame) => {
    const { depth, isCalibrated } = stagesOf(frame.info.path, stems);
    return { frame, depth: frame.info.master ? Infinity : depth, isCalibrated: depth > 0 && isCalibrated };
  });
  // Each filter counts apart, since one may have been processed and another not.
  const kindOf = ({ type, filter }: FrameInfo): string[] => [`${type} ${filter}`, type];
  const least = new Map<string, number>();
  for (const { frame, depth } of staged) {
    for (const kind of kindOf(frame.info)) least.set(kind, Math.min(depth, least.get(kind) ?? depth));
  }
  return staged.flatMap(({ frame, depth, isCalibrated }) => {
    const { info, stackCount } = frame;
    if (info.master && info.type !== "LIGHT") return frame;
    if (depth === least.get(kindOf(info)[info.master || info.filter === null ? 1 : 0])) {
      const applied = info.type === "LIGHT" ? "BDF" : "B";
      return isCalibrated ? { ...frame, info: { calibrated: applied, ...info } } : frame;
    }
    const stack = stackCount > 1 ? `is a finished stack of ${stackCount} frames` : "is a finished stack";
    skip(info.path, info.master ? stack : `is another program's processed copy of a ${TYPE_NAMES[info.type]}`);
    return [];
  });
}

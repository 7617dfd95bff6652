// The settings that capture programs and users write into file and folder names.
import type { FrameInfo } from "./frame";
import { isKnownValue, readFields } from "./header-fields";
import { stemOf, typeInName } from "./path-type";

export type PathFacts = Pick<FrameInfo, "exposure" | "gain" | "binning" | "temperature" | "filter">;

const EXPOSURE =
  /(?<![a-z\d.])(?:exp(?:osure|time)?[-_ =]?(\d+(?:\.\d+)?)(ms)?|(\d+(?:\.\d+)?)[_ ]?(ms|secs?|s)(?![a-z\d]))/gi;
/** A longer time in the name of a video is its length. */
const LONGEST_VIDEO_EXPOSURE_SECONDS = 1;
const GAIN = /(?<![a-z])(?:gain|iso)[-_ =]?(\d+)/i;
const BINNING = /(?<![a-z])bin(?:ning)?[-_ =]?([1-8])(?!\d)/i;
/** The 3C catalogue is no temperature. */
const TEMPERATURE = /(?:^|[_ ]|(?<=\d[a-z]*)(?=-))([-+]?[0-5]?\d(?:\.\d+)?) ?(?:°|deg)?C(?![a-zA-Z\d]|(?<=3C)[ _]\d)/;
const BESIDE_FILTER = /\b(lights?|flats?|frames|filter|\d+(\.\d+)? ?(s|sec|nm))\b/gi;

function exposureIn(name: string): number | null {
  for (const [, labelled, labelledUnit, bare, unit] of name.matchAll(EXPOSURE)) {
    // In M31_001_S, the S is a filter.
    if (unit !== "S") return Number(labelled ?? bare) / ((labelledUnit ?? unit)?.toLowerCase() === "ms" ? 1000 : 1);
  }
  return null;
}

/** A filter stands alone between separators, which keeps the Blue Horsehead and R Leonis out. */
function filterIn(name: string): string | null {
  const value = name
    .replace(/h-alpha/i, "Ha")
    .split(/[-_]/)
    .map((part) => part.replace(BESIDE_FILTER, "").trim())
    .findLast((part) => /^([A-Z]|\p{L}[\p{L}\d]+)$/u.test(part) && isKnownValue("filter", part));
  return value ? readFields([{ keyword: "FILTER", value }]).text("filter") : null;
}

function numberIn(pattern: RegExp): (name: string) => number | null {
  return (name) => {
    const text = pattern.exec(name)?.[1];
    return text === undefined ? null : Number(text);
  };
}

function nearest<Value>(names: string[], read: (name: string) => Value | null): Value | null {
  for (const name of names.toReversed()) {
    const value = read(name);
    if (value !== null) return value;
  }
  return null;
}

/** Fills in what the header lacks. `segments` run from the chosen folder down to the file, and the nearest name wins. */
export function factsFromPath(info: FrameInfo, segments: string[]): PathFacts {
  const names = [...segments.slice(0, -1), stemOf(segments.at(-1) ?? "")];
  // A night's folder is named for its lights' exposure, which says nothing of the flats inside it.
  const ownFrom = info.type === "LIGHT" || info.exposure !== null ? 0 : names.findIndex(typeInName);
  const hasWheel = info.bayer === null && info.planes === 1 && (info.type === "LIGHT" || info.type === "FLAT");
  const named = nearest(names.slice(ownFrom), exposureIn);
  const isLength = info.video_frames !== undefined && (named ?? 0) > LONGEST_VIDEO_EXPOSURE_SECONDS;
  return {
    exposure: info.exposure ?? (isLength ? null : named),
    gain: info.gain ?? nearest(names, numberIn(GAIN)),
    binning: info.binning ?? nearest(names, numberIn(BINNING)),
    temperature: info.temperature ?? nearest(names, numberIn(TEMPERATURE)),
    filter: info.filter ?? (hasWheel ? nearest(names, filterIn) : null),
  };
}

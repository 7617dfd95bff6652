import type { ImageHeader, PixelLayout } from "../formats/image";
import { bodyInPath } from "./body-names";
import { eveningOf } from "./evening";
import type { BayerPattern, FrameInfo, FrameType } from "./frame";
import { type Fields, readFields } from "./header-fields";
import { factsFromPath } from "./path-facts";
import { stemOf, typesInPath } from "./path-type";

const FRAME_TYPES: FrameType[] = ["LIGHT", "DARK", "FLAT", "BIAS", "DARKFLAT"];
const PATTERNS = ["RGGB", "BGGR", "GRBG", "GBRG", "NONE"] as const;
export const ROWS_SWAPPED = { RGGB: "GBRG", GBRG: "RGGB", BGGR: "GRBG", GRBG: "BGGR" } as const;
const COLUMNS_SWAPPED = { RGGB: "GRBG", GRBG: "RGGB", BGGR: "GBRG", GBRG: "BGGR" } as const;
const STACK_NAME = /^(stacked|master_?light|autosave\d*$|integration$|result(_\d+s)?$)|stacksum|_stacked$/i;
const MASTER_NAME = /master|stacked|stack_\d+|framemean/i;
/** Drivers write absolute zero or less when the camera has no thermometer. */
const MIN_TEMPERATURE_C = -273;

export type Description = {
  info: FrameInfo;
  /** A type that the path gives, against the one chosen. */
  disputedType: FrameType | null;
  /** Taken to focus or to point. */
  isSetup: boolean;
  /** The header says outright that there is no Bayer pattern. */
  deniesMosaic: boolean;
  /** The planet, Moon or Sun that the path names, which alone proves nothing of a still. */
  namedBody: string | null;
  /** Damage that leaves the rest readable, worded to follow the file's name. */
  flaw?: string;
  stackCount: number;
  fullScale: number | null;
  /** Absent where the whole file must be decoded first. */
  layout?: PixelLayout;
};

/** The pattern at the first stored pixel, by Siril's rule. */
function bayerOf(fields: Fields, { planes, height, rowOrder }: ImageHeader): BayerPattern | null {
  const stated = fields.choice("bayer", PATTERNS);
  if (stated === null || stated === "NONE" || planes !== 1) return null;
  const isOdd = (name: string): boolean => Math.abs(fields.number(name) ?? 0) % 2 === 1;
  let pattern: BayerPattern = rowOrder === "BOTTOM-UP" && height % 2 === 0 ? ROWS_SWAPPED[stated] : stated;
  if (isOdd("bayer_offset_x")) pattern = COLUMNS_SWAPPED[pattern];
  return isOdd("bayer_offset_y") ? ROWS_SWAPPED[pattern] : pattern;
}

function dateOf(fields: Fields): string | null {
  const date = fields.text("date");
  if (date === null) return null;
  const [time = "00:00:00"] = /^([01]\d|2[0-3]):[0-5]\d:[0-5]\d(\.\d+)?$/.exec(fields.text("time") ?? "") ?? [];
  return new Date(date.includes("T") ? `${date}Z` : `${date}T${time}Z`).toISOString();
}

function classify(
  fields: Fields,
  segments: string[],
): Pick<FrameInfo, "type" | "type_source"> & Pick<Description, "disputedType"> {
  const stated = fields.choice("type", FRAME_TYPES) ?? fields.choice("type_code", FRAME_TYPES);
  const { name, folder } = typesInPath(segments);
  const first = stated ?? name ?? folder;
  if (first === null) return { type: "LIGHT", type_source: "default", disputedType: null };
  // Most programs have no word for a flat dark, so a path that says so adds to "dark" and does not dispute it.
  const refined = first === "DARK" && (name === "DARKFLAT" || folder === "DARKFLAT");
  const type = refined ? "DARKFLAT" : first;
  const agrees = (other: FrameType | null): boolean =>
    other === null || other === type || (type === "DARKFLAT" && (other === "DARK" || other === "FLAT"));
  return {
    type,
    type_source: stated && !refined ? "header" : "path",
    disputedType: [folder, name].find((other) => !agrees(other)) ?? null,
  };
}

function isMaster(fields: Fields, type: FrameType, name: string): boolean {
  if (fields.choice("purpose", ["MASTER"]) || fields.text("calibrated")?.includes("M")) return true;
  return (fields.number("stack_count") ?? 1) > 1 || (type === "LIGHT" ? STACK_NAME : MASTER_NAME).test(stemOf(name));
}

function above(limit: number, value: number | null): number | null {
  return value !== null && value > limit ? value : null;
}

/** `segments` are the names from the chosen folder down to the file. */
export function describeHeader(path: string, header: ImageHeader, segments: string[]): Description {
  const fields = readFields(header.cards);
  const { disputedType, ...classified } = classify(fields, segments);
  const exposure = fields.number("exposure");
  const namedBody = bodyInPath(segments);
  const info: FrameInfo = {
    path,
    ...classified,
    width: header.width,
    height: header.height,
    planes: header.planes,
    row_order: header.rowOrder,
    exposure: exposure !== null && exposure >= 0 ? exposure : null,
    temperature: above(MIN_TEMPERATURE_C, fields.number("temperature")),
    filter: fields.text("filter"),
    bayer: bayerOf(fields, header),
    gain: fields.number("gain"),
    offset: fields.number("offset"),
    binning: above(0, fields.number("binning")),
    camera: fields.text("camera"),
    telescope: fields.text("telescope"),
    focal_length_mm: above(0, fields.number("focal_length")),
    object: fields.text("object") ?? (header.videoFrames ? namedBody : null),
    date: dateOf(fields),
    ...(header.videoFrames && { video_frames: header.videoFrames }),
  };
  const master = !header.videoFrames && isMaster(fields, info.type, segments.at(-1) ?? "");
  const [calibrated] = /^[BDF]+/.exec(fields.text("calibrated")?.toUpperCase() ?? "") ?? [];
  const evening = eveningOf(fields, info);
  return {
    info: {
      ...info,
      ...factsFromPath(info, segments),
      ...(evening && { evening }),
      ...(master && { master }),
      ...(calibrated && { calibrated }),
    },
    disputedType,
    namedBody,
    isSetup: fields.choice("purpose", ["SETUP"]) !== null,
    deniesMosaic: fields.choice("bayer", PATTERNS) === "NONE",
    stackCount: fields.number("stack_count") ?? 1,
    fullScale: header.fullScale,
  };
}

import { existsSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { z } from "zod";
import { leftOutSchema } from "../decision";
import { MAX_SIDE_PX } from "../formats/limits";
import { readJsonFile, writeJsonFile } from "../json-file";
import { diskPath } from "../paths";
import { keepInProject } from "../project-bounds";

export const FRAME_SET_FILE = "frames.json";
const FRAME_SET_FORMAT_VERSION = 1;

const numbers = z.array(z.number());
const point = z.object({ x: z.number(), y: z.number() });
const rect = point.extend({ width: z.number(), height: z.number() });
const transform = z.object({ x: numbers, y: numbers });

export const frameMeasurementsSchema = z.looseObject({
  star_count: z.number(),
  fwhm_px: z.number().nullable(),
  roundness: z.number().nullable(),
  /** One value for each channel, as a share of full scale. */
  background: numbers,
  noise: numbers,
});
export type FrameMeasurements = z.infer<typeof frameMeasurementsSchema>;

const alignmentSchema = z.looseObject({
  model: z.enum(["similarity", "affine", "distortion"]),
  matched_stars: z.number(),
  /** The median distance between matched stars. */
  error_px: z.number(),
  rotation_deg: z.number(),
  shift_px: z.number(),
  /** The size of the reference's pixel, in this frame's pixels. */
  pixel_scale: z.number(),
  /** The surface brightness of stars here, over that in the reference. */
  brightness: z.number(),
  /** For each channel, the polynomial by which the frame, divided by `brightness`, lies above the reference. */
  sky_difference: z.array(numbers).nullable(),
});
export type Alignment = z.infer<typeof alignmentSchema>;

const frameSchema = z.looseObject({
  source: z.string(),
  width: z.number(),
  height: z.number(),
  planes: z.number(),
  row_order: z.enum(["TOP-DOWN", "BOTTOM-UP"]),
  /** How many frames the source holds, if it is a video. The recipe is true of each. */
  video_frames: z.number().optional(),
  /** The stored value that becomes 1. */
  full_scale: z.number(),
  bayer: z.enum(["RGGB", "BGGR", "GRBG", "GBRG"]).nullable(),
  demosaic: z.enum(["malvar", "rcd"]).optional(),
  exposure: z.number().nullable(),
  filter: z.string().nullable(),
  date: z.string().nullable(),
  /** Of lucky imaging, where often only the path names it. */
  object: z.string().optional(),
  masters: z.looseObject({ dark: z.string().optional(), bias: z.string().optional(), flat: z.string().optional() }),
  defects: z.string().optional(),
  /** The part of the file that is the frame, without its overscan. `width` and `height` are this part's. */
  trim: rect.optional(),
  /** Shares of full scale to subtract: the first always, the second where there is no dark or bias. */
  pedestal: z.number().optional(),
  black_level: z.number().optional(),
  /** Equal keys mean equal calibrated pixels. */
  key: z.string().optional(),
  measurements: frameMeasurementsSchema.optional(),
  transform: transform.optional(),
  alignment: alignmentSchema.optional(),
  /** In a mosaic: the index of the panel whose reference `transform` and `alignment` speak of. */
  panel: z.number().optional(),
});
/** A light and the recipe for its pixels. Nothing is computed until a region of it is asked for. */
export type LazyFrame = z.infer<typeof frameSchema>;

const mosaicSchema = z.looseObject({
  width: z.int().min(1).max(MAX_SIDE_PX),
  height: z.int().min(1).max(MAX_SIDE_PX),
  /** `transform` takes the pixels of `box`, which lies on the mosaic, to those of the panel's upright reference. */
  panels: z.array(z.looseObject({ reference: z.string(), box: rect, transform })),
  wcs: z
    .object({
      centre: z.object({ ra: z.number(), dec: z.number() }),
      reference: point,
      matrix: z.record(z.enum(["xx", "xy", "x0", "yx", "yy", "y0"]), z.number()),
      sip: z.array(point.extend({ p: z.number(), q: z.number() })),
    })
    .optional(),
});
export type Mosaic = z.infer<typeof mosaicSchema>;

/** Something that moves against the stars: its place in the reference, and its pixels a second. */
const moverSchema = z.looseObject({
  start: point,
  velocity: point,
  frames_seen: z.number(),
  frames_searched: z.number(),
  /** Its width over that of the stars. */
  width_ratio: z.number(),
});
export type Mover = z.infer<typeof moverSchema>;

const frameSetSchema = z.looseObject({
  format_version: z.number().default(FRAME_SET_FORMAT_VERSION),
  /** The source of the frame that the others are aligned to. */
  reference: z.string().optional(),
  mosaic: mosaicSchema.optional(),
  mover: moverSchema.optional(),
  /** What has been done to the frames, for the stack's HISTORY. */
  history: z.array(z.string()).default([]),
  frames: z.array(frameSchema),
  left_out: z.array(leftOutSchema).default([]),
});
/** Paths are absolute in memory, and relative to the file's folder on disk. */
export type FrameSet = z.infer<typeof frameSetSchema>;

function mapPaths(set: FrameSet, convert: (path: string) => string): FrameSet {
  const optional = (path: string | undefined): string | undefined => path && convert(path);
  const frames = set.frames.map(({ masters, ...frame }) => ({
    ...frame,
    source: convert(frame.source),
    masters: { ...masters, dark: optional(masters.dark), bias: optional(masters.bias), flat: optional(masters.flat) },
    defects: optional(frame.defects),
  }));
  const leftOut = set.left_out.map((entry) => ({ ...entry, path: convert(entry.path) }));
  const mosaic = set.mosaic && {
    mosaic: {
      ...set.mosaic,
      panels: set.mosaic.panels.map((panel) => ({ ...panel, reference: convert(panel.reference) })),
    },
  };
  return { ...set, ...mosaic, reference: optional(set.reference), frames, left_out: leftOut };
}

export function newFrameSet(frames: LazyFrame[], leftOut: FrameSet["left_out"]): FrameSet {
  return { format_version: FRAME_SET_FORMAT_VERSION, history: [], frames, left_out: leftOut };
}

export function hasFrameSet(folder: string): boolean {
  return existsSync(diskPath(folder, FRAME_SET_FILE));
}

export async function readFrameSet(folder: string): Promise<FrameSet> {
  const set = await readJsonFile(join(folder, FRAME_SET_FILE), frameSetSchema, {
    newestFormat: FRAME_SET_FORMAT_VERSION,
  });
  const named = new Set<string>();
  const resolved = mapPaths(set, (path) => {
    named.add(diskPath(folder, path));
    return diskPath(folder, path);
  });
  keepInProject(diskPath(folder, FRAME_SET_FILE), named);
  return resolved;
}

export async function writeFrameSet(folder: string, set: FrameSet): Promise<void> {
  const portable = mapPaths(set, (path) => relative(folder, path).split(sep).join("/"));
  await writeJsonFile(join(folder, FRAME_SET_FILE), portable);
}

export function channelCount(frame: Pick<LazyFrame, "bayer" | "planes">): number {
  return frame.bayer ? 3 : frame.planes;
}

/** The frame that stands for the set on a card and in the viewer: the reference, or else the night's middle one. */
export function shownFrameOf({ frames, reference }: FrameSet): LazyFrame | undefined {
  return frames.find(({ source }) => source === reference) ?? frames[frames.length >> 1];
}

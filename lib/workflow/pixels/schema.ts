import { z } from "zod";
import type { ErrorCode } from "../../errors";
import type { Affine } from "../../formats/geometry/affine";
import type { Placements } from "../placements";

export const TILE_PX = 512;
export const OVERVIEW_PX = 1600;
export const LARGEST_REGION_PX = 8192;

const index = z.coerce.number().int().min(0).default(0);
const side = z.coerce.number().int().min(1).max(LARGEST_REGION_PX);

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

const trialSchema = z.object({
  module: z.string(),
  parameters: z.record(z.string(), z.unknown()).default({}),
  /** As a step's: files, or the outputs of earlier trials. Without them, the trial reads the one before it. */
  inputs: z.array(z.object({ name: z.string(), path: z.string() })).optional(),
  /** The paths by which later trials name its outputs. */
  outputs: z.array(z.string()).optional(),
});
/** A finishing step to try, without running it. */
export type Trial = z.infer<typeof trialSchema>;

export const pixelQuerySchema = z.object({
  want: z.enum(["info", "overview", "preview", "tile", "region", "values"]),
  /** An image, or a step's folder of lazy frames. */
  path: z.string().min(1),
  /** For a light: how far to take it, where the workflow has got that far. */
  frame: z.enum(["calibrated", "aligned"]).optional(),
  steps: z.string().transform(parseJson).pipe(z.array(trialSchema).max(64)).default([]),
  x: index,
  y: index,
  /** Of a region, whose corner is `x` and `y`. */
  width: side.optional(),
  height: side.optional(),
  factor: z.coerce.number().int().min(1).max(64).default(1),
  stretch: z.enum(["0", "1"]).default("1"),
  /** Gives the screen stretch another picture's `screen_depth`, so that the two can be compared. */
  depth: z.coerce.number().positive().optional(),
});
export type PixelQuery = z.infer<typeof pixelQuerySchema>;

export type PixelInfo = {
  width: number;
  height: number;
  linear: boolean;
  /** Whether there are tiles and values. */
  detailed: boolean;
  /** For a single frame: its name, and what has been done to it. */
  caption?: string;
  /** Of what is shown, for each plane. */
  histogram: number[][];
  /** For linear data: how much light the screen stretch spreads out. The more, the gentler it is. */
  screen_depth?: number;
  /** For a live preview: where it lies in the files that it starts from. */
  placements?: Placements;
  /** From its pixels to per cent of the uncropped image, in which shapes are drawn. */
  to_field: Affine;
};
export type PixelValues = { x: number; y: number; values: (number | null)[] };

/** A quick preview comes with its `shape`, since there is no time to ask for its info. */
export type PixelBody = { type: string; bytes: Uint8Array; shape?: PixelShape };
export type PixelShape = Pick<PixelInfo, "width" | "height" | "placements" | "to_field">;
export const SHAPE_HEADER = "X-Picture-Shape";
/** Asks the service to give up the request in hand. */
export const STOP = "stop";
export type PixelRequest = { dir: string; query: PixelQuery };
export type PixelReply = { body: PixelBody } | { code: ErrorCode; message: string };

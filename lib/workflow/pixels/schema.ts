import { z } from "zod";
import type { ErrorCode } from "../../errors";

export const TILE_PX = 512;
export const OVERVIEW_PX = 1600;

const index = z.coerce.number().int().min(0).default(0);

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

const trialSchema = z.object({ module: z.string(), parameters: z.record(z.string(), z.unknown()).default({}) });
/** A finishing step to try, without running it. */
export type Trial = z.infer<typeof trialSchema>;

export const pixelQuerySchema = z.object({
  want: z.enum(["info", "overview", "preview", "tile", "values"]),
  /** An image, or a step's folder of lazy frames. */
  path: z.string().min(1),
  /** For a light: how far to take it, where the workflow has got that far. */
  frame: z.enum(["calibrated", "aligned"]).optional(),
  steps: z.string().transform(parseJson).pipe(z.array(trialSchema).max(32)).default([]),
  x: index,
  y: index,
  factor: z.coerce.number().int().min(1).max(64).default(1),
  stretch: z.enum(["0", "1"]).default("1"),
});
export type PixelQuery = z.infer<typeof pixelQuerySchema>;

export type PixelInfo = {
  width: number;
  height: number;
  linear: boolean;
  /** Whether there are tiles and values. Some live previews have only an overview. */
  detailed: boolean;
  /** For a single frame: its name, and what has been done to it. */
  caption?: string;
  /** Of what is shown, for each plane. */
  histogram: number[][];
};
export type PixelValues = { x: number; y: number; values: (number | null)[] };

export type PixelBody = { type: string; bytes: Uint8Array };
export type PixelRequest = { dir: string; query: PixelQuery };
export type PixelReply = { body: PixelBody } | { code: ErrorCode; message: string };

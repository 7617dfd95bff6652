import { z } from "zod";
import type { ErrorCode } from "../../errors";

export const TILE_PX = 512;
const index = z.coerce.number().int().min(0).default(0);

export const pixelQuerySchema = z.object({
  want: z.enum(["info", "overview", "tile", "values", "preview"]),
  path: z.string().min(1),
  x: index,
  y: index,
  factor: z.coerce.number().int().min(1).max(64).default(1),
  stretch: z.enum(["0", "1"]).default("1"),
  module: z.string().default(""),
  parameters: z.string().default("{}"),
});
export type PixelQuery = z.infer<typeof pixelQuerySchema>;
export type PixelInfo = { width: number; height: number; linear: boolean; histogram: number[][] };
export type PixelBody = { type: string; bytes: Uint8Array };
export type PixelRequest = { id: number; dir: string; query: PixelQuery };
export type PixelReply = { id: number } & ({ body: PixelBody } | { code: ErrorCode; message: string });

// The ranking.json that lies beside a frames.json: every frame of its videos and stills, placed and measured.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { NoxaraError } from "../../errors";
import { readJsonFile, writeJsonFile } from "../../json-file";

const RANKING_FILE = "ranking.json";
const RANKING_FORMAT_VERSION = 1;

const numbers = z.array(z.number());

const rankingSchema = z.looseObject({
  format_version: z.number().default(RANKING_FORMAT_VERSION),
  subject: z.enum(["disc", "surface"]),
  /** Shares of full scale: the level that counts as no light, the brightest part above it, and one frame's noise. */
  sky: z.number(),
  peak: z.number(),
  noise: z.number(),
  /** With those that were dropped. */
  frames_total: z.number(),
  /** The usable frames, sharpest first, as one list for each figure. */
  frames: z.looseObject({
    /** The place in frames.json, and then in that video. */
    file: numbers,
    index: numbers,
    /** As a share of the best frame's. */
    sharpness: numbers,
    /** Where the subject lies, from its median place, in stored pixels. */
    x: numbers,
    y: numbers,
    /** Brings the frame to the median brightness. */
    gain: numbers,
  }),
});
export type Ranking = z.infer<typeof rankingSchema>;

export async function readRanking(folder: string): Promise<Ranking> {
  const path = join(folder, RANKING_FILE);
  if (!existsSync(path))
    throw new NoxaraError("invalid", "The frames have not been ranked. Put a Rank frames step before this one.");
  return readJsonFile(path, rankingSchema, { newestFormat: RANKING_FORMAT_VERSION });
}

export function writeRanking(folder: string, ranking: z.input<typeof rankingSchema>): Promise<void> {
  return writeJsonFile(join(folder, RANKING_FILE), { format_version: RANKING_FORMAT_VERSION, ...ranking });
}

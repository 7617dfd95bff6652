import { readFileSync, statSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { z } from "zod";
import { messageOf, NoxaraError } from "../errors";
import { type DefectMap, mapDefects } from "../imaging/defects";

const defectListSchema = z.object({
  width: z.number(),
  height: z.number(),
  /** Pixel numbers, `y × width + x`, in stored row order. */
  hot: z.array(z.number()),
  cold: z.array(z.number()),
  columns: z.array(z.number()).default([]),
});
export type DefectList = z.infer<typeof defectListSchema>;

export function writeDefectList(path: string, list: DefectList): void {
  writeFileSync(path, `${JSON.stringify(list)}\n`);
}

const CACHED_LISTS = 8;
const cache = new Map<string, DefectMap>();

/** Every unit of a run needs the same few lists, so a thread keeps them. */
export function loadDefectMap(path: string): DefectMap {
  try {
    const { mtimeMs, size } = statSync(path);
    const key = `${path} ${mtimeMs} ${size}`;
    let map = cache.get(key);
    if (!map) {
      const { width, height, hot, cold, columns } = defectListSchema.parse(JSON.parse(readFileSync(path, "utf8")));
      map = mapDefects(hot.concat(cold, columns), { width, height });
      if (cache.size >= CACHED_LISTS) cache.clear();
      cache.set(key, map);
    }
    return map;
  } catch (error) {
    throw new NoxaraError(
      "bad_file",
      `${basename(path)} could not be read (${messageOf(error)}). Run Calibrate again.`,
    );
  }
}

import { readFileSync, statSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { messageOf, NoxaraError } from "../errors";
import { type DefectMap, mapDefects } from "../imaging/defects";

/** The lists hold pixel numbers, `y × width + x`, in stored row order. */
export type DefectList = { width: number; height: number; hot: number[]; cold: number[]; columns: number[] };

/** Checked without zod, which every worker thread would take a fifth of a second to load. */
function parseDefects(text: string): DefectMap {
  const { width, height, hot, cold, columns = [] } = JSON.parse(text);
  const pixels = [hot, cold, columns].flat();
  if (![width, height, ...pixels].every(Number.isInteger)) throw new Error("it is no list of pixels");
  return mapDefects(pixels, { width, height });
}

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
      map = parseDefects(readFileSync(path, "utf8"));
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

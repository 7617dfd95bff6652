// Results that a step keeps beside its output, so that adding frames repeats only what they change.
import { createHash } from "node:crypto";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { deserialize, serialize } from "node:v8";

const CACHE_FILE = "reuse.cache";
/** Raised whenever the code would give other results for the same key. */
const CACHE_VERSION = 1;

export function keyOf(...parts: unknown[]): string {
  return createHash("sha256")
    .update(JSON.stringify([CACHE_VERSION, parts]))
    .digest("hex")
    .slice(0, 24);
}

export function stampOf(path: string): unknown {
  const stats = statSync(path, { throwIfNoEntry: false });
  return [basename(path), stats?.size, stats && Math.round(stats.mtimeMs)];
}

/** A cache that is missing or damaged is an empty one. */
export function readWorkCache<Entry>(folder: string | undefined): Map<string, Entry> {
  try {
    const bytes = readFileSync(join(folder ?? "", CACHE_FILE));
    const body = bytes.subarray(32);
    const isWhole = folder && createHash("sha256").update(body).digest().equals(bytes.subarray(0, 32));
    return isWhole ? deserialize(body) : new Map();
  } catch {
    return new Map();
  }
}

export function writeWorkCache<Entry>(folder: string, entries: Map<string, Entry>): void {
  const body = serialize(entries);
  writeFileSync(join(folder, CACHE_FILE), Buffer.concat([createHash("sha256").update(body).digest(), body]));
}

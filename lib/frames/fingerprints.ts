// A project's imported.json: enough about each raw frame to notice that it has changed since.
import { createHash } from "node:crypto";
import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { relative, sep } from "node:path";
import { z } from "zod";
import { isNoxaraError } from "../errors";
import { systemCodeOf } from "../file-error";
import { readJsonFile, withFileLock, writeJsonFile } from "../json-file";
import { diskPath } from "../paths";

export const FINGERPRINTS_FORMAT_VERSION = 1;
const SAMPLE_BYTES = 8192;
const DIGEST_PARTS = 16;
const DIGEST_PART_BYTES = 32_768;

const fingerprintSchema = z.looseObject({
  bytes: z.number(),
  modified_ms: z.number(),
  inode: z.number(),
  /** Of the start, the middle and the end. Every release reads it. */
  sample: z.string(),
  /** Of parts spread over the whole file, which leave no gap in a small one. */
  digest: z.string().optional(),
});
type Fingerprint = z.infer<typeof fingerprintSchema>;

export const fingerprintsSchema = z.looseObject({
  format_version: z.number().default(FINGERPRINTS_FORMAT_VERSION),
  /** By the path in the project. */
  frames: z.record(z.string(), fingerprintSchema).default({}),
});
export type Fingerprints = z.infer<typeof fingerprintsSchema>;

/** `unreachable` is a file that is listed but cannot be read, as when its drive is unplugged. */
export type FrameFault = { path: string; kind: "changed" | "missing" | "unreachable" };

export function fingerprintsPath(dir: string): string {
  return diskPath(dir, "imported.json");
}

function hashParts(file: number, positions: number[], partBytes: number): string {
  const [hash, bytes] = [createHash("sha256"), Buffer.alloc(partBytes)];
  for (const position of positions) hash.update(bytes.subarray(0, readSync(file, bytes, 0, partBytes, position)));
  return hash.digest("hex").slice(0, 16);
}

/** Hashes only parts of a large file, since reading every frame would double an import's time. */
function fingerprintOf(path: string): Fingerprint {
  const file = openSync(path, "r");
  try {
    const { size, mtimeMs, ino } = fstatSync(file);
    const sample = hashParts(file, [0, Math.floor(size / 2), Math.max(0, size - SAMPLE_BYTES)], SAMPLE_BYTES);
    const stride = Math.max(DIGEST_PART_BYTES, (size - DIGEST_PART_BYTES) / (DIGEST_PARTS - 1));
    const starts = Array.from({ length: DIGEST_PARTS }, (_, part) => Math.round(part * stride));
    const digest = hashParts(file, starts, DIGEST_PART_BYTES);
    return { bytes: size, modified_ms: Math.round(mtimeMs), inode: ino, sample, digest };
  } finally {
    closeSync(file);
  }
}

export async function readFingerprints(dir: string): Promise<Fingerprints> {
  try {
    return await readJsonFile(fingerprintsPath(dir), fingerprintsSchema, { newestFormat: FINGERPRINTS_FORMAT_VERSION });
  } catch (error) {
    if (isNoxaraError(error) && error.code === "not_found") return fingerprintsSchema.parse({});
    throw error;
  }
}

/** Takes these frames of the project as they are now, and forgets those of them that are gone. */
export function recordFingerprints(dir: string, paths: string[]): Promise<void> {
  return withFileLock(fingerprintsPath(dir), async () => {
    const stored = await readFingerprints(dir);
    for (const path of paths.map((path) => diskPath(dir, path))) {
      const name = relative(dir, path).split(sep).join("/");
      if (statSync(path, { throwIfNoEntry: false })) stored.frames[name] = fingerprintOf(path);
      else delete stored.frames[name];
    }
    await writeJsonFile(fingerprintsPath(dir), stored, { keepCopy: true });
  });
}

function faultOf(path: string, known: Fingerprint): FrameFault["kind"] | undefined {
  try {
    const { size, mtimeMs } = statSync(path);
    if (size !== known.bytes) return "changed";
    if (Math.round(mtimeMs) === known.modified_ms) return undefined;
    // Copying, syncing and backing up all give a file a new time, so only its content counts.
    const { sample, digest } = fingerprintOf(path);
    return sample === known.sample && digest === (known.digest ?? digest) ? undefined : "changed";
  } catch (error) {
    return systemCodeOf(error) === "ENOENT" ? "missing" : "unreachable";
  }
}

export function findFrameFaults(dir: string, frames: Fingerprints["frames"]): FrameFault[] {
  return Object.entries(frames).flatMap(([path, known]) => {
    const kind = faultOf(diskPath(dir, path), known);
    return kind ? [{ path, kind }] : [];
  });
}

/** The frames that have a new time, and so are read at every check until they are recorded again. */
export function findRetimed(dir: string, frames: Fingerprints["frames"]): string[] {
  return Object.keys(frames).filter((path) => {
    const stats = statSync(diskPath(dir, path), { throwIfNoEntry: false });
    return stats && Math.round(stats.mtimeMs) !== frames[path].modified_ms;
  });
}

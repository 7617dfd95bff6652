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

const fingerprintSchema = z.looseObject({
  bytes: z.number(),
  modified_ms: z.number(),
  inode: z.number(),
  sample: z.string(),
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

/** Hashes only the start, the middle and the end, since reading every frame would double an import's time. */
function fingerprintOf(path: string): Fingerprint {
  const file = openSync(path, "r");
  try {
    const { size, mtimeMs, ino } = fstatSync(file);
    const [hash, bytes] = [createHash("sha256"), Buffer.alloc(SAMPLE_BYTES)];
    for (const position of [0, Math.floor(size / 2), Math.max(0, size - SAMPLE_BYTES)]) {
      hash.update(bytes.subarray(0, readSync(file, bytes, 0, SAMPLE_BYTES, position)));
    }
    return { bytes: size, modified_ms: Math.round(mtimeMs), inode: ino, sample: hash.digest("hex").slice(0, 16) };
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
    const { size, mtimeMs, ino } = statSync(path);
    if (size !== known.bytes) return "changed";
    if (Math.round(mtimeMs) === known.modified_ms) return undefined;
    // A copy of the project has new times too, but also new inodes.
    return ino === known.inode || fingerprintOf(path).sample !== known.sample ? "changed" : undefined;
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

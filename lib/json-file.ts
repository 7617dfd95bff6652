import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, open, readdir, readFile, rename, rm } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import lockfile from "proper-lockfile";
import type { z } from "zod";
import { messageOf, NoxaraError } from "./errors";
import { fileError, systemCodeOf } from "./file-error";
import { parseValue, refuseNewerFormat } from "./parse";
import { diskPath } from "./paths";
import { keepInProject } from "./project-bounds";
import { decodeText } from "./text-file";
import { isHeldOpen } from "./windows";

/** A lock that its holder has not refreshed for this long was left by a process that died. */
const STALE_LOCK_MS = 5000;
const LOCK_PATIENCE_MS = 20_000;

/** Where the last version that Noxara wrote is kept, for files that cannot be made again. */
export function goodCopyOf(path: string): string {
  return diskPath(dirname(path), ".backup", basename(path));
}

/** Rejects with "not_found" for a missing file and "bad_file" for a damaged one. */
export async function readJsonFile<Schema extends z.ZodType>(
  path: string,
  schema: Schema,
  options: { newestFormat?: number } = {},
): Promise<z.output<Schema>> {
  keepInProject(path);
  const bytes = await readFile(path).catch((error: unknown) => Promise.reject(fileError(error, path)));
  let json: unknown;
  try {
    json = JSON.parse(decodeText(bytes));
  } catch (error) {
    const restore = existsSync(goodCopyOf(path)) ? "restore its last good version (noxara restore)" : "restore a copy";
    const fault = (await import("./json-syntax")).syntaxFault(decodeText(bytes));
    const cause = fault ? `line ${fault.line}: ${fault.message.toLowerCase()}` : messageOf(error);
    throw new NoxaraError("bad_file", `${path} is not valid JSON (${cause}). Mend it or ${restore}.`);
  }
  if (options.newestFormat !== undefined) refuseNewerFormat(json, options.newestFormat, path);
  return parseValue(schema, json, path, "bad_file");
}

async function replace(from: string, to: string, triesLeft: number = 20): Promise<void> {
  try {
    await rename(from, to);
  } catch (error) {
    if (!isHeldOpen(error) || triesLeft === 0) throw error;
    await sleep(25);
    await replace(from, to, triesLeft - 1);
  }
}

type WriteOptions = {
  /** False skips the wait for the disk. */
  durable?: boolean;
  mode?: number;
  /** Also keeps it as the last good version. */
  keepCopy?: boolean;
};

async function writeAtomically(path: string, text: string, options: WriteOptions): Promise<void> {
  keepInProject(path);
  const temporary = `${path}.${randomBytes(4).toString("hex")}.tmp`;
  try {
    await mkdir(dirname(path), { recursive: true });
    const file = await open(temporary, "wx", options.mode);
    try {
      await file.writeFile(text);
      if (options.durable ?? true) await file.datasync();
    } finally {
      await file.close();
    }
    await replace(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw fileError(error, path);
  }
}

/** Readers see the old content or the new, never a part. */
export async function writeJsonFile(path: string, value: unknown, options: WriteOptions = {}): Promise<void> {
  const text = `${JSON.stringify(value, null, 2)}\n`;
  await writeAtomically(path, text, options);
  // The file itself is safe by now, so its copy need neither wait for the disk nor succeed.
  if (options.keepCopy) await writeAtomically(goodCopyOf(path), text, { ...options, durable: false }).catch(() => {});
}

/** Removes the half-written versions that killed writers left. Call it while holding the file's lock. */
export async function sweepUnfinishedWrites(path: string): Promise<void> {
  for (const folder of [path, goodCopyOf(path)].map((file) => dirname(file))) {
    const names = await readdir(folder).catch(() => []);
    const unfinished = names.filter((name) => name.replace(/\.[0-9a-f]{8}\.tmp$/, "/") === `${basename(path)}/`);
    for (const name of unfinished) await rm(diskPath(folder, name), { force: true });
  }
}

async function acquireLock(path: string): Promise<() => Promise<void>> {
  const deadline = Date.now() + LOCK_PATIENCE_MS;
  for (;;) {
    try {
      // The default reaction to a lost lock, as after a laptop's sleep, is to end the process.
      return await lockfile.lock(path, { realpath: false, stale: STALE_LOCK_MS, onCompromised: () => {} });
    } catch (error) {
      if (systemCodeOf(error) !== "ELOCKED") throw fileError(error, dirname(path));
      if (Date.now() > deadline) throw new NoxaraError("conflict", `${path} is held by another program. Try again.`);
      await sleep(2 + 10 * Math.random());
    }
  }
}

/** The last caller in line for each path, so that callers in one process take turns without polling. */
const queues = new Map<string, Promise<unknown>>();

/** Runs `work` while no other caller, in any process, holds `path`. Its folder must exist. Not reentrant. */
export function withFileLock<Result>(path: string, work: () => Result | Promise<Result>): Promise<Result> {
  const turn = (queues.get(path) ?? Promise.resolve()).then(async () => {
    const release = await acquireLock(path);
    try {
      return await work();
    } finally {
      await release().catch(() => {});
    }
  });
  const forget = (): boolean => queues.get(path) === settled && queues.delete(path);
  const settled: Promise<unknown> = turn.then(forget, forget);
  queues.set(path, settled);
  return turn;
}

// A step's outputs are flushed to the disk while the next step runs. Until then they carry a mark.
import { statSync, writeFileSync } from "node:fs";
import { open, readdir, rm, stat } from "node:fs/promises";
import { uptime } from "node:os";
import { diskPath } from "../paths";

const MARK = ".unflushed";
/** The uptime is coarse, and the clock may have been set since the start. */
const BOOT_SLACK_MS = 2000;

export function isBeforeBoot(timeMs: number): boolean {
  return timeMs < Date.now() - 1000 * uptime() - BOOT_SLACK_MS;
}

export function markUnflushed(detailsFolder: string): void {
  writeFileSync(diskPath(detailsFolder, MARK), "");
}

/** A kill loses nothing that was written, but a machine that went down before the flush may have. */
export function mayBeTorn(detailsFolder: string): boolean {
  const mark = statSync(diskPath(detailsFolder, MARK), { throwIfNoEntry: false });
  return mark !== undefined && isBeforeBoot(mark.mtimeMs);
}

async function flush(path: string): Promise<void> {
  if ((await stat(path)).isDirectory()) {
    for (const name of await readdir(path)) await flush(diskPath(path, name));
    return;
  }
  // Windows flushes only a file that is open for writing.
  const file = await open(path, "r+");
  await file.datasync().finally(() => file.close());
}

/** Never rejects: where the flush fails the mark stays, and the step runs again after the next boot. */
export async function flushOutputs(outputs: string[], detailsFolder: string): Promise<void> {
  try {
    for (const path of [...outputs, detailsFolder]) await flush(path);
    await rm(diskPath(detailsFolder, MARK), { force: true });
  } catch {}
}

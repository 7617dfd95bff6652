// Where Windows's files differ from those of other systems.
import { renameSync } from "node:fs";
import { systemCodeOf } from "./file-error";

/** Windows reads a colon as a stream and these words as devices, and drops a dot or space at the end. */
const NOT_ON_WINDOWS = /[<>:"|?*]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;
const RENAME_TRIES = 40;
const RENAME_PAUSE_MS = 25;

/** Always false on other systems. */
export function isBarredByWindows(name: string, platform: NodeJS.Platform = process.platform): boolean {
  return platform === "win32" && NOT_ON_WINDOWS.test(name);
}

/** Windows refuses to move a file, or its folder, for the moment that another process has it open. */
export function isHeldOpen(error: unknown): boolean {
  return process.platform === "win32" && ["EPERM", "EBUSY", "EACCES"].includes(systemCodeOf(error) ?? "");
}

export function renameWhenFree(from: string, to: string, triesLeft: number = RENAME_TRIES): void {
  try {
    renameSync(from, to);
  } catch (error) {
    if (!isHeldOpen(error) || triesLeft === 0) throw error;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RENAME_PAUSE_MS);
    renameWhenFree(from, to, triesLeft - 1);
  }
}

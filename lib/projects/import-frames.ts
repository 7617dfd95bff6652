import { constants } from "node:fs";
import { copyFile, link, mkdir, readdir, realpath, rm, stat, utimes } from "node:fs/promises";
import { basename, dirname, extname } from "node:path";
import { NoxaraError } from "../errors";
import { fileError, systemCodeOf } from "../file-error";
import { recordFingerprints } from "../frames/fingerprints";
import type { FrameInfo } from "../frames/frame";
import { addNotes } from "../frames/sorting-notes";
import { diskPath } from "../paths";
import { resolveInProject } from "../workflow/step-paths";

const FILES_AT_ONCE = 4;

/** Frames, and the project's folder that they go to. */
export type Delivery = { folder: string; frames: FrameInfo[] };

/** Keeps each name where it can. A repeated one takes its source folder's name in front, then a number. */
export function uniqueNames(paths: string[], present: string[] = []): string[] {
  const reserved = new Set(paths.map((path) => basename(path).toLowerCase()));
  const taken = new Set(present.map((name) => name.toLowerCase()));
  return paths.map((path) => {
    const own = basename(path);
    const stem = `${basename(dirname(path)).replace(/^\.+/, "")}_${basename(own, extname(own))}`;
    const isFree = (name: string): boolean =>
      !taken.has(name.toLowerCase()) && (name === own || !reserved.has(name.toLowerCase()));
    let name = own;
    for (let copy = 1; !isFree(name); copy++) name = `${stem}${copy > 1 ? `_${copy}` : ""}${extname(own)}`;
    taken.add(name.toLowerCase());
    return name;
  });
}

async function copyWithTimes(from: string, to: string, mode: number): Promise<void> {
  await copyFile(from, to, mode | constants.COPYFILE_EXCL);
  const { atime, mtime } = await stat(from);
  await utimes(to, atime, mtime);
}

function succeeds(attempt: Promise<void>): Promise<boolean> {
  return attempt.then(
    () => true,
    () => false,
  );
}

/** Clones each file if the disk can, else hard-links it, else copies it. Gives the frames at their new paths. */
export async function importFrames(dir: string, deliveries: Delivery[]): Promise<FrameInfo[]> {
  const moves: { source: string; target: string; frame: FrameInfo }[] = [];
  for (const { folder, frames } of deliveries) {
    await mkdir(resolveInProject(dir, folder), { recursive: true });
    const names = uniqueNames(
      frames.map(({ path }) => path),
      await readdir(diskPath(dir, folder)),
    );
    for (const [index, frame] of frames.entries()) {
      moves.push({ source: frame.path, target: diskPath(dir, folder, names[index]), frame });
    }
  }
  const imported = moves.map(({ frame, target }) => ({ ...frame, path: target }));
  await addNotes(dir, imported);
  let canClone = true;
  async function bring(source: string, target: string): Promise<void> {
    // A hard link to a symbolic link would be a symbolic link.
    const from = await realpath(source);
    if (canClone && (await succeeds(copyWithTimes(from, target, constants.COPYFILE_FICLONE_FORCE)))) return;
    canClone = false;
    if (!(await succeeds(link(from, target)))) await copyWithTimes(from, target, 0);
  }
  const queue = moves.values();
  let failure: unknown;
  async function work(): Promise<void> {
    for (const { source, target } of queue) {
      if (failure) return;
      await bring(source, target).catch((error: unknown) => {
        const diskFull = `The disk filled up while ${source} was copied. Free some space, or set NOXARA_STORAGE to another disk.`;
        const gone = `${source} went away during the import. Check that its drive is still connected, and import again.`;
        const message = { ENOSPC: diskFull, ENOENT: gone }[systemCodeOf(error) ?? ""];
        failure ??= message ? new NoxaraError("failed", message) : fileError(error, source);
      });
    }
  }
  // Every copy ends before a failure is raised, so that none is left behind.
  await Promise.all(Array.from({ length: FILES_AT_ONCE }, work));
  if (!failure) {
    await recordFingerprints(
      dir,
      moves.map(({ target }) => target),
    );
    return imported;
  }
  for (const { target } of moves) await rm(target, { force: true });
  throw failure;
}

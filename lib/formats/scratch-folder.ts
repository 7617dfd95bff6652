// This process's folder for decoded pixels. It lies on the storage disk, because the system's may be held in memory.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { systemCodeOf } from "../file-error";
import { diskPath } from "../paths";
import { storageFolder } from "../settings";

/** Machines may share their storage, and a process id means nothing on another. */
const HOST = hostname().replace(/\W/g, "_");

const folders = new Map<string, string>();

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCodeOf(error) !== "ESRCH";
  }
}

function remove(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // The next process sweeps it.
  }
}

function sweep(root: string, isOver: (pid: number) => boolean): void {
  for (const name of readdirSync(root)) {
    const [, host, pid] = /^(\w*)-(\d+)-\w+$/.exec(name) ?? [];
    if (host === HOST && isOver(Number(pid))) remove(diskPath(root, name));
  }
}

const roots = new Set<string>();

/** For a main thread: the other threads' folders go too, since those threads do not hear of the exit. */
export function clearScratchAtExit(): void {
  function clear(): void {
    for (const root of roots) if (existsSync(root)) sweep(root, (pid) => pid === process.pid);
  }
  if (roots.size === 0) process.once("exit", clear);
  roots.add(diskPath(storageFolder(), "scratch"));
}

/** Made on first use, when those of dead processes are swept, and removed at exit. */
export function scratchPath(name: string): string {
  const root = diskPath(storageFolder(), "scratch");
  let folder = folders.get(root);
  mkdirSync(folder ?? root, { recursive: true });
  if (!folder) {
    sweep(root, (pid) => !isAlive(pid));
    folder = mkdtempSync(diskPath(root, `${HOST}-${process.pid}-`));
    if (folders.size === 0) process.once("exit", () => folders.forEach(remove));
    folders.set(root, folder);
  }
  return diskPath(folder, name);
}

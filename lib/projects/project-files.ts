import type { Stats } from "node:fs";
import { lstat, readdir } from "node:fs/promises";
import { fileError, systemCodeOf } from "../file-error";
import { diskPath } from "../paths";

/** `path` is relative to the project, with forward slashes. */
export type ProjectEntry = { path: string; stats: Stats };

/** Noxara's locks, half-written and set-aside JSON files, and caches, and the folder that macOS adds to a zip. */
const TRANSIENT = /^\.|\.json\.(lock|[0-9a-f]{8}\.tmp|damaged-.*)$|^reuse\.cache$|^__MACOSX$/;

/** Whether a path is, or lies in, something hidden or short-lived, which does not travel with a project. */
export function isTransient(path: string): boolean {
  return path.split("/").some((name) => TRANSIENT.test(name));
}

/** A run may remove a file between two looks. */
function unlessGone(error: unknown): undefined {
  if (systemCodeOf(error) === "ENOENT") return undefined;
  throw fileError(error);
}

/** Everything in a project, each folder before its contents. Links are listed, never followed. */
export async function listEntries(dir: string, folder: string = ""): Promise<ProjectEntry[]> {
  const names = (await readdir(diskPath(dir, folder)).catch(unlessGone)) ?? [];
  const lists = names.sort().map(async (name) => {
    const path = folder + name;
    const stats = await lstat(diskPath(dir, path)).catch(unlessGone);
    if (!stats) return [];
    return [{ path, stats }, ...(stats.isDirectory() ? await listEntries(dir, `${path}/`) : [])];
  });
  return (await Promise.all(lists)).flat();
}

// The folders of the local disk, for choosing one.
import { readdir, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname } from "node:path";
import { fileError } from "../file-error";
import { isReadableName, isVideoName } from "../formats/reader";
import { diskPath } from "../paths";
import { typedPath } from "./create";

/** Counting stops after this many folders, so that looking at a whole disk stays quick. */
const MOST_FOLDERS_COUNTED = 24;
const MOST_FOLDERS_LISTED = 500;

/** `frames` includes subfolders, and goes by file names; `videos` of them are videos. `more` says that not all of them were counted. */
export type FolderEntry = { name: string; path: string; frames: number; videos: number; more: boolean };
export type FolderListing = {
  path: string;
  parent: string | null;
  frames: number;
  videos: number;
  folders: FolderEntry[];
  unlisted: number;
};

async function contentsOf(folder: string): Promise<{ frames: number; videos: number; folders: string[] }> {
  const contents = { frames: 0, videos: 0, folders: [] as string[] };
  for (const entry of await readdir(folder, { withFileTypes: true })) {
    if (entry.name.startsWith(".")) continue;
    const target = entry.isSymbolicLink() ? await stat(diskPath(folder, entry.name)).catch(() => entry) : entry;
    if (target.isDirectory()) contents.folders.push(entry.name);
    else if (isReadableName(entry.name)) {
      contents.frames++;
      if (isVideoName(entry.name)) contents.videos++;
    }
  }
  return contents;
}

async function entryOf(parent: string, name: string): Promise<FolderEntry> {
  const queue = [diskPath(parent, name)];
  let [frames, videos] = [0, 0];
  for (let next = 0; next < Math.min(queue.length, MOST_FOLDERS_COUNTED); next++) {
    const contents = await contentsOf(queue[next]).catch(() => undefined);
    frames += contents?.frames ?? 0;
    videos += contents?.videos ?? 0;
    for (const child of contents?.folders ?? []) queue.push(diskPath(queue[next], child));
  }
  return { name, path: queue[0], frames, videos, more: queue.length > MOST_FOLDERS_COUNTED };
}

/** Without a path, the home folder. `frames` counts those that lie directly in it. */
export async function browseFolder(typed?: string): Promise<FolderListing> {
  const path = typed ? typedPath(typed) : homedir();
  const { frames, videos, folders } = await contentsOf(path).catch((error) => Promise.reject(fileError(error, path)));
  const names = folders.sort(new Intl.Collator("en", { numeric: true }).compare).slice(0, MOST_FOLDERS_LISTED);
  return {
    path,
    parent: dirname(path) === path ? null : dirname(path),
    frames,
    videos,
    folders: await Promise.all(names.map((name) => entryOf(path, name))),
    unlisted: folders.length - names.length,
  };
}

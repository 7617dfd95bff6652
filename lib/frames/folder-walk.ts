import type { Dirent, Stats } from "node:fs";
import { readdir, realpath, stat } from "node:fs/promises";
import type { LeftOut } from "../decision";
import { messageOf, NoxaraError } from "../errors";
import { systemCodeOf } from "../file-error";
import { MAX_FILES_PER_FOLDER } from "../formats/limits";
import { diskPath } from "../paths";

/** What operating systems and NAS boxes leave in a folder. */
const CLUTTER = /^(\..*|__MACOSX|@eaDir|Thumbs\.db|desktop\.ini)$/i;

const FOLDER_CAUSES: Record<string, string> = {
  ENOENT: "does not exist. Check the path",
  ENOTDIR: "is not a folder. Give the folder that holds the frames",
  EACCES: "cannot be opened: you have no permission to read it",
};

function folderError(folder: string, error: unknown): NoxaraError {
  const code = systemCodeOf(error) ?? "";
  const cause = FOLDER_CAUSES[code] ?? `cannot be opened: ${messageOf(error)}`;
  return new NoxaraError(code === "ENOENT" ? "not_found" : "invalid", `${folder} ${cause}.`);
}

/** Every visible file at or below a folder, sorted. Links are followed, and each real folder is entered once. */
export async function walkFolder(
  root: string,
  limit: number = MAX_FILES_PER_FOLDER,
): Promise<{ paths: string[]; skipped: LeftOut[] }> {
  const paths: string[] = [];
  const skipped: LeftOut[] = [];
  const entered = new Set<string>();
  const linkedFolders: string[] = [];

  async function enter(folder: string): Promise<void> {
    let entries: Dirent[];
    try {
      const real = await realpath(folder);
      if (entered.has(real)) return;
      entered.add(real);
      entries = await readdir(folder, { withFileTypes: true });
    } catch (error) {
      if (folder === root) throw folderError(folder, error);
      skipped.push({ path: folder, reason: folderError(folder, error).message });
      return;
    }
    if (paths.length + entries.length > limit) {
      throw new NoxaraError(
        "invalid",
        `${root} holds more than ${limit} files. Choose the folder of one night or target.`,
      );
    }
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      if (CLUTTER.test(entry.name)) continue;
      const path = diskPath(folder, entry.name);
      const target: Stats | null = entry.isSymbolicLink() ? await stat(path).catch(() => null) : null;
      if (entry.isDirectory()) await enter(path);
      else if (target?.isDirectory()) linkedFolders.push(path);
      else paths.push(path);
    }
  }

  await enter(root);
  // Links come last, so that a folder reached both ways is known by its own name.
  for (const folder of linkedFolders) await enter(folder);
  return { paths: paths.sort(), skipped };
}

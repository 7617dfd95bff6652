// Where a path leads, once its links are followed.
import { lstatSync, readlinkSync, realpathSync } from "node:fs";
import { basename, dirname, sep } from "node:path";
import { systemCodeOf } from "./file-error";
import { diskPath } from "./paths";

/** As many as Linux follows. */
const MOST_LINKS = 40;

/** Follows the links in as much of the path as exists. One to a missing file counts too, since a write would follow it. */
export function realPath(path: string, linksLeft: number = MOST_LINKS): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    const code = systemCodeOf(error);
    if ((code !== "ENOENT" && code !== "ENOTDIR") || dirname(path) === path || linksLeft === 0) throw error;
    const folder = realPath(dirname(path), linksLeft);
    const isLink = code === "ENOENT" && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink ? realPath(diskPath(folder, readlinkSync(path)), linksLeft - 1) : diskPath(folder, basename(path));
  }
}

/** `realFolder` has had its links followed. The folder itself is not inside. */
export function leadsInside(path: string, realFolder: string): boolean {
  return realPath(path).startsWith(realFolder + sep);
}

import { realpathSync } from "node:fs";
import { basename, dirname, posix, sep } from "node:path";
import { NoxaraError } from "../errors";
import { systemCodeOf } from "../file-error";
import { diskPath } from "../paths";

export const PROCESSED = "processed";
export const DETAILS = `${PROCESSED}/steps`;

export function detailsPath(stepId: string): string {
  return `${DETAILS}/${stepId}`;
}

/** One spelling for each place: forward slashes, with no `./` and no slash at the end. */
export function tidyPath(path: string): string {
  return posix.normalize(path.replaceAll("\\", "/")).replace(/(.)\/$/, "$1");
}

export function isWithin(path: string, folder: string): boolean {
  return `${tidyPath(path)}/`.startsWith(`${tidyPath(folder)}/`);
}

/** Ignores case, as the usual disks of Windows and macOS do. */
export function overlap(a: string, b: string): boolean {
  return isWithin(a.toLowerCase(), b.toLowerCase()) || isWithin(b.toLowerCase(), a.toLowerCase());
}

/** What an input's path should have been, or undefined if it is sound. */
export function inputPathFault(path: string): string | undefined {
  const tidy = tidyPath(path);
  const leaves = /^(\/|[a-z]:|\.\.?($|\/))/i.test(tidy) || tidy.includes("\0");
  return leaves ? "a relative path inside the project" : undefined;
}

export function outputPathFault(path: string): string | undefined {
  const tidy = tidyPath(path);
  if (inputPathFault(path) || !tidy.startsWith(`${PROCESSED}/`)) return `a path under ${PROCESSED}/`;
  if (overlap(tidy, DETAILS)) return `a path outside ${DETAILS}/, which holds previews`;
  return tidy.includes("/.") ? "names that do not start with a dot" : undefined;
}

/** Follows the links in as much of the path as exists. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch (error) {
    if (!["ENOENT", "ENOTDIR"].includes(systemCodeOf(error) ?? "") || dirname(path) === path) throw error;
    return diskPath(realPath(dirname(path)), basename(path));
  }
}

/** The absolute form of a project's path. Refuses one that leaves `area`, by its spelling or through a link. */
export function resolveInProject(dir: string, path: string, area: string = "."): string {
  const absolute = diskPath(dir, tidyPath(path));
  if (!inputPathFault(path) && realPath(absolute).startsWith(diskPath(realPath(dir), area) + sep)) return absolute;
  const place = area === "." ? "the project" : `the project's ${area} folder`;
  throw new NoxaraError(
    "forbidden",
    `${path} leads outside ${place}. Use a path inside it, with no link to elsewhere.`,
  );
}

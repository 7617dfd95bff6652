import { type Dirent, existsSync, readdirSync } from "node:fs";
import { posix } from "node:path";
import { NoxaraError } from "../errors";
import { diskPath } from "../paths";
import { leadsInside, realPath } from "../real-path";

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

function outsideError(path: string, area: string): NoxaraError {
  const place = area === "." ? "the project" : `the project's ${area} folder`;
  return new NoxaraError(
    "forbidden",
    `${path} leads outside ${place}. Use a path inside it, with no link to elsewhere.`,
  );
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    // A file has none, and nothing is read from a folder that cannot be listed.
    return [];
  }
}

/** Refuses a link at any depth under `path` that leaves the project. */
function refuseLinksOut(dir: string, path: string): void {
  const realDir = realPath(dir);
  const folders = new Map([[realPath(diskPath(dir, path)), path]]);
  for (const [folder, name] of folders) {
    for (const entry of entriesOf(folder).filter((each) => each.isDirectory() || each.isSymbolicLink())) {
      const [place, shown] = [diskPath(folder, entry.name), posix.join(name, entry.name)];
      if (entry.isSymbolicLink() && !leadsInside(place, realDir)) throw outsideError(shown, ".");
      folders.set(entry.isSymbolicLink() ? realPath(place) : place, shown);
    }
  }
}

/**
 * The absolute form of a project's path. Refuses one that leaves `area`, by its spelling or through a link.
 * Without an area the path is one to read, so the links inside a folder count too.
 */
export function resolveInProject(dir: string, path: string, area: string = "."): string {
  const absolute = diskPath(dir, tidyPath(path));
  if (inputPathFault(path) || !leadsInside(absolute, diskPath(realPath(dir), area))) throw outsideError(path, area);
  if (area === ".") refuseLinksOut(dir, tidyPath(path));
  return absolute;
}

/** Of every step that has run, whether or not it is still in the workflow. */
export function detailsFolders(dir: string): string[] {
  const top = diskPath(dir, DETAILS);
  return (existsSync(top) ? readdirSync(top) : []).map((id) => diskPath(top, id));
}

// A project may come from anyone, so neither its links nor the paths that its files name are trusted.
import { isAbsolute, relative, sep } from "node:path";
import { NoxaraError } from "./errors";
import { diskPath } from "./paths";
import { leadsInside, realPath } from "./real-path";
import { storageFolder } from "./settings";

/** Refuses a project's `file` if a link takes it, or a path that it names, out of the project. Other files pass. */
export function keepInProject(file: string, named: Iterable<string> = []): void {
  const projects = diskPath(storageFolder(), "projects");
  const route = relative(projects, file);
  const [id, ...rest] = route.split(sep);
  if (id === ".." || rest.length === 0 || isAbsolute(route)) return;
  const dir = diskPath(projects, id);
  const realDir = realPath(dir);
  if (!leadsInside(file, realDir)) {
    throw new NoxaraError("forbidden", `${file} leads outside the project through a link. Replace the link by a copy.`);
  }
  for (const path of named) {
    // The spelling comes first, because Windows would contact a network path to resolve it.
    if (path.startsWith(dir + sep) && leadsInside(path, realDir)) continue;
    const cause = `names ${path}, which leads outside the project`;
    throw new NoxaraError("forbidden", `${file} ${cause}. Delete its folder, and run the workflow again.`);
  }
}

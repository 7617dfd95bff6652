// File tools see only the context's folders. Paths are compared after links are followed.
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, relative, sep } from "node:path";
import type { ToolContext } from "../../lib/agent/tool";
import { NoxaraError } from "../../lib/errors";
import { diskPath } from "../../lib/paths";

/** Also for a path that does not exist, so that a refusal does not tell what exists outside. */
function followLinks(path: string): string {
  if (existsSync(path)) return realpathSync.native(path);
  return dirname(path) === path ? path : diskPath(followLinks(dirname(path)), basename(path));
}

export function isVisible(path: string, { folders }: ToolContext): boolean {
  const target = followLinks(path);
  return folders.some((folder) => {
    const route = relative(followLinks(folder), target);
    return route.split(sep)[0] !== ".." && !isAbsolute(route);
  });
}

/** The real, absolute path of something that exists and may be seen. */
export function resolveVisible(path: string, context: ToolContext): string {
  const places = context.folders.map((folder) => diskPath(folder, path)).filter((place) => isVisible(place, context));
  if (places.length === 0) {
    throw new NoxaraError("forbidden", `${path} is outside the project and the folder that it was made from.`);
  }
  const found = places.find((place) => existsSync(place));
  if (!found) throw new NoxaraError("not_found", `${path} does not exist. List its folder to see what does.`);
  return followLinks(found);
}

// The frames that a project holds, and the branches that its imports laid them out in.
import { existsSync } from "node:fs";
import { posix, relative, sep } from "node:path";
import { describeStored } from "../frames/analyze";
import { walkFolder } from "../frames/folder-walk";
import type { FrameInfo, FrameType } from "../frames/frame";
import type { Description } from "../frames/frame-info";
import { exposuresIn, groupBy } from "../frames/grouping";
import { keepReadable } from "../frames/pixel-source";
import { diskPath } from "../paths";
import { type Branch, RAW_FOLDERS } from "./planner";
import type { Step } from "./schema";
import { resolveInProject, tidyPath } from "./step-paths";

/** A filter that is added later has its own folders, since a file in a folder that other steps read outdates them. */
export const ADDED_FOLDERS = { LIGHT: "raw/added-lights", FLAT: "raw/added-flats" };

/** A frame's type is that of its folder, since the user may have corrected what its header says. */
export async function rawFrames(dir: string): Promise<Description[]> {
  const frames: Description[][] = [];
  for (const [type, folder] of [RAW_FOLDERS, ADDED_FOLDERS].flatMap(Object.entries) as [FrameType, string][]) {
    if (!existsSync(diskPath(dir, folder))) continue;
    const { paths } = await walkFolder(resolveInProject(dir, folder));
    const { readable } = await keepReadable(paths, (path) => path, describeStored);
    frames.push(readable.map((frame) => ({ ...frame, info: { ...frame.info, type } })));
  }
  return frames.flat();
}

/** One folder of lights, or a folder for each stack. The largest comes first. */
export function branchesOf(dir: string, lights: FrameInfo[], steps: Step[]): Branch[] {
  const top = RAW_FOLDERS.LIGHT;
  const folderOf = ({ path }: FrameInfo): string => relative(dir, path).split(sep).slice(0, -1).slice(0, 3).join("/");
  const readerOf = (folder: string): number =>
    steps.findIndex(({ inputs }) => inputs.some(({ path }) => tidyPath(path) === folder));
  const isOneFolder = readerOf(top) >= 0 || lights.some((light) => folderOf(light) === top);
  const homeOf = (light: FrameInfo): string => (isOneFolder && folderOf(light).startsWith(top) ? top : folderOf(light));
  return groupBy(lights, homeOf)
    .map((group): Branch => {
      const folder = homeOf(group[0]);
      const flats = `${ADDED_FOLDERS.FLAT}/${posix.basename(folder)}`;
      return { folder, lights: group, flats: existsSync(diskPath(dir, flats)) ? flats : undefined };
    })
    .sort((a, b) => exposuresIn(b.lights) - exposuresIn(a.lights) || readerOf(a.folder) - readerOf(b.folder));
}

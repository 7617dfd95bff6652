// The frames that a project holds, and the branches that its imports laid them out in.
import { existsSync } from "node:fs";
import { dirname, posix, relative, sep } from "node:path";
import { describeStored } from "../frames/analyze";
import { walkFolder } from "../frames/folder-walk";
import type { FrameInfo, FrameType, StackName } from "../frames/frame";
import type { Description } from "../frames/frame-info";
import { exposuresIn, groupBy, isLucky } from "../frames/grouping";
import { targetNameOf } from "../frames/light-groups";
import { keepReadable } from "../frames/pixel-source";
import { diskPath } from "../paths";
import { type Branch, RAW_FOLDERS } from "./planner";
import type { Step } from "./schema";
import { resolveInProject, tidyPath } from "./step-paths";

/** A filter that is added later has its own folders, since a file in a folder that other steps read outdates them. */
export const ADDED_FOLDERS = { LIGHT: "raw/added-lights", FLAT: "raw/added-flats" };

const UNNAMED_TARGET = "First target";

/** A frame's type is that of its folder, since the user may have corrected what its header says. */
export async function rawFrames(dir: string): Promise<Description[]> {
  const frames: Description[][] = [];
  for (const [type, folder] of [RAW_FOLDERS, ADDED_FOLDERS].flatMap(Object.entries) as [FrameType, string][]) {
    if (!existsSync(diskPath(dir, folder))) continue;
    const { paths } = await walkFolder(resolveInProject(dir, folder));
    const { readable } = await keepReadable(paths, (path) => path, describeStored);
    frames.push(readable.map((frame) => ({ ...frame, info: { ...frame.info, type } })));
  }
  return withStacks(frames.flat());
}

/** A light that no import gave a stack, as in an older project or if it was put there by hand, takes its folder's. */
function withStacks(frames: Description[]): Description[] {
  const lights = frames.map(({ info }) => info).filter(({ type }) => type === "LIGHT");
  const stacks = new Map<FrameInfo, StackName>();
  for (const set of groupBy(lights, ({ path, video_frames }) => (video_frames ? path : dirname(path)))) {
    const alike = lights.filter((light) => !light.stack && isLucky(light) === isLucky(set[0]));
    const [target = UNNAMED_TARGET] = [...set, ...alike].flatMap((light) => targetNameOf(light) ?? []);
    const shared = set.find(({ stack }) => stack)?.stack;
    for (const light of set) stacks.set(light, light.stack ?? shared ?? { target, filter: light.filter });
  }
  return frames.map((frame) =>
    stacks.has(frame.info) ? { ...frame, info: { ...frame.info, stack: stacks.get(frame.info) } } : frame,
  );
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

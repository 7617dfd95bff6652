import { basename, dirname, relative, sep } from "node:path";
import type { LeftOut } from "../decision";
import { messageOf } from "../errors";
import { readHeader } from "../formats/reader";
import { diskPath } from "../paths";
import { walkFolder } from "./folder-walk";
import type { Analysis, FrameInfo, FrameType } from "./frame";
import { type Description, describeHeader } from "./frame-info";
import { countFrames, groupBy, sameExposure, TYPE_NAMES } from "./grouping";

const OPEN_FILES = 16;

/** One frame, typed by its header, else by its own name or its folder's. */
export async function describeFrame(path: string): Promise<FrameInfo> {
  const absolute = diskPath(path);
  return describeHeader(absolute, await readHeader(absolute), absolute.split(sep).slice(-2)).info;
}

async function describeAll(root: string, paths: string[], skipped: LeftOut[]): Promise<Description[]> {
  const results: Description[][] = paths.map(() => []);
  const queue = paths.entries();
  async function work(): Promise<void> {
    for (const [index, path] of queue) {
      const header = await readHeader(path).catch((error) => void skipped.push({ path, reason: messageOf(error) }));
      if (header) results[index] = [describeHeader(path, header, [basename(root), ...relative(root, path).split(sep)])];
    }
  }
  await Promise.all(Array.from({ length: OPEN_FILES }, work));
  return results.flat();
}

function warnOfDisputes(root: string, frames: Description[]): string[] {
  const disputed = frames.filter((frame) => frame.disputedType !== null);
  return groupBy(disputed, ({ info, disputedType }) => [dirname(info.path), info.type, disputedType]).map((group) => {
    const [{ info, disputedType }] = group;
    const subject = relative(root, info.path) + (group.length > 1 ? ` and ${group.length - 1} more` : "");
    const source = info.type_source === "header" ? "header" : "file name";
    return `${subject}: the ${source} says ${TYPE_NAMES[info.type]} but the path says ${TYPE_NAMES[disputedType ?? info.type]}. The ${source} was believed; check that it is right.`;
  });
}

/** N.I.N.A. labels flat darks as darks. Only their exposure tells them apart. */
function findFlatDarks(files: FrameInfo[]): FrameInfo[] {
  const exposuresOf = (type: FrameType): (number | null)[] => [
    ...new Set(files.filter((file) => file.type === type).map((file) => file.exposure)),
  ];
  const [flats, lights] = [exposuresOf("FLAT"), exposuresOf("LIGHT")];
  return files.filter(
    ({ type, exposure }) =>
      type === "DARK" &&
      exposure !== null &&
      flats.some((flat) => flat !== null && sameExposure(flat, exposure)) &&
      !lights.some((light) => light === null || sameExposure(light, exposure)),
  );
}

/** Sorts a folder's frames by type, from headers and paths. A file that cannot be used is skipped with the reason. */
export async function analyzeFolder(folder: string): Promise<Analysis> {
  const root = diskPath(folder);
  const { paths, skipped } = await walkFolder(root);
  const described = await describeAll(root, paths, skipped);

  // Finished stacks may be all that there is to work on.
  const hasRawLights = described.some(({ info, notRaw }) => info.type === "LIGHT" && !notRaw);
  const frames = described.filter(({ info, notRaw }) => {
    if (!hasRawLights || !notRaw || info.type !== "LIGHT") return true;
    skipped.push({ path: info.path, reason: `${basename(info.path)} ${notRaw}, so it was left out.` });
    return false;
  });

  const warnings = warnOfDisputes(root, frames);
  const flatDarks = new Set(findFlatDarks(frames.map(({ info }) => info)));
  if (flatDarks.size > 0) {
    warnings.push(
      `Took ${countFrames(flatDarks.size, "DARK")} with the flats' exposure, and no light's, as flat darks.`,
    );
  }
  const files = frames.map(({ info }): FrameInfo => (flatDarks.has(info) ? { ...info, type: "DARKFLAT" } : info));
  return { folder: root, files, skipped: skipped.sort((a, b) => (a.path < b.path ? -1 : 1)), warnings };
}

import type { LeftOut } from "../decision";
import { describeFrame } from "./analyze";
import { walkFolder } from "./folder-walk";
import type { FrameInfo } from "./frame";
import { type FrameSet, hasFrameSet, newFrameSet, readFrameSet } from "./frame-set";
import { keepReadable, lazyFrameOf } from "./pixel-source";

export type Listing = { files: FrameInfo[]; skipped: LeftOut[] };

/** Every frame at or below a folder, whatever type its header claims: the step's input says what they are. */
export async function listFrames(folder: string): Promise<Listing> {
  const { paths, skipped } = await walkFolder(folder);
  const { readable, leftOut } = await keepReadable(paths, (path) => path, describeFrame);
  return { files: readable, skipped: [...skipped, ...leftOut] };
}

/** An earlier step's frames or, where calibration was skipped, the files of a folder as they are. */
export async function loadFrames(folder: string): Promise<FrameSet> {
  if (hasFrameSet(folder)) return readFrameSet(folder);
  const { files, skipped } = await listFrames(folder);
  const { readable, leftOut } = await keepReadable(files, (file) => file.path, lazyFrameOf);
  return newFrameSet(readable, [...skipped, ...leftOut]);
}

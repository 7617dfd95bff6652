import { basename } from "node:path";
import type { LeftOut } from "../decision";
import { NoxaraError } from "../errors";
import { describeFrame } from "./analyze";
import { walkFolder } from "./folder-walk";
import type { FrameInfo } from "./frame";
import { channelCount, type FrameSet, hasFrameSet, newFrameSet, readFrameSet } from "./frame-set";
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

/** For a step that goes by stars, and would see only the first frame of a video. */
export async function loadStills(folder: string, stepTitle: string): Promise<FrameSet> {
  const set = await loadFrames(folder);
  const video = set.frames.find(({ video_frames }) => video_frames);
  if (!video) return set;
  const template =
    channelCount(video) === 3 ? '"Planetary – RGB" (planetary-rgb)' : '"Solar System – lucky imaging" (solar-system)';
  throw new NoxaraError(
    "invalid",
    `${basename(video.source)} is a video, and ${stepTitle} takes only still frames of stars. Use the template ${template}.`,
  );
}

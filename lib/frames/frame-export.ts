import { mkdir } from "node:fs/promises";
import { basename, join, parse } from "node:path";
import type { Executor } from "../compute/task";
import { readHeader } from "../formats/reader";
import type { Recorder } from "../recorder";
import { combineToFile } from "./combine";
import { channelCount, type FrameSet } from "./frame-set";
import { cardsToKeep } from "./kept-cards";
import { openFrames } from "./pixel-source";
import { historyCards } from "./stack-cards";
import { plainLayer } from "./stack-layers";

export const KEEP_ALL = { method: "mean", sigma: 0, iterations: 0, share: 0 } as const;

/** Writes each lazy frame as a real FITS file in `frames/`, for other programs. NaN marks what it does not cover. */
export async function writeFrames(
  set: FrameSet,
  folder: string,
  executor: Executor,
  recorder: Recorder,
): Promise<void> {
  for (const { source } of set.frames.filter(({ video_frames }) => video_frames)) {
    recorder.warn(
      `${basename(source)} is a video, so its frames were not written: they would take many times its space.`,
    );
  }
  const { readable, leftOut } = await openFrames(set.frames.filter(({ video_frames }) => !video_frames));
  for (const { reason } of leftOut) recorder.warn(reason);
  await mkdir(join(folder, "frames"), { recursive: true });
  const reference = set.frames.find(({ source }) => source === set.reference);
  const taken = new Set<string>();
  for (const [index, open] of readable.entries()) {
    const { frame } = open;
    const stem = parse(frame.source).name;
    const name = taken.has(stem) ? `${stem}_${index + 1}` : stem;
    taken.add(name);
    const { width, height } = reference ?? frame;
    const cards = [...cardsToKeep((await readHeader(frame.source)).cards), ...historyCards(set.history)];
    await combineToFile(
      {
        layers: [plainLayer(open)],
        planes: channelCount(frame),
        rejection: KEEP_ALL,
        pedestals: [],
        mapRejections: false,
      },
      { path: join(folder, "frames", `${name}.fits`), width, height, cards, rowOrder: "TOP-DOWN" },
      executor,
      (done) => recorder.progress((index + done) / readable.length, "Writing the frames"),
    );
  }
}

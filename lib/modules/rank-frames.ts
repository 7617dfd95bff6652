import { writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { z } from "zod";
import { NoxaraError } from "../errors";
import { loadFrames } from "../frames/frame-listing";
import { writeFrameSet } from "../frames/frame-set";
import { type Clip, openClips } from "../frames/lucky/clips";
import { chooseAnchor, type Fault, findFaults, lookAtEach } from "../frames/lucky/rank";
import type { FrameLook } from "../frames/lucky/rank-task";
import { writeRanking } from "../frames/lucky/ranking";
import { makeThumbnail } from "../frames/thumbnail-task";
import { median, rounded } from "../imaging/statistics";
import { defineModule, type StepContext } from "./module";
import { choiceParameter } from "./parameters";
import { PREVIEW_SIDE_PX, writePreview } from "./preview";

const parameters = z.strictObject({
  subject: choiceParameter({
    label: "Subject",
    help: "A whole disc is aligned on its centre, and a close-up of the Moon or the Sun on its surface.",
    choices: { auto: [], disc: ["disk", "whole planet"], surface: ["close-up"] },
    default: "auto",
  }),
});

type Step = StepContext<z.output<typeof parameters>>;
type Shot = { clip: Clip; index: number };

const MOST_FRAMES_LISTED = 20;

const FAULTS: Record<Fault, string> = {
  cut_off: "the disc is cut off by the edge",
  dim: "the subject is far dimmer than usual, as under cloud",
  lost: "the subject could not be found",
  unreadable: "the pixels could not be read",
};

/** A still is left out by name. The frames of a video are counted, with the first of their numbers. */
function recordFaults(step: Step, shots: Shot[], faults: (Fault | null)[]): { path: string; reason: string }[] {
  for (const [fault, cause] of Object.entries(FAULTS)) {
    const numbers = faults.flatMap((each, index) => (each === fault ? index + 1 : []));
    if (numbers.length === 0) continue;
    step.decide({
      parameter: `frames_${fault}`,
      value: numbers.length,
      reason: `In ${numbers.length} of ${shots.length} frames ${cause}, so ${numbers.length > 1 ? "they were" : "it was"} dropped.`,
      evidence: { first_frames: numbers.slice(0, MOST_FRAMES_LISTED) },
    });
  }
  return shots.flatMap(({ clip: { frame, sources } }, index) => {
    const fault = sources.length === 1 && faults[index];
    return fault
      ? { path: frame.source, reason: `In ${basename(frame.source)} ${FAULTS[fault]}, so it was left out.` }
      : [];
  });
}

async function run(step: Step): Promise<void> {
  const { executor, outputs } = step;
  const set = await loadFrames(step.inputs.frames);
  const { clips, leftOut } = await openClips(set);
  if (clips.length === 0)
    throw new NoxaraError("failed", `No frame could be read. ${[...set.left_out, ...leftOut][0]?.reason ?? ""}`);
  const shots = clips.flatMap((clip) => clip.sources.map((_, index): Shot => ({ clip, index })));
  const sources = clips.flatMap((clip) => clip.sources);
  const anchor = await chooseAnchor(sources, step.parameters.subject, executor);
  if (step.parameters.subject === "auto") step.decide(anchor.decision);
  const looks = await lookAtEach(sources, anchor, executor, (done) =>
    step.progress(0.97 * done, `Measuring ${sources.length} frames`),
  );
  const faults = findFaults(looks);
  leftOut.push(...recordFaults(step, shots, faults));
  for (const frame of leftOut) step.leaveOut(frame);
  const usable = shots.flatMap((shot, place) =>
    faults[place] ? [] : { ...shot, ...(looks[place] as FrameLook), place },
  );
  if (usable.length === 0) {
    const advice =
      faults[0] === "cut_off"
        ? "Set the subject to surface."
        : "Check that the frames show a planet, the Moon or the Sun.";
    throw new NoxaraError("failed", `No frame can be used: ${FAULTS[faults[0] ?? "lost"]}. ${advice}`);
  }

  const typical = (name: "x" | "y" | "level" | "noise"): number => median(usable.map((frame) => frame[name]));
  const [x, y, level, noise] = (["x", "y", "level", "noise"] as const).map(typical);
  // Over the frame's own brightness, so that haze does not count as blur.
  const detailOf = (frame: FrameLook): number => frame.detail / frame.level;
  usable.sort((a, b) => detailOf(b) - detailOf(a) || a.place - b.place);
  const sharpness = usable.map((frame) => rounded(detailOf(frame) / detailOf(usable[0]) || 0, 4));
  const { kind, peak } = anchor.subject;
  const sky = kind === "disc" ? anchor.subject.sky : 0;
  await writeRanking(outputs.ranked, {
    subject: kind,
    sky,
    peak: peak - sky,
    noise,
    frames_total: shots.length,
    frames: {
      file: usable.map(({ clip }) => clip.file),
      index: usable.map(({ index }) => index),
      sharpness,
      x: usable.map((frame) => Number((frame.x - x).toFixed(2))),
      y: usable.map((frame) => Number((frame.y - y).toFixed(2))),
      gain: usable.map((frame) => rounded(level / frame.level, 4)),
    },
  });
  const history = [...set.history, `Noxara rank_frames: ${usable.length} of ${shots.length} frames, subject=${kind}`];
  await writeFrameSet(outputs.ranked, { ...set, history, left_out: [...set.left_out, ...leftOut] });
  const inOrderTaken = shots.map((): number | null => null);
  for (const [rank, { place }] of usable.entries()) inOrderTaken[place] = sharpness[rank];
  await writeFile(join(step.detailsFolder, "sharpness.json"), JSON.stringify({ sharpness: inOrderTaken }));

  step.measure({
    frames_total: shots.length,
    frames_usable: usable.length,
    sharpest_frame: usable[0].place + 1,
    median_sharpness_percent: Math.round(100 * median(sharpness)),
    drift_px: rounded(usable.reduce((most, frame) => Math.max(most, Math.hypot(frame.x - x, frame.y - y)), 0)),
  });
  const best = { source: sources[usable[0].place], rowOrder: clips[0].frame.row_order, longSidePx: PREVIEW_SIDE_PX };
  await writePreview(step.detailsFolder, await makeThumbnail(best, executor), { linear: true, subject: kind });
}

export const rankFrames = defineModule({
  name: "rank_frames",
  title: "Rank frames",
  summary: "Finds the planet, Moon or Sun in each frame of a video, and ranks the frames by sharpness.",
  version: 1,
  synonyms: ["ranking", "frame ranking"],
  position: 22,
  role: "rank",
  subjects: ["solar_system"],
  views: ["ranking"],
  inputs: [{ name: "frames", holds: "frames", type: "folder" }],
  outputs: [{ name: "ranked", holds: "frames", type: "folder", path: "processed/ranked" }],
  parameters,
  run,
});

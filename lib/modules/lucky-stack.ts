import { writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { z } from "zod";
import { NoxaraError } from "../errors";
import { writeFits } from "../formats/fits-writer";
import type { Rect, Size } from "../formats/image";
import { flipRows, readHeader } from "../formats/reader";
import { coveredCard } from "../frames/covered-area";
import { channelCount, readFrameSet } from "../frames/frame-set";
import { cardsToKeep } from "../frames/kept-cards";
import { openClips } from "../frames/lucky/clips";
import { chooseKeep, countKept } from "../frames/lucky/keep-share";
import { type LuckyStack, stackLuckily } from "../frames/lucky/lucky-stack";
import { readRanking } from "../frames/lucky/ranking";
import type { Candidate } from "../frames/lucky/stack-region";
import { historyCards } from "../frames/stack-cards";
import { planesOf } from "../imaging/planes";
import { wholeOf } from "../imaging/rect";
import { median, quantile, rounded } from "../imaging/statistics";
import { subjectCard } from "../imaging/subject-card";
import { move, reset } from "./cures";
import { handOver } from "./hand-over";
import { defineModule, type StepContext } from "./module";
import { autoNumberParameter, booleanParameter } from "./parameters";
import { warnIfBlank, writePreview } from "./preview";

const parameters = z.strictObject({
  keep: autoNumberParameter({
    label: "Frames kept",
    help: "The share of the frames that each point takes; fewer are sharper, and noisier.",
    synonyms: ["keep", "keep the best", "best", "sharpest", "best frames", "share of frames"],
    unit: "%",
    min: 1,
    max: 100,
  }),
  local_alignment: booleanParameter({
    label: "Local alignment",
    help: "Follows the air's distortion on a grid of points, and chooses the frames for each point.",
    synonyms: ["alignment points", "multi-point alignment"],
    default: true,
  }),
  point_spacing: autoNumberParameter({
    label: "Point spacing",
    help: "The distance between alignment points, to the nearest 8; closer ones need more detail and less noise.",
    unit: "px",
    integer: true,
    min: 8,
    max: 128,
  }),
});

/** A frame that is soft as a whole may be among the best at some point, but seldom from further down the ranking. */
const SPARE_SHARE = 0.2;
/** An edge counts as well covered if all but this share of the kept frames reach it. */
const MISSING_SHARE = 0.1;
const FEWEST_KEPT = 20;

/** The part of a surface that stayed in view. */
function wellCovered(kept: Candidate[], { width, height }: Size): Rect {
  const [[left, right], [top, bottom]] = (["x", "y"] as const).map((axis) =>
    [-1, 1].map((sign) =>
      Math.max(
        0,
        Math.ceil(
          2 +
            quantile(
              kept.map((frame) => sign * frame[axis]),
              1 - MISSING_SHARE,
            ),
        ),
      ),
    ),
  );
  const rect = { x: left, y: top, width: width - left - right, height: height - top - bottom };
  return Math.min(rect.width, rect.height) > 0 ? rect : wholeOf({ width, height });
}

function writePoints(
  folder: string,
  { image: { width, height }, points, spacingPx }: LuckyStack,
  isFlipped: boolean,
): Promise<void> {
  const samples = points.map(({ x, y, isMeasured }) => ({
    x,
    y: isFlipped ? height - y : y,
    size: 0.8 * (spacingPx ?? 0),
    used: isMeasured,
  }));
  return writeFile(join(folder, "samples.json"), JSON.stringify({ width, height, samples }));
}

async function run(step: StepContext<z.output<typeof parameters>>): Promise<void> {
  const { parameters: chosen, executor } = step;
  const [ranking, set] = [await readRanking(step.inputs.ranked), await readFrameSet(step.inputs.ranked)];
  const { clips, leftOut } = await openClips(set);
  for (const frame of [...set.left_out, ...leftOut]) step.leaveOut(frame);
  const sources = new Map(clips.map((clip) => [clip.file, clip.sources]));
  const { file, index, x, y, gain } = ranking.frames;
  const usable = file.flatMap((place, rank): Candidate[] => {
    const source = sources.get(place)?.[index[rank]];
    return source ? [{ source, x: x[rank], y: y[rank], gain: gain[rank] }] : [];
  });
  if (usable.length === 0) throw new NoxaraError("failed", `No frame is left to stack. ${leftOut[0]?.reason ?? ""}`);

  const keep = chosen.keep === "auto" ? step.decide(chooseKeep(ranking)) : chosen.keep;
  const kept = countKept(keep, usable.length);
  const { frame } = clips[0];
  const { sky, noise, peak, subject } = ranking;
  const candidates = usable.slice(0, kept + Math.min(kept, Math.ceil(SPARE_SHARE * usable.length)));
  const asked = chosen.point_spacing === "auto" ? "auto" : 8 * Math.round(chosen.point_spacing / 8);
  const job = { candidates, kept, channels: channelCount(frame), sky, noise, peak, executor };
  const stack = await stackLuckily(job, frame, chosen.local_alignment && kept > 1 ? asked : null, step);

  const { image, points, spacingPx } = stack;
  const isFlipped = frame.row_order === "BOTTOM-UP";
  if (isFlipped) for (const pixels of planesOf(image)) flipRows(pixels, image.width);
  const inView = wellCovered(usable.slice(0, kept), image);
  const covered = isFlipped ? { ...inView, y: image.height - inView.y - inView.height } : inView;
  const exposureSeconds = rounded(kept * (frame.exposure ?? 0), 6);
  const own = cardsToKeep((await readHeader(frame.source)).cards);
  // A video has no card for these, so they come from its name.
  const named = Object.entries({ OBJECT: frame.object, FILTER: frame.filter }).map(([keyword, value]) => ({
    keyword,
    value: value ?? null,
  }));
  writeFits(step.outputs.stacked, image, [
    ...own,
    ...named.filter(({ keyword, value }) => value && !own.some((card) => card.keyword === keyword)),
    { keyword: "IMAGETYP", value: "Master light" },
    { keyword: "STACKCNT", value: kept, comment: "Frames combined at each point" },
    { keyword: "LIVETIME", value: exposureSeconds, comment: "[s] Total exposure" },
    subjectCard(subject),
    coveredCard(subject === "disc" ? wholeOf(image) : covered),
    ...historyCards([
      ...set.history,
      `Noxara lucky_stack: ${basename(frame.source)} keep=${keep} point_spacing=${spacingPx ?? "none"}`,
    ]),
  ]);
  warnIfBlank(step, image);
  handOver(step.outputs.stacked, image);
  const measured = points.filter(({ isMeasured }) => isMeasured);
  step.measure({
    frames_used: kept,
    frames_total: ranking.frames_total,
    alignment_points: measured.length,
    local_shift_px: rounded(median(measured.map(({ shiftPx }) => shiftPx)) || 0, 2),
    filter: frame.filter,
    total_exposure_seconds: exposureSeconds,
    width_px: image.width,
    height_px: image.height,
  });
  await writePoints(step.detailsFolder, stack, isFlipped);
  await writePreview(step.detailsFolder, image, { linear: true, subject });
}

export const luckyStack = defineModule({
  name: "lucky_stack",
  title: "Lucky stack",
  summary: "Undoes the air's distortion on a grid of points, and blends the sharpest frames of each point.",
  version: 1,
  synonyms: ["lucky imaging", "planetary stack"],
  position: 28,
  role: "stack",
  subjects: ["solar_system"],
  views: ["ranking", "points"],
  example: "Keep the best 20%",
  cures: {
    disc_noise: [move(6, "keep", (present) => 2 * present)],
    softness: [
      reset(4, "local_alignment", "point_spacing"),
      // In a thin stack, the added noise would pass for detail.
      move(5, "keep", (present, { metrics }) =>
        Number(metrics.frames_used) >= 2 * FEWEST_KEPT ? present / 2 : present,
      ),
    ],
  },
  inputs: [{ name: "ranked", holds: "frames", type: "folder" }],
  outputs: [{ name: "stacked", holds: "image", type: "file", path: "processed/stacked.fits" }],
  parameters,
  demand: (_, input) => ({ output: { ...input, frames: 1 } }),
  run,
});

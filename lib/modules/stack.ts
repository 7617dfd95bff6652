import { rm } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import type { Decision } from "../decision";
import { NoxaraError } from "../errors";
import { fromCoarser } from "../formats/geometry/affine";
import { openPixels } from "../formats/reader";
import { combineToFile } from "../frames/combine";
import { chooseDropSize, drizzleToFile, suggestDrizzle } from "../frames/drizzle";
import { loadStills } from "../frames/frame-listing";
import { selectFrames } from "../frames/frame-selection";
import { channelCount, type FrameSet, writeFrameSet } from "../frames/frame-set";
import { writeHalfStacks } from "../frames/half-stacks";
import { measureFrames } from "../frames/measure";
import { type OpenFrame, openFrames } from "../frames/pixel-source";
import { historyCards, stackCards, totalExposure } from "../frames/stack-cards";
import { chooseNormalization, chooseWeighting, noiseOfMean, stackLayers } from "../frames/stack-layers";
import type { RejectionMethod } from "../imaging/rejection";
import { rounded, sum } from "../imaging/statistics";
import { writeFramePreview, writeRejectionMap } from "./frame-preview";
import { defineModule, type StepContext } from "./module";
import {
  autoNumberParameter,
  booleanParameter,
  choiceParameter,
  frameListParameter,
  numberParameter,
} from "./parameters";

const parameters = z.strictObject({
  method: choiceParameter({
    label: "Method",
    help: "How each pixel's values are combined, and how satellites and cosmic rays are rejected.",
    synonyms: ["rejection", "rejection method", "outlier rejection", "pixel rejection", "stacking method", "algorithm"],
    choices: {
      auto: [],
      mean: ["average", "no rejection"],
      median: [],
      sigma_clip: ["sigma clipping", "kappa sigma", "sigma rejection"],
      winsorized: ["winsorised", "winsorized sigma clipping", "winsorized sigma", "winsor"],
      percentile: ["percentile clipping"],
      linear_fit: ["linear fit clipping"],
      esd: ["gesd", "generalised esd", "generalized esd"],
    },
    default: "auto",
  }),
  sigma: numberParameter({
    label: "Rejection threshold",
    help: "Values further than this from the pixel's centre are rejected.",
    synonyms: ["kappa", "clip at", "clipping limit", "threshold", "sigma threshold", "clipping threshold"],
    raises: ["gentler", "looser", "more lenient", "reject less", "clip less"],
    lowers: ["stricter", "tighter", "more aggressive", "reject harder", "reject more", "clip harder"],
    unit: "σ",
    min: 1,
    max: 10,
    default: 3,
  }),
  iterations: numberParameter({
    label: "Iterations",
    help: "How many times sigma clipping or Winsorizing refines its estimate.",
    synonyms: ["passes", "passes of clipping", "clipping passes", "rounds", "iters"],
    integer: true,
    min: 1,
    max: 10,
    default: 2,
  }),
  percentile: numberParameter({
    label: "Percentile limit",
    help: "Percentile clipping rejects values that differ from the median by more than this share of it.",
    unit: "%",
    min: 1,
    max: 100,
    default: 30,
  }),
  normalization: choiceParameter({
    label: "Normalisation",
    help: "How each frame's sky level and brightness are matched to the reference.",
    synonyms: ["normalize", "normalise"],
    choices: { auto: [], none: [], additive: ["offset"], additive_scale: ["offset and scale"], local: [] },
    default: "auto",
  }),
  weighting: choiceParameter({
    label: "Weighting",
    help: "Gives better frames more say: by noise alone, or by noise and star size.",
    synonyms: ["weights", "weight"],
    choices: {
      auto: [],
      none: ["equal", "equal weights", "frames equally", "unweighted"],
      noise: [],
      quality: ["fwhm", "sharpness"],
    },
    default: "auto",
  }),
  remove_trails: booleanParameter({
    label: "Remove trails",
    help: "Also drops the faint edges of satellite trails, which show in a stack of up to 15 frames.",
    synonyms: ["satellite removal", "satellite trail removal"],
    default: true,
  }),
  drizzle: choiceParameter({
    label: "Drizzle",
    help: "Rebuilds the image from dithered pixels on a finer grid; colour mosaics are drizzled with no demosaic.",
    synonyms: ["drizzling", "bayer drizzle"],
    choices: { none: [], "1x": [], "2x": [], "3x": [] },
    default: "none",
  }),
  drop_size: autoNumberParameter({
    label: "Drop size",
    help: "The side of each drizzled pixel; smaller is sharper and noisier.",
    synonyms: ["pixfrac", "pixel fraction"],
    unit: "px",
    min: 0.3,
    max: 1,
  }),
  exclude: frameListParameter({ label: "Left out", help: "File names of frames to leave out." }),
  include: frameListParameter({
    label: "Taken back",
    help: "File names of frames to keep although they measure badly.",
  }),
});

type Step = StepContext<z.output<typeof parameters>>;

const FRAMES_FOR_REJECTION = 3;
const FRAMES_FOR_SPREAD = 6;
/** In a larger stack a trail's edges sink below the noise. */
const MOST_FRAMES_FOR_TRAILS = 15;
const DETECTION_SIGMA = 5;

/** Sigma clipping needs enough frames to estimate a spread; small stacks clip by percentile. */
export function chooseRejection(frames: number): Decision<RejectionMethod> {
  const decision = (value: RejectionMethod, reason: string): Decision<RejectionMethod> => {
    return { parameter: "method", value, reason, evidence: { frames } };
  };
  if (frames < FRAMES_FOR_REJECTION) {
    return decision(
      "mean",
      `With fewer than ${FRAMES_FOR_REJECTION} frames no outlier can be told from the rest, so nothing is rejected.`,
    );
  }
  if (frames < FRAMES_FOR_SPREAD) {
    return decision(
      "percentile",
      `${frames} frames are too few to measure each pixel's spread, so values far from the median are clipped by percentile.`,
    );
  }
  return decision(
    "winsorized",
    `${frames} frames are enough to measure each pixel's spread. Winsorized clipping then removes satellites and cosmic rays and costs almost no depth.`,
  );
}

/** Frames that skipped `register` have not been measured yet. */
async function openMeasured(
  step: Step,
  input: FrameSet,
): Promise<{ frames: OpenFrame[]; leftOut: FrameSet["left_out"] }> {
  const { readable, leftOut } = await openFrames(input.frames);
  if (input.reference) return { frames: readable, leftOut };
  const survey = await measureFrames(readable, DETECTION_SIGMA, step.executor, () =>
    step.progress(0, "Measuring the frames"),
  );
  return { frames: survey.measured, leftOut: [...leftOut, ...survey.leftOut] };
}

async function run(step: Step): Promise<void> {
  const { parameters: chosen, outputs } = step;
  const input = await loadStills(step.inputs.registered, "Stack");
  const opened = await openMeasured(step, input);
  const named = input.frames.find(({ source }) => source === input.reference);
  const reference = named ?? opened.frames[0]?.frame;
  const { kept, dropped } = selectFrames(opened.frames, reference, chosen, step);
  const leftOut = [...input.left_out, ...opened.leftOut, ...dropped];
  for (const { path, reason } of leftOut) step.leaveOut({ path, reason });
  if (kept.length === 0) throw new NoxaraError("failed", `No frame is left to stack. ${leftOut.at(-1)?.reason ?? ""}`);

  const frames = kept.map(({ frame }) => frame);
  const filters = [...new Set(frames.map(({ filter }) => filter))];
  if (filters.length > 1)
    step.warn(`The frames were taken through different filters (${filters.map((name) => name ?? "none").join(", ")}).`);
  const method = chosen.method === "auto" ? step.decide(chooseRejection(frames.length)) : chosen.method;
  const normalization =
    chosen.normalization === "auto" ? step.decide(chooseNormalization(frames)) : chosen.normalization;
  const weighting = chosen.weighting === "auto" ? step.decide(chooseWeighting(frames)) : chosen.weighting;
  const { layers, pedestals } = stackLayers(kept, reference, normalization, weighting);
  const { sigma, iterations } = chosen;
  const history = [
    ...input.history,
    `Noxara stack: ${frames.length} frames, method=${method} sigma=${sigma} normalization=${normalization} weighting=${weighting}`,
  ];

  const { width, height } = reference;
  const planes = channelCount(reference);
  const scale = Number.parseInt(chosen.drizzle, 10) || 0;
  const plainPath = scale ? join(step.detailsFolder, "undrizzled.fits") : outputs.stacked;
  const plainShare = scale ? 0.3 : 0.97;
  const rejection = { method, sigma, iterations, share: chosen.percentile / 100 };
  const ofHalf = { ...rejection, method: method === "mean" ? method : chooseRejection(frames.length >> 1).value };
  const halves = { layers, planes, rejection: ofHalf, pedestals, mapRejections: false };
  const cards = [
    // Drizzling leaves other noise than the halves would have.
    ...(scale ? [] : await writeHalfStacks(halves, { width, height }, step.detailsFolder, step.executor)),
    ...(await stackCards(frames, layers, reference, history, reference)),
  ];
  const isSmall = frames.length >= FRAMES_FOR_REJECTION && frames.length <= MOST_FRAMES_FOR_TRAILS;
  const removeTrails = chosen.remove_trails && isSmall && method !== "mean" && normalization === "local";
  const report = await combineToFile(
    {
      layers,
      planes,
      rejection,
      pedestals,
      mapRejections: true,
      removeTrails,
    },
    {
      path: plainPath,
      width,
      height,
      cards,
      rowOrder: "TOP-DOWN",
    },
    step.executor,
    (done) => step.progress(plainShare * done, `Stacking ${frames.length} frames`),
  );

  if (scale) {
    const dropSize = chosen.drop_size === "auto" ? step.decide(chooseDropSize(frames, scale)) : chosen.drop_size;
    await drizzleToFile(
      {
        layers,
        guide: await openPixels(plainPath),
        pedestals,
        scale,
        dropSize,
        sigma: method === "mean" ? null : sigma,
      },
      outputs.stacked,
      [...cards, ...historyCards([`Noxara stack: drizzle=${chosen.drizzle} drop_size=${dropSize}`])],
      step.executor,
      (done) => step.progress(plainShare + (0.97 - plainShare) * done, "Drizzling"),
    );
    await rm(plainPath);
    step.moved?.({ port: "registered", toInput: fromCoarser(1 / scale) });
  } else {
    const suggestion = suggestDrizzle(frames);
    if (suggestion) step.decide(suggestion);
  }

  const middle = planes >> 1;
  step.measure({
    frames_used: frames.length,
    filter: filters.length === 1 ? filters[0] : null,
    total_exposure_seconds: totalExposure(frames),
    rejected_percent: rounded(100 * report.rejectedShare),
    expected_noise_gain: rounded((reference.measurements?.noise[middle] ?? 0) / noiseOfMean(layers, middle) || 1),
    width_px: width * (scale || 1),
    height_px: height * (scale || 1),
  });
  const meanWeight = sum(layers.map(({ weight }) => weight)) / layers.length;
  const weighted = frames.map((frame, index) => ({ ...frame, weight: rounded(layers[index].weight / meanWeight) }));
  await Promise.all([
    writeFramePreview(step, { layout: await openPixels(outputs.stacked), bayer: null }, "TOP-DOWN"),
    writeFrameSet(step.detailsFolder, { ...input, history, frames: weighted, left_out: leftOut }),
    writeRejectionMap(step.detailsFolder, report),
  ]);
}

export const stack = defineModule({
  name: "stack",
  title: "Stack",
  summary: "Combines the frames into one deep image, rejecting what appears in only a few.",
  version: 2,
  synonyms: ["stacking", "integrate", "integration"],
  position: 30,
  role: "stack",
  subjects: ["deep_sky"],
  example: "Stack with sigma clipping",
  inputs: [{ name: "registered", holds: "frames", type: "folder" }],
  outputs: [{ name: "stacked", holds: "image", type: "file", path: "processed/stacked.fits" }],
  parameters,
  demand({ drizzle }, { pixels, channels, aspect }) {
    const scale = Number.parseInt(drizzle, 10) || 0;
    const output = { pixels: pixels * (scale || 1) ** 2, channels, frames: 1, aspect };
    return { output, diskBytes: 4 * channels * pixels * (1 + scale ** 2) };
  },
  run,
});

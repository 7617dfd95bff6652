import { NoxaraError } from "../errors";
import { chain, fromCoarser, UNMOVED } from "../formats/geometry/affine";
import { openPixels } from "../formats/reader";
import { chooseDropSize, suggestDrizzle } from "../frames/drizzle";
import { loadStills } from "../frames/frame-listing";
import { selectFrames } from "../frames/frame-selection";
import { type FrameSet, writeFrameSet } from "../frames/frame-set";
import { groupBy } from "../frames/grouping";
import { measureFrames } from "../frames/measure";
import { type OpenFrame, openFrames } from "../frames/pixel-source";
import { totalExposure } from "../frames/stack-cards";
import { chooseNormalization, chooseWeighting } from "../frames/stack-layers";
import { rounded } from "../imaging/statistics";
import { writeFramePreview, writeRejectionMap } from "./frame-preview";
import { defineModule } from "./module";
import { withoutDefaults } from "./parameters";
import { chooseRejection } from "./stacking/integrate";
import { stackMosaic } from "./stacking/mosaic";
import { stackOneField } from "./stacking/one-field";
import { parameters, type Step } from "./stacking/parameters";

export { chooseRejection };

const DETECTION_SIGMA = 5;
/** These are in a step's key only when they are set, so that what was stacked without them is not outdated. */
const LATER_PARAMETERS = ["extent", "comet", "comet_marks"];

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
  // A mosaic's pixels are only as deep as its panels.
  const panels = groupBy(frames, ({ panel }) => panel ?? 0).sort((a, b) => a.length - b.length);
  const [fewest] = panels;
  const rejections = chosen.method === "auto" ? panels.map(({ length }) => chooseRejection(length)) : [];
  for (const [{ reason, ...decision }] of groupBy(rejections, ({ value }) => value))
    step.decide({ ...decision, reason: input.mosaic ? `Each panel is stacked by itself. ${reason}` : reason });
  const normalization =
    chosen.normalization === "auto" ? step.decide(chooseNormalization(frames)) : chosen.normalization;
  const weighting = chosen.weighting === "auto" ? step.decide(chooseWeighting(frames)) : chosen.weighting;
  const scale = Number.parseInt(chosen.drizzle, 10) || 0;
  const { drop_size } = chosen;
  const dropSize = scale && (drop_size === "auto" ? step.decide(chooseDropSize(fewest, scale)) : drop_size);
  const methods = chosen.method === "auto" ? [...new Set(rejections.map(({ value }) => value))] : [chosen.method];
  const history = [
    ...input.history,
    `Noxara stack: ${frames.length} frames, method=${methods.join(",")} sigma=${chosen.sigma} normalization=${normalization} weighting=${weighting}`,
    ...(input.mosaic ? [`Noxara stack: mosaic of ${panels.length} panels, drizzle=${chosen.drizzle}`] : []),
  ];
  const job = { input, kept, reference, normalization, weighting, scale, dropSize, history };
  const { size, toReference, report, weights, noiseGain } = await (input.mosaic
    ? stackMosaic(step, job, input.mosaic)
    : stackOneField(step, job));

  const zoom = scale || 1;
  if (scale || toReference)
    step.moved?.({ port: "registered", toInput: chain(fromCoarser(1 / zoom), toReference ?? UNMOVED) });
  const suggestion = scale ? undefined : suggestDrizzle(fewest);
  if (suggestion) step.decide(suggestion);
  step.measure({
    frames_used: frames.length,
    filter: filters.length === 1 ? filters[0] : null,
    total_exposure_seconds: totalExposure(frames),
    rejected_percent: rounded(100 * report.rejectedShare),
    expected_noise_gain: rounded(noiseGain),
    width_px: size.width * zoom,
    height_px: size.height * zoom,
  });
  const weighted = frames.map((frame, index) => ({ ...frame, weight: rounded(weights[index]) }));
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
  views: ["comet"],
  example: "Stack with sigma clipping",
  inputs: [{ name: "registered", holds: "frames", type: "folder" }],
  outputs: [{ name: "stacked", holds: "image", type: "file", path: "processed/stacked.fits" }],
  parameters,
  identity: (given) =>
    withoutDefaults(
      parameters,
      given,
      Object.keys(given).filter((name) => !LATER_PARAMETERS.includes(name)),
    ),
  demand({ drizzle }, { pixels, channels, aspect }) {
    const scale = Number.parseInt(drizzle, 10) || 0;
    const output = { pixels: pixels * (scale || 1) ** 2, channels, frames: 1, aspect };
    return { output, diskBytes: 4 * channels * pixels * (1 + scale ** 2) };
  },
  run,
});

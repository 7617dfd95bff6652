import { basename } from "node:path";
import { z } from "zod";
import type { Decision, LeftOut } from "../decision";
import { NoxaraError } from "../errors";
import { type AlignedSet, alignTo, alignToBest, explainReference, FEWEST_STARS } from "../frames/align";
import { intoStoredRows } from "../frames/align-task";
import { noticeMover } from "../frames/comet/notice";
import { TOO_FEW_STARS, withFaintStars } from "../frames/faint-stars";
import { writeFrames } from "../frames/frame-export";
import { loadStills } from "../frames/frame-listing";
import { type FrameSet, type LazyFrame, type Mosaic, shownFrameOf, writeFrameSet } from "../frames/frame-set";
import { type MeasuredFrame, measureFrames } from "../frames/measure";
import { openFrames } from "../frames/pixel-source";
import { readWorkCache, writeWorkCache } from "../frames/work-cache";
import { wholeOf } from "../imaging/rect";
import { median, rounded } from "../imaging/statistics";
import { type Affine, affineOver } from "../imaging/transform";
import { weightsHash } from "../learned/weights";
import { within } from "../recorder";
import { alignAsMosaic } from "./aligning/mosaic";
import { writeFramePreview } from "./frame-preview";
import { bytesOf, defineModule, type StepContext } from "./module";
import { booleanParameter, choiceParameter, numberParameter, textParameter, withoutDefaults } from "./parameters";

const parameters = z.strictObject({
  reference: textParameter({
    label: "Reference frame",
    help: "The file name of the frame that the others are aligned to, or auto for the best one.",
    synonyms: ["reference"],
    namesFrame: true,
    default: "auto",
  }),
  model: choiceParameter({
    label: "Alignment model",
    help: "How much a frame may be reshaped to fit the reference.",
    synonyms: ["transform", "transformation"],
    choices: { auto: [], similarity: ["rigid"], affine: [], distortion: ["polynomial"] },
    default: "auto",
  }),
  mosaic: choiceParameter({
    label: "Mosaic",
    help: "Sorts frames that point at different parts of the sky into panels, which Stack joins.",
    synonyms: ["mosaic mode", "panels"],
    choices: { auto: [], always: [], none: [] },
    default: "auto",
  }),
  detection_sigma: numberParameter({
    label: "Star threshold",
    help: "A star must stand this far above the noise to be used.",
    synonyms: ["detection threshold", "star detection"],
    unit: "σ",
    min: 3,
    max: 50,
    default: 5,
  }),
  write_frames: booleanParameter({
    label: "Write aligned frames",
    help: "Also saves each aligned light as a FITS file for other programs.",
    synonyms: ["save aligned frames", "save registered frames", "keep aligned frames", "write registered frames"],
    default: false,
  }),
});

type Step = StepContext<z.output<typeof parameters>>;

/** These weights stay out of the key, so that what was stacked before there was a detector is not outdated. */
const FIRST_DETECTOR = "46050b981e81";

const MODEL_WORDS = {
  similarity: "a shift, a rotation and a scale",
  affine: "an affine map, which also allows a skew",
  distortion: "a polynomial that follows lens distortion",
};

/** One field is one panel. */
async function align(step: Step, frames: MeasuredFrame[]): Promise<{ panels: AlignedSet[]; mosaic?: Mosaic }> {
  const { reference, model } = step.parameters;
  const named = frames.find(({ frame }) => basename(frame.source) === reference);
  if (!named && reference !== "auto") {
    throw new NoxaraError(
      "invalid",
      `The reference "${reference}" is not among the frames. Name one of them, or use auto.`,
    );
  }
  const asMosaic = await alignAsMosaic(step, frames, named);
  if (asMosaic) return asMosaic;
  const aligned = await (named
    ? alignTo(named, frames, model, step.executor)
    : alignToBest(frames, model, step.executor));
  if (!aligned?.placements.has(aligned.reference)) {
    const subject = named ? `${reference} has too few stars` : "No frame has enough stars";
    const most = Math.max(0, ...(named ? [named] : frames).map(({ stars }) => stars.length));
    throw new NoxaraError(
      "failed",
      `${subject} to align on (${most} found). Lower the star threshold, or remove this step to stack the frames unaligned.`,
    );
  }
  if (!named) step.decide(explainReference(aligned, frames));
  return { panels: [aligned] };
}

function whyUnaligned({ frame, stars }: MeasuredFrame, others: string): LeftOut {
  const cause =
    stars.length < FEWEST_STARS
      ? `shows ${stars.length === 0 ? "no stars" : `only ${stars.length} of the ${FEWEST_STARS} stars needed`}, perhaps through cloud`
      : `has ${stars.length} stars that do not match those of ${others}`;
  return {
    path: frame.source,
    reason: `${basename(frame.source)} ${cause}, so it could not be aligned and was left out.`,
  };
}

function typical(frames: LazyFrame[], pick: (frame: LazyFrame) => number | null | undefined): number {
  return rounded(median(frames.map((frame) => pick(frame) ?? Number.NaN)) || 0);
}

function explainModel(frames: LazyFrame[]): Decision<string> {
  const counts = Object.entries(MODEL_WORDS).map(([model, words]) => {
    return { model, words, count: frames.filter(({ alignment }) => alignment?.model === model).length };
  });
  const [{ model, words, count }] = counts.toSorted((a, b) => b.count - a.count);
  const errorPx = typical(frames, ({ alignment }) => alignment?.error_px);
  return {
    parameter: "model",
    value: model,
    reason: `Each frame gets the simplest model that its stars call for. For ${count} of ${frames.length} that is ${words}. Matched stars typically lie ${errorPx} px apart.`,
    evidence: {
      ...Object.fromEntries(counts.map((entry) => [`${entry.model}_frames`, entry.count])),
      median_error_px: errorPx,
    },
  };
}

function explainDetector(helped: MeasuredFrame[]): Decision<string> {
  const stars = Math.round(median(helped.map((entry) => entry.stars.length)));
  return {
    parameter: "star_detector",
    value: "learned",
    reason: `The usual search found fewer than ${TOO_FEW_STARS} stars in ${helped.length} of the frames, so a neural network searched those again. They typically have ${stars} stars now.`,
    evidence: { frames: helped.length, median_stars: stars, weights: weightsHash("detector") },
  };
}

/** Where the reference's pixels lie in the frame that stands for the step before, if that one could be aligned. */
function placeOfShown(input: FrameSet, aligned: LazyFrame[], reference: LazyFrame): Affine | undefined {
  const frame = aligned.find(({ source }) => source === shownFrameOf(input)?.source);
  // Turning the rows over again makes them upright, as they are shown.
  const upright = frame?.transform && intoStoredRows(frame.transform, frame.row_order, frame.height);
  return upright && affineOver(upright, wholeOf(reference));
}

async function run(step: Step): Promise<void> {
  const { executor, parameters: chosen } = step;
  const input = await loadStills(step.inputs.calibrated, "Register");
  const opened = await openFrames(input.frames);
  const measuredAt = chosen.write_frames ? 0.2 : 0.85;
  const {
    measured: searched,
    leftOut: unreadable,
    surveys,
  } = await measureFrames(
    opened.readable,
    chosen.detection_sigma,
    executor,
    (done) => step.progress(measuredAt * done, "Measuring the stars"),
    readWorkCache(step.previous?.registered),
  );
  writeWorkCache(step.outputs.registered, surveys);
  step.progress(measuredAt, "Matching the stars");
  const measured = await withFaintStars(searched, executor);
  const { panels, mosaic } = await align(step, measured);
  const [{ reference }] = panels;
  const placements = new Map(
    panels.flatMap((each, panel) =>
      [...each.placements].map(([entry, placement]) => [entry, { ...placement, ...(mosaic && { panel }) }]),
    ),
  );
  const helped = measured.filter((entry, index) => entry !== searched[index] && placements.has(entry));
  if (helped.length > 0) step.decide(explainDetector(helped));

  const frames = measured.flatMap((entry): LazyFrame[] =>
    placements.has(entry) ? [{ ...entry.frame, ...placements.get(entry) }] : [],
  );
  const unaligned = measured
    .filter((entry) => !placements.has(entry))
    .map((entry) => ({
      ...whyUnaligned(entry, mosaic ? "any panel" : basename(reference.frame.source)),
      date: entry.frame.date,
      measurements: entry.measurements,
    }));
  const leftOut = [...opened.leftOut, ...unreadable, ...unaligned];
  for (const { path, reason } of leftOut) step.leaveOut({ path, reason });
  if (2 * frames.length < measured.length) {
    step.warn(
      `Only ${frames.length} of ${measured.length} frames could be aligned. Check that they all show one target.`,
    );
  }
  if (chosen.model === "auto") step.decide(explainModel(frames));
  step.measure({
    frames_aligned: frames.length,
    median_star_count: Math.round(typical(frames, ({ measurements }) => measurements?.star_count)),
    median_fwhm_px: typical(frames, ({ measurements }) => measurements?.fwhm_px),
    median_roundness: typical(frames, ({ measurements }) => measurements?.roundness),
    median_error_px: typical(frames, ({ alignment }) => alignment?.error_px),
    largest_shift_px: rounded(frames.reduce((most, { alignment }) => Math.max(most, alignment?.shift_px ?? 0), 0)),
  });

  step.moved?.({
    port: "calibrated",
    toInput: placeOfShown(
      input,
      frames.filter(({ panel }) => !panel),
      reference.frame,
    ),
  });

  const history = [
    ...input.history,
    `Noxara register: ${frames.length} frames onto ${mosaic ? `${panels.length} panels` : basename(reference.frame.source)}, Lanczos-3`,
    ...(helped.length > 0 ? [`Noxara learned model: detector, weights ${weightsHash("detector")}`] : []),
  ];
  const set = {
    ...input,
    reference: reference.frame.source,
    mosaic,
    mover: mosaic ? undefined : await noticeMover(panels[0], frames),
    history,
    frames,
    left_out: [...input.left_out, ...leftOut],
  };
  await Promise.all([
    writeFrameSet(step.outputs.registered, set),
    writeFramePreview(step, reference.source, reference.frame.row_order, reference.stars),
  ]);
  if (chosen.write_frames) await writeFrames(set, step.outputs.registered, executor, within(step, measuredAt, 1));
}

export const register = defineModule({
  name: "register",
  title: "Register",
  summary: "Measures the stars in each frame and works out how to lay it over the best one.",
  version: 2,
  synonyms: ["registration", "align", "alignment", "star alignment"],
  position: 20,
  role: "align",
  subjects: ["deep_sky"],
  inputs: [{ name: "calibrated", holds: "frames", type: "folder" }],
  outputs: [{ name: "registered", holds: "frames", type: "folder", path: "processed/registered" }],
  parameters,
  identity(all) {
    const given = withoutDefaults(parameters, all, ["reference", "model", "detection_sigma", "write_frames"]);
    return weightsHash("detector") === FIRST_DETECTOR ? given : [given, weightsHash("detector")];
  },
  demand: ({ write_frames }, input) => ({ diskBytes: write_frames ? input.frames * bytesOf(input) : 0 }),
  run,
});

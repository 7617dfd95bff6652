import { basename } from "node:path";
import { z } from "zod";
import { NoxaraError } from "../errors";
import { calibrateLights } from "../frames/calibrate-lights";
import type { FrameInfo } from "../frames/frame";
import { writeFrames } from "../frames/frame-export";
import { listFrames } from "../frames/frame-listing";
import { writeFrameSet } from "../frames/frame-set";
import { exposuresIn, isLucky } from "../frames/grouping";
import { openFrames } from "../frames/pixel-source";
import { within } from "../recorder";
import { writeFramePreview } from "./frame-preview";
import { bytesOf, defineModule, type StepContext } from "./module";
import { booleanParameter, choiceParameter, numberParameter } from "./parameters";

const MASTER_METHODS = { auto: [], median: [], clipped_mean: ["clipped mean", "mean", "average"] };

function masterMethod(kind: string): z.ZodDefault<z.ZodType<keyof typeof MASTER_METHODS>> {
  return choiceParameter({
    label: `Master ${kind} method`,
    help: `How the ${kind} frames are combined into one.`,
    synonyms: [`master ${kind}`, `${kind} method`, kind === "bias" ? "bias" : `${kind}s`],
    choices: MASTER_METHODS,
    default: "auto",
  });
}

const parameters = z.strictObject({
  master_dark_method: masterMethod("dark"),
  master_flat_method: masterMethod("flat"),
  master_bias_method: masterMethod("bias"),
  sigma_clip: numberParameter({
    label: "Master clipping",
    help: "A clipped mean drops values further than this from the median.",
    synonyms: ["master sigma"],
    unit: "σ",
    min: 1,
    max: 10,
    default: 3,
  }),
  repair_defects: booleanParameter({
    label: "Repair hot and cold pixels",
    help: "Replaces faulty pixels with the median of their neighbours.",
    synonyms: ["cosmetic correction", "hot pixel removal", "hot pixel repair", "hot pixels"],
    default: true,
  }),
  defect_sigma: numberParameter({
    label: "Defect threshold",
    help: "A pixel is faulty when it differs from its neighbours by more than this.",
    synonyms: ["hot pixel threshold"],
    unit: "σ",
    min: 3,
    max: 50,
    default: 6,
  }),
  bayer_pattern: choiceParameter({
    label: "Bayer pattern",
    help: "The colours of the first two pixels in each of the first two stored rows; none treats the frames as mono.",
    synonyms: ["bayer", "cfa", "bayer matrix"],
    choices: { auto: [], RGGB: [], BGGR: [], GRBG: [], GBRG: [], none: [] },
    default: "auto",
  }),
  demosaic: choiceParameter({
    label: "Demosaic",
    help: "Malvar's linear filters are quick and suit a dithered stack; RCD follows sharp edges better in few frames.",
    synonyms: ["debayer", "demosaicing", "debayering"],
    choices: { malvar: [], rcd: ["ratio corrected"] },
    default: "malvar",
  }),
  write_frames: booleanParameter({
    label: "Write calibrated frames",
    help: "Also saves each calibrated light as a FITS file for other programs.",
    synonyms: ["save calibrated frames", "keep calibrated frames", "keep calibrated frames on disk"],
    default: false,
  }),
});

async function run(step: StepContext<z.output<typeof parameters>>): Promise<void> {
  const { inputs, outputs, executor, parameters: chosen } = step;
  step.progress(0, "Reading the headers");
  const lights = await listFrames(inputs.lights);
  if (lights.files.length === 0) {
    const cause = lights.skipped[0]?.reason ?? "Put the light frames there, or connect another folder.";
    throw new NoxaraError("invalid", `The folder "${basename(inputs.lights)}" holds no readable lights. ${cause}`);
  }
  async function framesOf(port: string, type: FrameInfo["type"]): Promise<FrameInfo[]> {
    if (!inputs[port]) return [];
    const { files, skipped } = await listFrames(inputs[port]);
    for (const { reason } of skipped) step.warn(reason);
    // The input says what a frame is, since the user may have corrected its header's type.
    return files.map((file) => ({ ...file, type }));
  }
  const [darks, flats, bias, darkflats] = await Promise.all([
    framesOf("darks", "DARK"),
    framesOf("flats", "FLAT"),
    framesOf("bias", "BIAS"),
    framesOf("darkflats", "DARKFLAT"),
  ]);

  const settings = {
    folder: outputs.calibrated,
    previousFolder: step.previous?.calibrated,
    methods: { dark: chosen.master_dark_method, flat: chosen.master_flat_method, bias: chosen.master_bias_method },
    sigma: chosen.sigma_clip,
    defectSigma: chosen.repair_defects ? chosen.defect_sigma : null,
    bayer: chosen.bayer_pattern,
    demosaic: chosen.demosaic,
  };
  const mastersEnd = chosen.write_frames ? 0.3 : 0.95;
  const set = await calibrateLights(
    lights,
    { darks, flats, bias, darkflats },
    settings,
    executor,
    within(step, 0, mastersEnd),
  );
  for (const frame of set.left_out) step.leaveOut(frame);
  if (set.frames.length === 0) throw new NoxaraError("failed", `No light could be used. ${set.left_out[0]?.reason}`);
  step.measure({ lights: exposuresIn(set.frames) });

  const { readable: shown } = await openFrames([set.frames[set.frames.length >> 1]]);
  const subject = lights.files.some(isLucky) ? "either" : undefined;
  await Promise.all([
    writeFrameSet(outputs.calibrated, set),
    ...shown.map(({ source, frame }) => writeFramePreview(step, source, frame.row_order, [], subject)),
  ]);
  if (chosen.write_frames) await writeFrames(set, outputs.calibrated, executor, within(step, mastersEnd, 1));
}

export const calibrate = defineModule({
  name: "calibrate",
  title: "Calibrate",
  summary: "Removes the camera's own signal, vignetting, dust and faulty pixels from each light.",
  version: 2,
  synonyms: ["calibration", "preprocess", "preprocessing"],
  position: 10,
  role: "calibrate",
  inputs: [
    { name: "lights", holds: "raw", type: "folder" },
    { name: "darks", holds: "raw", type: "folder", optional: true },
    { name: "flats", holds: "raw", type: "folder", optional: true },
    { name: "bias", holds: "raw", type: "folder", optional: true },
    { name: "darkflats", holds: "raw", type: "folder", optional: true },
  ],
  outputs: [{ name: "calibrated", holds: "frames", type: "folder", path: "processed/calibrated" }],
  parameters,
  demand({ write_frames }, input, all = []) {
    const masterBytes = 4 * input.pixels * (all.length - 1);
    return { diskBytes: Math.max(0, masterBytes) + (write_frames ? input.frames * bytesOf(input) : 0) };
  },
  run,
});

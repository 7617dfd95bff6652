import { z } from "zod";
import { defineModule } from "./module";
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
  write_frames: booleanParameter({
    label: "Write calibrated frames",
    help: "Also saves each calibrated light as a FITS file for other programs.",
    synonyms: ["save calibrated frames"],
    default: false,
  }),
});

export const calibrate = defineModule({
  name: "calibrate",
  title: "Calibrate",
  summary: "Removes the camera's own signal, vignetting, dust and faulty pixels from each light.",
  version: 1,
  synonyms: ["calibration", "preprocess", "preprocessing"],
  position: 10,
  inputs: [
    { name: "lights", holds: "raw", type: "folder" },
    { name: "darks", holds: "raw", type: "folder", optional: true },
    { name: "flats", holds: "raw", type: "folder", optional: true },
    { name: "bias", holds: "raw", type: "folder", optional: true },
    { name: "darkflats", holds: "raw", type: "folder", optional: true },
  ],
  outputs: [{ name: "calibrated", holds: "frames", type: "folder", path: "processed/calibrated" }],
  parameters,
  async run() {},
});

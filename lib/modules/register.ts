import { z } from "zod";
import { defineModule } from "./module";
import { booleanParameter, choiceParameter, numberParameter, textParameter } from "./parameters";

const parameters = z.strictObject({
  reference: textParameter({
    label: "Reference frame",
    help: "The file name of the frame that the others are aligned to, or auto for the best one.",
    synonyms: ["reference"],
    default: "auto",
  }),
  model: choiceParameter({
    label: "Alignment model",
    help: "How much a frame may be reshaped to fit the reference.",
    synonyms: ["transform", "transformation"],
    choices: { auto: [], similarity: ["rigid"], affine: [], distortion: ["polynomial"] },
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
    synonyms: ["save aligned frames", "save registered frames"],
    default: false,
  }),
});

export const register = defineModule({
  name: "register",
  title: "Register",
  summary: "Measures the stars in each frame and works out how to lay it over the best one.",
  version: 1,
  synonyms: ["registration", "align", "alignment", "star alignment"],
  position: 20,
  inputs: [{ name: "calibrated", holds: "frames", type: "folder" }],
  outputs: [{ name: "registered", holds: "frames", type: "folder", path: "processed/registered" }],
  parameters,
  async run() {},
});

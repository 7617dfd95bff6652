import { z } from "zod";
import { defineModule } from "./module";
import { choiceParameter, frameListParameter, numberParameter } from "./parameters";

const parameters = z.strictObject({
  method: choiceParameter({
    label: "Method",
    help: "How each pixel's values are combined, and how satellites and cosmic rays are rejected.",
    synonyms: ["rejection", "rejection method", "stacking method", "algorithm"],
    choices: {
      auto: [],
      mean: ["average", "no rejection"],
      median: [],
      sigma_clip: ["sigma clipping", "kappa sigma", "sigma rejection"],
      winsorized: ["winsorised", "winsorized sigma clipping", "winsorized sigma", "winsor"],
      percentile: ["percentile clipping"],
    },
    default: "auto",
  }),
  sigma: numberParameter({
    label: "Rejection threshold",
    help: "Values further than this from the pixel's centre are rejected.",
    synonyms: ["kappa", "threshold"],
    raises: ["gentler", "looser", "more lenient"],
    lowers: ["stricter", "tighter", "more aggressive"],
    unit: "σ",
    min: 1,
    max: 10,
    default: 3,
  }),
  iterations: numberParameter({
    label: "Iterations",
    help: "How many times sigma clipping or Winsorizing refines its estimate.",
    synonyms: ["passes", "rounds"],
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
    choices: { auto: [], none: ["equal"], noise: [], quality: ["fwhm", "sharpness"] },
    default: "auto",
  }),
  exclude: frameListParameter({ label: "Left out", help: "File names of frames to leave out." }),
  include: frameListParameter({
    label: "Taken back",
    help: "File names of frames to keep although they measure badly.",
  }),
});

export const stack = defineModule({
  name: "stack",
  title: "Stack",
  summary: "Combines the frames into one deep image, rejecting what appears in only a few.",
  version: 1,
  synonyms: ["stacking", "integrate", "integration"],
  position: 30,
  inputs: [{ name: "registered", holds: "frames", type: "folder" }],
  outputs: [{ name: "stacked", holds: "image", type: "file", path: "processed/stacked.fits" }],
  parameters,
  async run() {},
});

import { z } from "zod";
import { parseMarks } from "../../frames/comet/schema";
import type { StepContext } from "../module";
import {
  autoNumberParameter,
  booleanParameter,
  choiceParameter,
  frameListParameter,
  numberParameter,
  textParameter,
} from "../parameters";

export const parameters = z.strictObject({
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
  extent: choiceParameter({
    label: "Extent",
    help: "Keeps the reference frame's field, or all that any frame covers, as a mosaic always does.",
    choices: { field: [], union: ["whole area", "maximum framing"] },
    default: "field",
  }),
  comet: choiceParameter({
    label: "Comet",
    help: "Stacks a moving comet or asteroid apart from the stars, so that both are sharp.",
    synonyms: ["comet stacking", "comet mode", "moving object"],
    choices: { auto: [], always: [], none: [] },
    default: "auto",
  }),
  comet_marks: textParameter({
    label: "Comet marks",
    help: "The comet's place in two aligned frames, as in “a.fit 512 300; b.fit 640 310”, for when it is not found.",
    namesFrame: true,
    parse: parseMarks,
    default: "",
  }),
  exclude: frameListParameter({ label: "Left out", help: "File names of frames to leave out." }),
  include: frameListParameter({
    label: "Taken back",
    help: "File names of frames to keep although they measure badly.",
  }),
});

export type Step = StepContext<z.output<typeof parameters>>;

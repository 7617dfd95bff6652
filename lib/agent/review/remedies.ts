// For each fault, the changes that may mend it, likeliest first.
import { DEFAULT_BACKGROUND } from "../../imaging/midtone";
import type { PictureQuality } from "../../imaging/picture-quality";
import { rounded } from "../../imaging/statistics";
import { describeModule } from "../../modules/module";
import { findModule } from "../../modules/registry";
import type { Step } from "../../workflow/schema";
import { presentNumber, withinRange } from "../builtin/amounts";
import type { Proposal } from "./change";
import { type Measure, shortfall } from "./targets";

/** `chain` is the steps that lead to the picture. Gives nothing where the remedy does not apply. */
type Remedy = (chain: Step[], quality: PictureQuality) => Proposal | undefined;

function activeStep(chain: Step[], module: string): Step | undefined {
  return chain.findLast((step) => step.module === module && !step.disabled);
}

function use(module: string): Remedy {
  return (chain) => {
    if (activeStep(chain, module)) return undefined;
    return { module, step_id: chain.findLast((step) => step.module === module)?.id, parameters: {}, disabled: false };
  };
}

function set(module: string, name: string, value: string | boolean): Remedy {
  return (chain) => {
    const step = activeStep(chain, module);
    const present = step?.decisions?.find(({ parameter }) => parameter === name)?.value ?? step?.parameters[name];
    return step && present !== value ? { module, step_id: step.id, parameters: { [name]: value } } : undefined;
  };
}

/** Hands what was set by hand back to the module. */
function reset(module: string, ...names: string[]): Remedy {
  return (chain) => {
    const step = activeStep(chain, module);
    const given = names.filter((name) => (step?.parameters[name] ?? "auto") !== "auto");
    const parameters = Object.fromEntries(given.map((name) => [name, null]));
    return step && given.length > 0 ? { module, step_id: step.id, parameters } : undefined;
  };
}

function move(module: string, name: string, next: (present: number, quality: PictureQuality) => number): Remedy {
  return (chain, quality) => {
    const [step, found] = [activeStep(chain, module), findModule(module)];
    const parameter = found && describeModule(found).parameters.find((each) => each.name === name);
    const present = parameter && presentNumber(parameter, step);
    if (!step || !parameter || present === undefined) return undefined;
    const value = withinRange(parameter, rounded(next(present, quality), 2));
    return value === present ? undefined : { module, step_id: step.id, parameters: { [name]: value } };
  };
}

function halve(module: string, name: string): Remedy {
  return move(module, name, (present) => present / 2);
}

/** A sky that was asked for within the target has been moved by a later step, which is made up for. */
function skyFor(present: number, { sky_level: sky }: PictureQuality): number {
  return shortfall("sky_level", present) > 0
    ? DEFAULT_BACKGROUND
    : (present * DEFAULT_BACKGROUND) / Math.max(sky, 0.01);
}

const lowerBlackPoint = move("stretch", "shadows", (present) => Math.min(-3, 1.5 * present));

export const REMEDIES: Record<Measure, Remedy[]> = {
  sky_level: [use("stretch"), move("stretch", "background", skyFor), reset("curves", "contrast")],
  gradient: [
    use("background"),
    reset("background", "method", "degree", "smoothing"),
    reset("stretch", "shadows"),
    set("background", "method", "spline"),
    use("crop"),
    halve("background", "smoothing"),
  ],
  black_percent: [reset("stretch", "shadows"), use("crop"), lowerBlackPoint, halve("curves", "contrast")],
  cast: [
    use("color_calibrate"),
    reset("color_calibrate", "red_gain", "blue_gain"),
    reset("saturation", "amount"),
    set("stretch", "linked", false),
    move("saturation", "amount", (present) => Math.min(present, 1)),
  ],
  star_green: [use("color_calibrate"), reset("color_calibrate", "red_gain", "blue_gain"), use("remove_green")],
  ringing: [halve("deconvolve", "amount"), halve("local_contrast", "amount"), halve("reduce_stars", "amount")],
  white_percent: [
    halve("curves", "contrast"),
    set("stretch", "method", "hyperbolic"),
    halve("local_contrast", "amount"),
  ],
  // A lower black point would measure as less noise, but only by dulling the subject as much.
  noise: [
    use("denoise"),
    reset("stretch", "shadows"),
    move("denoise", "amount", (present) => Math.max(0.6, present + 0.2)),
  ],
  star_fwhm_px: [use("deconvolve"), use("reduce_stars")],
};

/** For a fault that no remedy is left for: what only the user can know or do. */
export const QUESTIONS: Record<Measure, string> = {
  sky_level: "Is the sky as bright as you want it?",
  gradient: "Does a nebula or the Milky Way reach the edge? Then the uneven rim is real. If not, new flats may help.",
  black_percent: "Are there black edges to crop, or do you want the shadows this deep?",
  cast: "Does a nebula fill the frame? Then its colour is real, and no cast.",
  star_green: "Is this a narrowband picture? Then its stars have no natural colour.",
  ringing: "Are the dark rings a fair price for the sharpness?",
  white_percent: "Were the bright parts burnt out in the frames? Only shorter exposures bring them back.",
  noise: "Can you add more frames, or would a smaller picture do? Binning by 2 halves the noise.",
  star_fwhm_px: "Was the focus or the seeing poor? Leaving out the softest frames, or binning by 2, may help.",
};

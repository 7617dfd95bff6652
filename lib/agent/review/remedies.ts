// For each fault, the changes that may mend it, likeliest first.
import { DEFAULT_BACKGROUND } from "../../imaging/midtone";
import { rounded } from "../../imaging/statistics";
import { describeModule } from "../../modules/module";
import { findModule } from "../../modules/registry";
import type { Step } from "../../workflow/schema";
import type { Quality } from "../../workflow/trials/schema";
import { presentNumber, withinRange } from "../builtin/amounts";
import type { Proposal } from "./change";
import { type Measure, shortfall } from "./targets";

/** `chain` is the steps that lead to the picture. Gives nothing where the remedy does not apply. */
type Remedy = (chain: Step[], quality: Quality) => Proposal | undefined;

const GOOD_DISC_LEVEL = 0.6;
const FEWEST_KEPT = 20;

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

function move(module: string, name: string, next: (present: number, quality: Quality) => number): Remedy {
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
function skyFor(present: number, { sky_level: sky = 0 }: Quality): number {
  return shortfall("sky_level", present) > 0
    ? DEFAULT_BACKGROUND
    : (present * DEFAULT_BACKGROUND) / Math.max(sky, 0.01);
}

/** A gamma takes the light to its 1/gamma power. */
function gammaFor(present: number, { disc_level: level = 0 }: Quality): number {
  return (present * Math.log(Math.min(0.95, Math.max(0.02, level)))) / Math.log(GOOD_DISC_LEVEL);
}

/** In a thin stack, the added noise would pass for detail. */
const keepFewer: Remedy = (chain, quality) =>
  Number(activeStep(chain, "lucky_stack")?.metrics?.frames_used) >= 2 * FEWEST_KEPT
    ? halve("lucky_stack", "keep")(chain, quality)
    : undefined;

const resetScales = reset("wavelets", "scale_1", "scale_2", "scale_3", "scale_4", "scale_5");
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
  burnt_percent: [
    move("stretch_disc", "peak", (present) => (present > 0.95 ? 0.95 : 0.9 * present)),
    halve("curves", "contrast"),
    halve("local_contrast", "amount"),
  ],
  disc_level: [
    use("stretch_disc"),
    reset("stretch_disc", "gamma", "black", "peak"),
    move("stretch_disc", "gamma", gammaFor),
  ],
  sky_black: [
    use("stretch_disc"),
    reset("stretch_disc", "black"),
    move("stretch_disc", "black", (present) => present + 3),
  ],
  fringe_px: [use("align_channels"), reset("align_channels", "red_x", "red_y", "blue_x", "blue_y")],
  disc_green: [use("balance_disc"), reset("balance_disc", "red_gain", "blue_gain"), use("remove_green")],
  limb_ring: [
    move("wavelets", "protect_limb", () => 1),
    resetScales,
    halve("wavelets", "amount"),
    halve("deconvolve", "amount"),
    halve("local_contrast", "amount"),
  ],
  disc_noise: [
    use("wavelets"),
    reset("wavelets", "threshold"),
    resetScales,
    move("wavelets", "amount", (present) => Math.min(present, Math.max(1, present / 2))),
    move("wavelets", "threshold", (present) => Math.max(0.6, present + 0.2)),
    move("lucky_stack", "keep", (present) => 2 * present),
  ],
  softness: [
    use("wavelets"),
    resetScales,
    move("wavelets", "amount", (present) => Math.max(1, 1.5 * present)),
    reset("lucky_stack", "local_alignment", "point_spacing"),
    keepFewer,
  ],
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
  burnt_percent:
    "Were the brightest parts burnt out in the video? Only a shorter exposure or less gain brings them back.",
  disc_level: "Is the disc as bright as you want it?",
  sky_black: "Was it taken in twilight or through haze? A higher black point darkens the sky, and the limb with it.",
  fringe_px: "Was the planet low in the sky? What a shift cannot mend needs a dispersion corrector at the telescope.",
  disc_green: "Was it taken through a colour filter? Then the green is real. If not, name the body in Balance disc.",
  limb_ring:
    "Is the limb bright in the stack too, as the Moon's is? If not, is the ring a fair price for the sharpness?",
  disc_noise: "Can you record a longer video, or would a smaller picture do? Binning by 2 halves the noise.",
  softness:
    "Was the seeing or the focus poor? If the image scale is finer than the air allowed, binning by 2 loses nothing.",
};

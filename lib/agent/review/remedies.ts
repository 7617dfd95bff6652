// For each fault, the changes that may mend it, likeliest first. The modules declare them.
import { rounded } from "../../imaging/statistics";
import type { Cure } from "../../modules/cures";
import { describeModule, type Module } from "../../modules/module";
import { MODULES } from "../../modules/registry";
import type { Step } from "../../workflow/schema";
import type { Quality } from "../../workflow/trials/schema";
import { presentNumber, withinRange } from "../builtin/amounts";
import type { Proposal } from "./change";
import { faultsOf, MEASURES, type Measure, shortfall } from "./targets";

/** `chain` is the steps that lead to the picture. Gives nothing where the remedy does not apply. */
type Remedy = (chain: Step[], quality: Quality) => Proposal | undefined;

/** The parameters that a cure gives a step. None where it would change nothing. */
function settingsFor(module: Module, step: Step, cure: Cure, fault: Measure, quality: Quality): Step["parameters"] {
  if (cure.kind === "use") return {};
  if (cure.kind === "reset") {
    const given = cure.parameters.filter((name) => (step.parameters[name] ?? "auto") !== "auto");
    return Object.fromEntries(given.map((name) => [name, null]));
  }
  const name = cure.parameter;
  if (cure.kind === "set") {
    const present = step.decisions?.find(({ parameter }) => parameter === name)?.value ?? step.parameters[name];
    const along = Object.entries(cure.along).filter(([other]) => step.parameters[other] === undefined);
    return present === cure.value ? {} : { [name]: cure.value, ...Object.fromEntries(along) };
  }
  const parameter = describeModule(module).parameters.find((each) => each.name === name);
  const present = parameter && presentNumber(parameter, step);
  if (!parameter || present === undefined) return {};
  const meetsTarget = (value: number): boolean => shortfall(fault, value) === 0;
  const next = cure.next(present, { quality, metrics: step.metrics ?? {}, meetsTarget });
  const value = withinRange(parameter, rounded(next, 2));
  return next === present || value === present ? {} : { [name]: value };
}

function remedyOf(module: Module, cure: Cure, fault: Measure): Remedy {
  return (chain, quality) => {
    const own = chain.filter((step) => step.module === module.name);
    const step = own.findLast(({ disabled }) => !disabled);
    if (!step) {
      return cure.kind === "use"
        ? { module: module.name, step_id: own.at(-1)?.id, parameters: {}, disabled: false }
        : undefined;
    }
    const parameters = settingsFor(module, step, cure, fault, quality);
    return Object.keys(parameters).length > 0 ? { module: module.name, step_id: step.id, parameters } : undefined;
  };
}

function remediesFor(fault: Measure): Remedy[] {
  return MODULES.flatMap((module) => (module.cures?.[fault] ?? []).map((cure) => ({ module, cure })))
    .sort((a, b) => a.cure.turn - b.cure.turn)
    .map(({ module, cure }) => remedyOf(module, cure, fault));
}

export const REMEDIES = Object.fromEntries(MEASURES.map((fault) => [fault, remediesFor(fault)])) as Record<
  Measure,
  Remedy[]
>;

/** For a fault that no remedy is left for: what only the user can know or do. */
export const QUESTIONS: Record<Measure, string> = {
  eaten_percent:
    "Was that light glow, and no nebula? If it was nebula, turn off the step before the stretch that takes it, and compare.",
  sky_level: "Is the sky as bright as you want it?",
  gradient: "Were there flats, and stray light or the Moon? New flats, or a crop of the bright edge, may help.",
  black_percent: "Are there black edges to crop, or do you want the shadows this deep?",
  cast: "Did you tint the picture on purpose? Its empty sky is not grey.",
  star_green: "Is this a narrowband picture? Then its stars have no natural colour.",
  subject_percent: "Is the subject as bright as you want it? The stack holds enough signal for more.",
  core_contrast: "Do you want the core this bright? The stack has structure there that the picture does not show.",
  off_colour_percent:
    "Is this a narrowband picture? Then short exposures in red, green and blue give its stars true colours.",
  colour_rings:
    "Were the colours equally well focused? A refractor, or a filter that was not refocused, leaves such rings.",
  grain_percent: "Do you want it this smooth? With no grain at all, a picture looks like plastic.",
  collars: "Do you want the sky this smooth? Denoising spares the stars, so grain is left in a collar around each.",
  dust_shadows:
    "Can you take flats? Dust on the sensor or a filter casts these round shadows, and no finishing step removes them. Take about 20 flats without turning the camera or changing the focus, add them to the project and run it again. If it has flats already, the dust has moved since they were taken.",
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

/** What the user must do about the faults that no module can mend. */
export function tasksForUser(quality: Quality): string[] {
  return faultsOf(quality)
    .filter((fault) => REMEDIES[fault].length === 0)
    .map((fault) => QUESTIONS[fault]);
}

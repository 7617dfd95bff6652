import { z } from "zod";
import type { Decision } from "../decision";
import { type DiscLevels, discSurvey } from "../imaging/disc-levels";
import { applyDiscTone, chooseBlack, gammaCurve, litShareOf } from "../imaging/disc-tone";
import { rounded } from "../imaging/statistics";
import { subjectKindOf } from "../imaging/subject-card";
import { strengthFor } from "../imaging/tone";
import { type Findings, move, reset, use } from "./cures";
import { defineFilter } from "./filters/define";
import { autoNumberParameter, numberParameter } from "./parameters";

/** Where the mean of the lit part should land. */
const LIT_LEVELS = { disc: 0.66, surface: 0.55 };
/** Less darkens the limb too much, and more washes the markings out. */
const AUTO_GAMMAS = { least: 1, most: 1.8 };

const GOOD_DISC_LEVEL = 0.6;

/** A gamma takes the light to its 1/gamma power. */
function gammaFor(present: number, { quality: { disc_level: level = 0 } }: Findings): number {
  return (present * Math.log(Math.min(0.95, Math.max(0.02, level)))) / Math.log(GOOD_DISC_LEVEL);
}

function decideBlack(levels: DiscLevels): Decision<number> {
  const value = Number((100 * chooseBlack(levels)).toFixed(2));
  return {
    parameter: "black",
    value,
    reason:
      levels.kind === "disc"
        ? "Black lies just above the sky's noise."
        : "Black lies below the darkest parts of the surface, so that they keep their detail.",
    evidence: {
      sky_level: levels.skies.map((sky) => rounded(sky, 4)),
      sky_sigma: rounded(levels.skySigma),
      darkest_level: rounded(levels.darkest),
      peak_level: rounded(levels.peak),
    },
  };
}

function decideGamma({ kind }: DiscLevels, litShare: number, peak: number): Decision<number> {
  const needed = strengthFor(
    (gamma) => gammaCurve(Math.min(10, Math.max(0.1, gamma))),
    litShare,
    LIT_LEVELS[kind] / peak,
  );
  const value = rounded(Math.min(AUTO_GAMMAS.most, Math.max(AUTO_GAMMAS.least, needed)));
  return {
    parameter: "gamma",
    value,
    reason: `The ${kind} has on average ${Math.round(100 * litShare)}% of its brightest part's light, and this shows it at ${rounded(peak * gammaCurve(value)(litShare), 2)}.`,
    evidence: { mean_share: rounded(litShare) },
  };
}

export const stretchDisc = defineFilter({
  name: "stretch_disc",
  title: "Stretch disc",
  summary: "Shows a planet, the Moon or the Sun on a black sky, with nothing burnt out.",
  version: 1,
  synonyms: ["disc stretch", "planetary stretch"],
  position: 61,
  role: "stretch",
  subjects: ["solar_system"],
  needs: { data: "linear" },
  cures: {
    burnt_percent: [move(1, "peak", (present) => (present > 0.95 ? 0.95 : 0.9 * present))],
    disc_level: [use(1), reset(2, "gamma", "black", "peak"), move(3, "gamma", gammaFor)],
    sky_black: [use(1), reset(2, "black"), move(3, "black", (present) => present + 3)],
  },
  outputs: [{ name: "stretched", path: "processed/disc_stretched.fits" }],
  parameters: z.strictObject({
    gamma: autoNumberParameter({
      label: "Gamma",
      help: "Higher brightens the middle tones and the limb; 1 keeps the light linear.",
      synonyms: ["brightness"],
      raises: ["brighter", "brighten", "lighter", "stronger"],
      lowers: ["darker", "darken", "dimmer", "gentler", "weaker"],
      min: 0.3,
      max: 4,
    }),
    contrast: numberParameter({
      label: "Contrast",
      help: "Multiplies the contrast of the markings around the disc's mean brightness.",
      raises: ["more contrast", "punchier"],
      lowers: ["less contrast", "flatter"],
      min: 0.5,
      max: 3,
      default: 1,
    }),
    black: autoNumberParameter({
      label: "Black point",
      help: "Where black lies, on the way from the sky to the brightest part.",
      raises: ["darker sky", "blacker sky", "darker background"],
      lowers: ["brighter sky", "brighter background"],
      unit: "%",
      min: -10,
      max: 90,
    }),
    peak: numberParameter({
      label: "Highlights",
      help: "How bright the brightest part becomes; above 1 it burns out.",
      synonyms: ["white point"],
      min: 0.5,
      max: 2,
      default: 0.95,
    }),
  }),
  plan(_image, given, context) {
    const levels = context.survey(discSurvey(subjectKindOf(context.cards)));
    if (!(levels.peak > 0)) context.warn("The image shows nothing brighter than its sky. Check the stack.");
    const black = (given.black === "auto" ? context.decide(decideBlack(levels)) : given.black) / 100;
    const litShare = litShareOf(levels, black);
    const gamma = given.gamma === "auto" ? context.decide(decideGamma(levels, litShare, given.peak)) : given.gamma;
    context.measure({ disc_level: rounded(Math.min(1, given.peak * gammaCurve(gamma)(litShare))) });
    return { levels, tone: { ...given, black, gamma } };
  },
  render: (tile, { levels, tone }) => applyDiscTone(tile, levels, tone),
});

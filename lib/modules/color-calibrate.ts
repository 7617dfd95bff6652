import { z } from "zod";
import type { Image } from "../formats/image";
import { balanceColour, brightestGreen } from "../imaging/colour";
import { findStars, pointLike, whiteBalance } from "../imaging/image-stars";
import { measureLevels } from "../imaging/midtone";
import { rounded } from "../imaging/statistics";
import { reset, use } from "./cures";
import { defineFilter } from "./filters/define";
import { autoNumberParameter, choiceParameter, withoutDefaults } from "./parameters";
import { balanceOnCatalogue } from "./sky/catalogue-balance";
import { subjectIn } from "./subject/know";

const FEWEST_STARS = 3;

function gain(colour: string, raises: string[], lowers: string[]): ReturnType<typeof autoNumberParameter> {
  return autoNumberParameter({
    label: `${colour} gain`,
    help: `Multiplies ${colour.toLowerCase()} light above the sky, against green.`,
    raises,
    lowers,
    min: 0.1,
    max: 6,
  });
}

function balanceOnStars(image: Image): ReturnType<typeof whiteBalance> {
  return whiteBalance(image, findStars(image));
}

/** A galaxy's blue knots and a nebula's clumps are found as stars too, and would tint the white. */
function balanceOnPoints(image: Image): ReturnType<typeof whiteBalance> {
  return whiteBalance(image, pointLike(findStars(image)));
}

const parameters = z.strictObject({
  method: choiceParameter({
    label: "Method",
    help: "Catalogue makes a Sun-like star white, and needs a solved image; stars makes the image's typical star white.",
    choices: { catalogue: ["photometric", "pcc"], stars: ["typical star"] },
    default: "stars",
  }),
  red_gain: gain("Red", ["redder", "warmer", "more red"], ["less red"]),
  blue_gain: gain("Blue", ["bluer", "cooler", "more blue"], ["less blue"]),
});

export const colorCalibrate = defineFilter({
  name: "color_calibrate",
  title: "Calibrate colour",
  summary: "Makes the sky neutral, and balances the colours so that a Sun-like star, or the typical one, is white.",
  version: 1,
  synonyms: [
    "colour calibration",
    "color calibration",
    "white balance",
    "colour balance",
    "color balance",
    "colour cast removal",
    "color cast removal",
  ],
  position: 46,
  role: "balance",
  subjects: ["deep_sky"],
  needs: { colour: true, data: "linear" },
  cures: {
    cast: [use(1), reset(2, "red_gain", "blue_gain")],
    off_colour_percent: [use(2), reset(2, "red_gain", "blue_gain")],
    star_green: [use(1), reset(2, "red_gain", "blue_gain")],
  },
  outputs: [{ name: "balanced", path: "processed/balanced.fits" }],
  parameters,
  identity: (given) => withoutDefaults(parameters, given, ["red_gain", "blue_gain"]),
  fresh: (given) => ({ method: "catalogue", ...given }),
  plan(image, given, context) {
    const skies = context.survey(measureLevels).skies.map(({ median }) => median);
    const isMeasured = given.red_gain === "auto" || given.blue_gain === "auto";
    const balance = subjectIn(context.cards) ? balanceOnPoints : balanceOnStars;
    const fitted = isMeasured && given.method === "catalogue" ? balanceOnCatalogue(context) : undefined;
    const { gains, count } = fitted ?? (isMeasured ? context.inspect(balance) : whiteBalance(image, []));
    const [red, blue] = (["red_gain", "blue_gain"] as const).map((parameter, index) => {
      const value = count < FEWEST_STARS ? 1 : rounded(Math.min(6, Math.max(0.1, gains[2 * index])), 4);
      const white = fitted
        ? `By ${count} stars of the catalogue, one like the Sun`
        : `The median of ${count} unsaturated stars`;
      const reason =
        count < FEWEST_STARS
          ? "There are too few stars to balance on."
          : `${white} has ${Math.round(100 / value)}% as much ${index ? "blue" : "red"} as green, and this makes it white.`;
      const asked = given[parameter];
      return asked === "auto" ? context.decide({ parameter, value, reason, evidence: { stars: count } }) : asked;
    });
    const levels = skies.map((level) => rounded(level, 4));
    context.decide({
      parameter: "sky_offsets",
      value: levels,
      reason:
        "These are the channels' levels in the darker half of the image. They are made equal, so that the sky is grey.",
      evidence: { sky_level: levels },
    });
    context.measure({
      red_gain: red,
      blue_gain: blue,
      stars: count,
      ...(fitted && { fit_error_percent: fitted.errorPercent }),
    });
    return { skies, gains: [red, 1, blue], peak: context.inspect(brightestGreen) };
  },
  render: (tile, { skies, gains, peak }) => balanceColour(tile, skies, gains, peak),
});

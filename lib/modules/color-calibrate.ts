import { z } from "zod";
import { balanceColour } from "../imaging/colour";
import { findStars, whiteBalance } from "../imaging/image-stars";
import { measureLevels } from "../imaging/midtone";
import { rounded } from "../imaging/statistics";
import { defineImageModule, isColour } from "./image-module";
import { autoNumberParameter } from "./parameters";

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

export const colorCalibrate = defineImageModule({
  name: "color_calibrate",
  title: "Calibrate colour",
  summary: "Makes the sky neutral, and balances the colours so that the typical star is white.",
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
  output: { name: "balanced", path: "processed/balanced.fits" },
  parameters: z.strictObject({
    red_gain: gain("Red", ["redder", "warmer", "more red"], ["less red"]),
    blue_gain: gain("Blue", ["bluer", "cooler", "more blue"], ["less blue"]),
  }),
  apply(image, given, context) {
    if (!isColour(image, context)) return image;
    const skies = context.survey(measureLevels).skies.map(({ median }) => median);
    const isMeasured = given.red_gain === "auto" || given.blue_gain === "auto";
    const { gains, count } = whiteBalance(image, isMeasured ? findStars(image) : []);
    const [red, blue] = (["red_gain", "blue_gain"] as const).map((parameter, index) => {
      const value = count < FEWEST_STARS ? 1 : rounded(Math.min(6, Math.max(0.1, gains[2 * index])), 4);
      const reason =
        count < FEWEST_STARS
          ? "There are too few stars to balance on."
          : `The median of ${count} unsaturated stars has ${Math.round(100 / value)}% as much ${index ? "blue" : "red"} as green, and this makes it white.`;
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
    context.measure({ red_gain: red, blue_gain: blue, stars: count });
    return balanceColour(image, skies, [red, 1, blue]);
  },
});

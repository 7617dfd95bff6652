import { z } from "zod";
import { measureSkyFloors, shiftBalance, warmthGains } from "../imaging/grading/warm";
import { rounded } from "../imaging/statistics";
import { defineFilter } from "./filters/define";
import { booleanParameter, numberParameter } from "./parameters";

export const warmth = defineFilter({
  name: "warmth",
  title: "Warmth",
  summary: "Makes the picture warmer or cooler, and no brighter or darker.",
  version: 1,
  synonyms: ["colour temperature", "color temperature"],
  position: 73,
  needs: { colour: true, stars: true, data: "stretched" },
  outputs: [{ name: "warmed", path: "processed/warmed.fits" }],
  parameters: z.strictObject({
    amount: numberParameter({
      label: "Amount",
      help: "Towards amber; below 0, towards blue.",
      raises: ["warmer"],
      lowers: ["cooler", "colder"],
      min: -1,
      max: 1,
      default: 0,
    }),
    tint: numberParameter({
      label: "Tint",
      help: "Towards magenta; below 0, towards green.",
      raises: ["pinker"],
      min: -1,
      max: 1,
      default: 0,
    }),
    spare_sky: booleanParameter({
      label: "Spare the sky",
      help: "Changes only the light above the sky, whose own colour then stays.",
      default: true,
    }),
  }),
  plan(_image, { amount, tint, spare_sky }, context) {
    if (amount === 0 && tint === 0) return null;
    const gains = warmthGains(amount, tint);
    const [red_gain, green_gain, blue_gain] = gains.map((gain) => rounded(gain));
    context.measure({ red_gain, green_gain, blue_gain });
    return { gains, floors: spare_sky ? context.survey(measureSkyFloors) : [0, 0, 0] };
  },
  render: (tile, { gains, floors }) => shiftBalance(tile, gains, floors),
});

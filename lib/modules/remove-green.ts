import { z } from "zod";
import { measurePictureColour, neutraliseGreen } from "../imaging/colour";
import { rounded } from "../imaging/statistics";
import { use } from "./cures";
import { defineFilter } from "./filters/define";
import { autoNumberParameter } from "./parameters";

/** Green noise is worth removing even where the subject has no cast. */
const LEAST_AMOUNT = 0.5;
const FULL_CAST = 0.15;

export const removeGreen = defineFilter({
  name: "remove_green",
  title: "Remove green",
  summary: "Takes out green casts and green noise, since almost nothing in the sky is green.",
  version: 1,
  synonyms: ["green removal", "scnr", "green cast removal", "green tint removal"],
  position: 64,
  needs: { colour: true },
  cures: {
    star_green: [use(3)],
    disc_green: [use(3)],
  },
  outputs: [{ name: "less_green", path: "processed/less_green.fits" }],
  parameters: z.strictObject({
    amount: autoNumberParameter({
      label: "Amount",
      help: "The share of green above the mean of red and blue that is removed.",
      min: 0,
      max: 1,
    }),
  }),
  plan(_image, { amount }, context) {
    if (amount !== "auto") return amount;
    const excess = Math.max(0, context.survey(measurePictureColour).greenExcess);
    const value = rounded(LEAST_AMOUNT + 0.35 * Math.min(1, excess / FULL_CAST), 2);
    const reason = `The greener quarter of the subject has ${Math.round(100 * excess)}% more green than its red and blue account for. Some is left, since oxygen glows teal.`;
    return context.decide({
      parameter: "amount",
      value,
      reason,
      evidence: { green_excess_percent: rounded(100 * excess) },
    });
  },
  render: (tile, amount: number) => neutraliseGreen(tile, amount),
});

import { z } from "zod";
import { neutraliseGreen } from "../imaging/colour";
import { rounded } from "../imaging/statistics";
import { findSubject } from "../imaging/subject/find";
import { use } from "./cures";
import type { PlanContext } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { autoNumberParameter } from "./parameters";
import { subjectCurveOf, surveyPicture } from "./subject/curve";

/** Green noise is worth removing even where the subject has no cast. */
const LEAST_AMOUNT = 0.5;
const FULL_CAST = 0.15;

/** A subject is green where that exceeds the mean of its red and blue by this share of its light. */
const TRUE_GREEN = 0.08;

/** Where hydrogen is shown as green, that is only the palette's. */
function hasTrueGreen({ cards, inspect }: PlanContext): boolean {
  const isFalseColour = cards.some(({ keyword, value }) => keyword === "FILTER" && value === "SHO");
  if (!subjectCurveOf(cards) || isFalseColour) return false;
  const [red, green, blue] = inspect(findSubject).colour;
  return green - (red + blue) / 2 > TRUE_GREEN;
}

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
  plan(_image, { amount }, context): { amount: number; upTo?: number } {
    if (amount !== "auto") return { amount };
    const { greenExcess, sky, skySigma } = surveyPicture(context);
    const excess = Math.max(0, greenExcess);
    const evidence = { green_excess_percent: rounded(100 * excess) };
    if (hasTrueGreen(context)) {
      const reason =
        "The subject is green or teal under a neutral sky, as comets and glowing oxygen are. It keeps that, and only the sky loses its green.";
      return {
        amount: context.decide({ parameter: "amount", value: LEAST_AMOUNT, reason, evidence }),
        upTo: sky + skySigma,
      };
    }
    const value = rounded(LEAST_AMOUNT + 0.35 * Math.min(1, excess / FULL_CAST), 2);
    const reason = `The greener quarter of the subject has ${Math.round(100 * excess)}% more green than its red and blue account for. Some is left, since oxygen glows teal.`;
    return { amount: context.decide({ parameter: "amount", value, reason, evidence }) };
  },
  render: (tile, { amount, upTo }) => neutraliseGreen(tile, amount, upTo),
});

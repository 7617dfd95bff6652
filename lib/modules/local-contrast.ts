import { z } from "zod";
import { addStructure, findStructure } from "../imaging/local-contrast";
import { rounded } from "../imaging/statistics";
import { halve } from "./cures";
import { defineFilter } from "./filters/define";
import { autoNumberParameter, numberParameter } from "./parameters";
import { subjectCurveOf, surveyPicture } from "./subject/curve";

export const localContrast = defineFilter({
  name: "local_contrast",
  title: "Local contrast",
  summary: "Brings out dust lanes and filaments, without halos around stars.",
  version: 1,
  synonyms: ["clarity", "structure", "local contrast enhancement"],
  position: 70,
  needs: { data: "stretched" },
  cures: {
    ringing: [halve(2, "amount")],
    white_percent: [halve(3, "amount")],
    burnt_percent: [halve(3, "amount")],
    limb_ring: [halve(5, "amount")],
  },
  outputs: [{ name: "contrasted", path: "processed/contrasted.fits" }],
  parameters: z.strictObject({
    amount: autoNumberParameter({
      label: "Amount",
      help: "How much the structure of bright areas is amplified.",
      min: 0,
      max: 1,
    }),
    radius: numberParameter({
      label: "Radius",
      help: "The size of the structure, as a share of the longer side.",
      unit: "%",
      min: 0.5,
      max: 15,
      default: 3,
    }),
  }),
  plansOn: "sketch",
  plan(image, { amount, radius }, context) {
    const { sky, skySigma, subjectLevel } = surveyPicture(context);
    const signal = rounded((subjectLevel - sky) / skySigma || 0);
    const reason = `The subject stands ${signal}σ above the sky, and a cleaner one can take more.`;
    // A stretch for the subject has given it much of its contrast already.
    const value = rounded(Math.max(0.15, Math.min(subjectCurveOf(context.cards) ? 0.25 : 0.5, signal / 40)), 2);
    const strength =
      amount === "auto"
        ? context.decide({ parameter: "amount", value, reason, evidence: { subject_sigma: signal } })
        : amount;
    const radiusPx = (radius * Math.max(image.width, image.height)) / 100;
    return { structure: context.inspect(findStructure, radiusPx, sky), strength };
  },
  placed: true,
  render: (tile, { structure, strength }, place) => addStructure(tile, structure, strength, place),
});

import { z } from "zod";
import { greySky, saturate } from "../imaging/colour";
import { rounded } from "../imaging/statistics";
import { move, reset } from "./cures";
import { defineFilter } from "./filters/define";
import { autoNumberParameter } from "./parameters";
import { subjectCurveOf, surveyPicture } from "./subject/curve";
import { subjectIn } from "./subject/know";

/** The range of a pixel's channels over their mean, in a picture that looks rich and not garish. */
const PLEASING_SATURATION = 0.4;
const MOST_AUTOMATIC = 1.6;
/** That stretch keeps most of the colour by itself. */
const MOST_AFTER_SUBJECT_STRETCH = 1.3;

/** In these pictures, colour near the level of the sky is only blots of noise. */
const MOSTLY_SKY = ["star_field", "cluster", "small_object"];
const GREY_SKY_SPAN = 0.035;

export const saturation = defineFilter({
  name: "saturation",
  title: "Saturation",
  summary: "Deepens the colours of stars and nebulae, and leaves the sky grey.",
  version: 1,
  synonyms: ["colour saturation", "color saturation", "vibrance", "saturate"],
  position: 74,
  needs: { colour: true },
  cures: {
    off_colour_percent: [reset(3, "amount")],
    colour_rings: [reset(1, "amount"), move(5, "amount", (present) => Math.min(present, 1))],
    cast: [reset(3, "amount"), move(5, "amount", (present) => Math.min(present, 1))],
  },
  outputs: [{ name: "saturated", path: "processed/saturated.fits" }],
  parameters: z.strictObject({
    amount: autoNumberParameter({
      label: "Amount",
      help: "Multiplies colour: 0 is grey and 1 is unchanged.",
      raises: [
        "more colourful",
        "more colorful",
        "more saturated",
        "more colour",
        "more color",
        "more vivid",
        "more vibrant",
        "richer",
      ],
      lowers: [
        "less colourful",
        "less colorful",
        "less saturated",
        "less colour",
        "less color",
        "desaturate",
        "more muted",
      ],
      min: 0,
      max: 3,
    }),
  }),
  plan(_image, { amount }, context) {
    const { sky, skySigma, saturation: present } = surveyPicture(context);
    const most = subjectCurveOf(context.cards) ? MOST_AFTER_SUBJECT_STRETCH : MOST_AUTOMATIC;
    const value = rounded(Math.max(1, Math.min(most, PLEASING_SATURATION / present)));
    const reason = `The subject's saturation is ${Math.round(100 * present)}%, against a pleasing ${100 * PLEASING_SATURATION}%. The sky is masked, so its noise gains no colour.`;
    const factor =
      amount === "auto"
        ? context.decide({
            parameter: "amount",
            value,
            reason,
            evidence: { saturation_percent: rounded(100 * present) },
          })
        : amount;
    const isMostlySky = subjectCurveOf(context.cards) && MOSTLY_SKY.includes(subjectIn(context.cards)?.kind ?? "");
    return {
      factor,
      greyUpTo: isMostlySky ? sky + GREY_SKY_SPAN : undefined,
      from: sky + Math.min(0.03, skySigma),
      to: sky + Math.min(0.15, 5 * skySigma),
    };
  },
  render: (tile, { factor, from, to, greyUpTo }) =>
    saturate(greyUpTo ? greySky(tile, greyUpTo) : tile, factor, from, to),
});

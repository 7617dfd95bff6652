import { z } from "zod";
import type { Card, Image } from "../formats/image";
import { luminanceOf } from "../imaging/luminance";
import { addStarLayer, STAR_MARGIN_PX, screenStars } from "../imaging/stars/put-back";
import { quantile, rounded } from "../imaging/statistics";
import type { FieldKind } from "../imaging/subject/kind";
import type { SubjectCurve } from "../imaging/subject/stretch";
import { halve, move } from "./cures";
import { isLinear } from "./filters/cards";
import type { PlanContext } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { starShareOf } from "./look";
import { autoNumberParameter, numberParameter } from "./parameters";
import { starSlopeOf, subjectCurveOf } from "./subject/curve";
import { subjectIn } from "./subject/know";

/** Stars that cover this much of a picture crowd out its subject, and get the least strength. */
const CROWDED = { percent: 3, strength: 0.6 };

const AS_SUBJECT: Partial<Record<FieldKind, number>> = { star_field: 1.9, cluster: 1.3 };

function decideStrength({ cards, decide }: PlanContext): number {
  const subject = subjectIn(cards);
  const starsPercent = subject?.starsPercent ?? 0;
  const asSubject = subject && AS_SUBJECT[subject.kind];
  const own = asSubject ?? 1 - (1 - CROWDED.strength) * Math.min(1, starsPercent / CROWDED.percent);
  const share = starShareOf(cards);
  const grounds = asSubject
    ? "The stars are the subject, so they are kept bright."
    : subject
      ? `Stars cover ${starsPercent}% of the picture, and the more they crowd it the more they are dimmed.`
      : "No step has measured how crowded the field is, so the stars keep their usual strength.";
  return decide({
    parameter: "strength",
    value: rounded(own * share, 2),
    reason: share === 1 ? grounds : `${grounds} The look multiplies that by ${share}.`,
    evidence: { stars_percent: starsPercent },
  });
}

function brightLevel(stars: Image): number {
  return quantile(luminanceOf(stars).data, 0.998, 100_000);
}

/** Other stretches leave no record, so there the brighter stars are brought to about half of white. */
function curveFor(cards: readonly Card[], survey: PlanContext["survey"]): SubjectCurve {
  return subjectCurveOf(cards) ?? { sky: 0.1, height: 1, slope: 1.5 / Math.max(survey(brightLevel), 1e-6) || 1 };
}

export const addStars = defineFilter({
  name: "add_stars",
  title: "Put the stars back",
  summary: "Lays the separated stars over the picture, stretched by themselves so that they stay small and coloured.",
  version: 1,
  synonyms: [
    "work without the stars",
    "work starless",
    "stars back",
    "recombine stars",
    "star recomposition",
    "screen stars",
  ],
  position: 79,
  subjects: ["deep_sky"],
  example: "Make the stars weaker",
  inputs: [
    { name: "image", holds: "image", type: "file" },
    // A stretch flattens the tops of bright stars, so they come off far more cleanly before it.
    { name: "stars", holds: "image", type: "file", optional: true, partner: "separate_stars", partnerAt: 52 },
  ],
  cures: {
    off_colour_percent: [halve(4, "color")],
    colour_rings: [halve(3, "color")],
    star_fwhm_px: [move(3, "strength", (present) => 0.6 * present)],
    white_percent: [move(4, "strength", (present) => 0.6 * present)],
  },
  outputs: [{ name: "with_stars", path: "processed/with_stars.fits" }],
  parameters: z.strictObject({
    strength: autoNumberParameter({
      label: "Star strength",
      help: "How bright and large the stars are; 0 leaves them out.",
      synonyms: ["star brightness", "star size"],
      raises: ["stronger stars", "brighter stars", "bigger stars", "more stars"],
      lowers: ["weaker stars", "dimmer stars", "smaller stars", "fewer stars"],
      min: 0,
      max: 3,
    }),
    color: numberParameter({
      label: "Star colour",
      help: "Multiplies the colour of stars that were separated before the stretch: 0 makes them white.",
      synonyms: ["star saturation"],
      min: 0,
      max: 3,
      default: 1.2,
    }),
  }),
  plan(_image, given, context) {
    const stars = context.inputs.find(({ port }) => port === "stars");
    if (!stars) {
      context.warn("No stars are connected, or Separate stars is turned off, so this step changes nothing.");
      return null;
    }
    const strength = given.strength === "auto" ? decideStrength(context) : given.strength;
    if (!isLinear(stars.cards) || context.linear) return { strength };
    const curve = curveFor(context.cards, stars.survey);
    // The stars' brightness owes more to the depth of the stack than to that of whatever lies behind them.
    const slope = Math.cbrt(curve.slope * (starSlopeOf(context.cards) ?? curve.slope) ** 2);
    return { strength, stretch: { curve, slope, saturation: given.color } };
  },
  marginPx: () => STAR_MARGIN_PX,
  threaded: true,
  render: (tile, { strength, stretch }, { others: [stars], scale }) =>
    stretch ? screenStars(tile, stars, { ...stretch, strength }, scale) : addStarLayer(tile, stars, strength),
});

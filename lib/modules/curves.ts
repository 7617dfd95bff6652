import { z } from "zod";
import { measurePictureColour } from "../imaging/colour";
import { curveThrough, parsePoints } from "../imaging/grading/drawn-curve";
import { applyCurve } from "../imaging/grading/tone-ranges";
import { rounded } from "../imaging/statistics";
import type { Curve } from "../imaging/tone";
import { halve, reset } from "./cures";
import { defineFilter } from "./filters/define";
import { autoNumberParameter, textParameter } from "./parameters";

const BRIGHT_SUBJECT = 0.7;

export const curves = defineFilter({
  name: "curves",
  title: "Curves",
  summary: "Adds contrast above the sky, or follows a curve of your own.",
  version: 1,
  synonyms: ["tone curve", "s curve"],
  position: 72,
  needs: { data: "stretched" },
  cures: {
    sky_level: [reset(3, "contrast")],
    black_percent: [halve(4, "contrast")],
    core_contrast: [halve(5, "contrast")],
    white_percent: [halve(1, "contrast")],
    burnt_percent: [halve(2, "contrast")],
  },
  outputs: [{ name: "curved", path: "processed/curved.fits" }],
  parameters: z.strictObject({
    contrast: autoNumberParameter({
      label: "Contrast",
      help: "Brightens the subject while the sky stays where it is; below 0 it dims it.",
      min: -1,
      max: 1,
    }),
    points: textParameter({
      label: "Points",
      help: 'Pairs of old and new brightness from 0 to 1, such as "0.2,0.15 0.6,0.7".',
      default: "",
      editor: "curve",
      parse: parsePoints,
    }),
  }),
  plan(_image, given, context) {
    const drawn = curveThrough(parsePoints(given.points));
    const { sky, subjectLevel } = context.survey(measurePictureColour);
    const value = given.points ? 0 : rounded(Math.max(0, Math.min(0.5, BRIGHT_SUBJECT - subjectLevel)), 2);
    const reason = given.points
      ? "Your points set the curve."
      : `The brightest hundredth of the picture starts at ${rounded(subjectLevel, 2)}, where ${BRIGHT_SUBJECT} would use the range well.`;
    const contrast =
      given.contrast === "auto"
        ? context.decide({
            parameter: "contrast",
            value,
            reason,
            evidence: { subject_level: rounded(subjectLevel), sky_level: rounded(sky) },
          })
        : given.contrast;
    const pivot = Math.min(0.8, Math.max(0.01, sky));
    const middle = pivot + 0.4 * (1 - pivot);
    const lifted = curveThrough([
      [0, 0],
      [pivot, pivot],
      [middle, middle + 0.25 * contrast * (1 - pivot)],
      [1, 1],
    ]);
    return (level: number) => drawn(lifted(level));
  },
  render: (tile, curve: Curve) => applyCurve(tile, curve),
});

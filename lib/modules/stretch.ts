import { z } from "zod";
import type { Decision } from "../decision";
import type { Image } from "../formats/image";
import {
  applyCurves,
  chooseCurves,
  chooseShadowsSigma,
  DEFAULT_BACKGROUND,
  DEFAULT_SHADOWS_SIGMA,
  type ImageLevels,
  measureLevels,
} from "../imaging/midtone";
import { finiteSample, median, rounded } from "../imaging/statistics";
import { defineImageModule } from "./image-module";
import { autoNumberParameter, booleanParameter, choiceParameter, numberParameter } from "./parameters";

const parameters = z.strictObject({
  method: choiceParameter({
    label: "Method",
    help: "The curve that lifts faint light into view.",
    synonyms: ["curve", "stretch method"],
    choices: { midtone: ["mtf", "midtone transfer", "auto stretch", "histogram transformation"] },
    default: "midtone",
  }),
  background: numberParameter({
    label: "Sky brightness",
    help: "How bright the empty sky becomes, from black at 0 to white at 1.",
    synonyms: ["target background", "background level", "brightness", "sky", "sky level"],
    raises: ["brighter", "brighten", "lighter", "stronger", "harder", "more aggressive"],
    lowers: ["darker", "darken", "dimmer", "gentler", "softer", "weaker"],
    min: 0.02,
    max: 0.5,
    default: DEFAULT_BACKGROUND,
  }),
  shadows: autoNumberParameter({
    label: "Black point",
    help: "Where black lies, in standard deviations from the sky; nearer to zero gives more contrast and more noise.",
    synonyms: ["black point", "shadow clipping", "shadows clipping"],
    raises: ["more contrast", "punchier"],
    lowers: ["less contrast", "flatter", "less clipping"],
    unit: "σ",
    min: -20,
    max: -0.5,
  }),
  linked: booleanParameter({
    label: "Linked channels",
    help: "Stretches red, green and blue alike above a neutral sky; unlinked, each is stretched by its own noise.",
    synonyms: ["link", "link channels"],
    default: true,
  }),
});

function significant(values: number[]): number[] {
  return values.map((value) => rounded(value, 4));
}

function decideShadows(levels: ImageLevels): Decision<number> {
  const value = rounded(chooseShadowsSigma(levels), 2);
  return {
    parameter: "shadows",
    value,
    reason:
      value < DEFAULT_SHADOWS_SIGMA
        ? `Black lies ${-value}σ below the sky, because the usual ${-DEFAULT_SHADOWS_SIGMA}σ would clip its darkest parts.`
        : `Black lies ${-value}σ below the sky, which clips almost nothing.`,
    evidence: {
      sky_level: significant(levels.skies.map((sky) => sky.median)),
      sky_sigma: significant(levels.skies.map((sky) => sky.sigma)),
      darkest_level: significant(levels.skies.map((sky) => sky.floor)),
    },
  };
}

function measureResult({ data }: Image): Record<string, number> {
  const sample = finiteSample(data, 100_000);
  if (sample.length === 0) return {};
  const percentAt = (level: number): number =>
    rounded((100 * sample.filter((value) => value === level).length) / sample.length, 2);
  return { background: rounded(median(sample)), black_percent: percentAt(0), white_percent: percentAt(1) };
}

export const stretch = defineImageModule({
  name: "stretch",
  title: "Stretch",
  summary: "Lifts the faint light of a linear image into view, over a dark and neutral sky.",
  version: 1,
  synonyms: ["stretching", "autostretch", "histogram", "levels"],
  position: 60,
  output: { name: "stretched", path: "processed/stretched.fits" },
  stretches: true,
  pointwise: true,
  parameters,
  apply(image, { background, shadows, linked }, context) {
    if (!context.linear) context.warn("This image was already stretched. One stretch is usually enough.");
    const levels = context.survey(measureLevels);
    const shadowsSigma = shadows === "auto" ? context.decide(decideShadows(levels)) : shadows;
    const curves = chooseCurves(levels, { background, shadowsSigma, linked });
    context.decide({
      parameter: "midtone",
      value: significant(curves.map((curve) => curve.midtone)),
      reason: `This midtone balance brings the sky to ${background}${image.planes > 1 ? " in every channel" : ""}.`,
      evidence: {
        sky_level: significant(levels.skies.map((sky) => sky.median)),
        black_point: significant(curves.map((curve) => curve.shadow)),
        white_point: significant(curves.map((curve) => curve.highlight)),
      },
    });
    const result = applyCurves(image, curves);
    if (context.scale === 1) context.measure(measureResult(result));
    return result;
  },
});

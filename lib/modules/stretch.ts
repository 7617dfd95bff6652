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
  type MidtoneCurve,
  measureLevels,
} from "../imaging/midtone";
import { finiteSample, median, rounded } from "../imaging/statistics";
import { applyTone, arcsinhCurve, hyperbolicCurve, strengthFor } from "../imaging/tone";
import { type Findings, move, reset, set, use } from "./cures";
import { noiseRemovedBy } from "./filters/cards";
import type { ImageContext } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { autoNumberParameter, booleanParameter, choiceParameter, numberParameter } from "./parameters";
import { planSubjectStretch, SUBJECT_SKY } from "./subject/curve";

const parameters = z.strictObject({
  method: choiceParameter({
    label: "Method",
    help: "The curve that lifts faint light into view; subject sets the brightness of the nebula or galaxy as well as the sky.",
    synonyms: ["stretch curve", "stretch method"],
    choices: {
      subject: ["for the subject"],
      midtone: ["mtf", "midtone transfer", "auto stretch", "histogram transformation"],
      arcsinh: ["asinh"],
      hyperbolic: ["ghs", "generalised hyperbolic", "generalized hyperbolic"],
    },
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
  subject: autoNumberParameter({
    label: "Subject brightness",
    help: "How bright the subject's brightest parts become.",
    onlyWith: { method: ["subject"] },
    synonyms: ["nebula brightness", "galaxy brightness"],
    min: 0.2,
    max: 0.97,
  }),
  faint: autoNumberParameter({
    label: "Faint light",
    help: "How bright the subject's fainter parts become; lower gives more contrast.",
    onlyWith: { method: ["subject"] },
    raises: ["less contrast", "flatter", "brighter nebula", "brighter galaxy", "brighter subject", "more faint detail"],
    lowers: ["more contrast", "punchier", "dimmer nebula", "dimmer galaxy", "dimmer subject"],
    synonyms: ["faint parts", "faint detail"],
    min: 0.05,
    max: 0.85,
  }),
  shadows: autoNumberParameter({
    label: "Black point",
    onlyWith: { method: ["midtone", "arcsinh", "hyperbolic"] },
    help: "Where black lies, in standard deviations from the sky; nearer to zero gives more contrast and more noise.",
    synonyms: ["black point", "shadow clipping", "shadows clipping"],
    raises: ["more contrast", "punchier"],
    lowers: ["less contrast", "flatter", "less clipping"],
    unit: "σ",
    min: -20,
    max: -0.5,
  }),
  keep_color: numberParameter({
    label: "Keep colour",
    onlyWith: { method: ["subject", "arcsinh", "hyperbolic"] },
    help: "How fully the subject, arcsinh and hyperbolic curves keep the colour of stars and bright cores.",
    synonyms: ["star colour", "star color", "keep colour"],
    min: 0,
    max: 1,
    default: 0.7,
  }),
  protect_highlights: numberParameter({
    label: "Protect highlights",
    onlyWith: { method: ["hyperbolic"] },
    help: "Higher makes the hyperbolic curve leave more room for bright cores, and keeps stars smaller.",
    synonyms: ["highlight protection", "highlights"],
    min: 1,
    max: 15,
    default: 2,
  }),
  linked: booleanParameter({
    label: "Linked channels",
    onlyWith: { method: ["midtone", "arcsinh", "hyperbolic"] },
    help: "Stretches red, green and blue alike above a neutral sky; unlinked, each is stretched by its own noise.",
    synonyms: ["link", "link channels"],
    default: true,
  }),
});

function significant(values: number[]): number[] {
  return values.map((value) => rounded(value, 4));
}

/** After denoising, black stays near where the stack's own noise would have put it, or the grain would return. */
function decideShadows(levels: ImageLevels, noiseRemoved: number): Decision<number> {
  const needed = chooseShadowsSigma(levels);
  const value = rounded(Math.max(-20, Math.min(needed, DEFAULT_SHADOWS_SIGMA * noiseRemoved ** 0.65)), 2);
  return {
    parameter: "shadows",
    value,
    reason:
      noiseRemoved > 1
        ? `Black lies ${-value}σ below the sky, since denoising made σ ${rounded(noiseRemoved, 2)} times smaller and a harder stretch would bring the grain back.`
        : value < DEFAULT_SHADOWS_SIGMA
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
  const sample = finiteSample(data, 20_000);
  if (sample.length === 0) return {};
  const percentAt = (level: number): number =>
    rounded((100 * sample.filter((value) => value === level).length) / sample.length, 2);
  return { background: rounded(median(sample)), black_percent: percentAt(0), white_percent: percentAt(1) };
}

/** Well within the review's target. */
const MENDED_SKY = 0.1;

/** A sky that was asked for within the target has been moved by a later step, which is made up for. */
function skyFor(present: number, { quality: { sky_level: sky = 0 }, meetsTarget }: Findings): number {
  return meetsTarget(present) ? (present * MENDED_SKY) / Math.max(sky, 0.01) : MENDED_SKY;
}

/** Takes any part of the image through the chosen curve. */
type Plan = (tile: Image) => Image;

function stretchKeepingColour(
  ranges: MidtoneCurve[],
  levels: ImageLevels,
  given: z.output<typeof parameters>,
  context: ImageContext,
): Plan {
  const [{ shadow, highlight }] = ranges;
  const sky = (levels.skies[0].median - shadow) / (highlight - shadow);
  // One curve serves all channels, so each range is scaled to put its sky at the same place.
  const matched = ranges.map((range, plane) => ({
    ...range,
    highlight: range.shadow + (levels.skies[plane].median - range.shadow) / sky,
  }));
  const family =
    given.method === "arcsinh"
      ? arcsinhCurve
      : (strength: number) => hyperbolicCurve(strength, given.protect_highlights, sky / 2);
  const strength = context.decide({
    parameter: "strength",
    value: rounded(strengthFor(family, sky, given.background), 4),
    reason: `This strength brings the sky to ${given.background}.`,
    evidence: {
      sky_level: significant(levels.skies.map(({ median }) => median)),
      black_point: significant(ranges.map((range) => range.shadow)),
    },
  });
  return (tile) => applyTone(tile, matched, family(strength), given.keep_color);
}

export const stretch = defineFilter({
  name: "stretch",
  title: "Stretch",
  summary: "Lifts the faint light of a linear image into view, over a dark and neutral sky.",
  version: 2,
  synonyms: ["stretching", "autostretch", "histogram", "levels"],
  position: 60,
  role: "stretch",
  subjects: ["deep_sky"],
  needs: { data: "linear" },
  cures: {
    sky_level: [use(1), move(2, "background", skyFor)],
    gradient: [reset(3, "shadows")],
    black_percent: [reset(1, "shadows"), move(3, "shadows", (present) => Math.min(-3, 1.5 * present))],
    cast: [set(4, "linked", false)],
    subject_percent: [
      use(1),
      set(1, "method", "subject", { background: SUBJECT_SKY }),
      reset(2, "subject", "faint", "shadows"),
      move(5, "subject", (present) => Math.max(present, Math.min(0.84, 1.4 * present))),
    ],
    core_contrast: [reset(1, "subject", "faint"), set(2, "method", "subject", { background: SUBJECT_SKY })],
    white_percent: [reset(1, "subject", "faint"), set(2, "method", "subject", { background: SUBJECT_SKY })],
    noise: [reset(2, "shadows", "subject", "faint")],
    colour_rings: [set(4, "method", "subject", { background: SUBJECT_SKY })],
  },
  outputs: [{ name: "stretched", path: "processed/stretched.fits" }],
  parameters,
  identity: ({ subject, faint, ...rest }) => (rest.method === "subject" ? { ...rest, subject, faint } : rest),
  fresh: (given) =>
    ["method", "shadows", "protect_highlights", "linked"].some((name) => name in given)
      ? given
      : { method: "subject", background: SUBJECT_SKY, ...given },
  plan(image, given, context): Plan {
    if (given.method === "subject") return planSubjectStretch(given, context);
    const { background, shadows, linked } = given;
    const levels = context.survey(measureLevels);
    const shadowsSigma =
      shadows === "auto" ? context.decide(decideShadows(levels, noiseRemovedBy(context.cards))) : shadows;
    const curves = chooseCurves(levels, { background, shadowsSigma, linked });
    if (given.method !== "midtone") return stretchKeepingColour(curves, levels, given, context);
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
    return (tile) => applyCurves(tile, curves);
  },
  render: (tile, stretched: Plan) => stretched(tile),
  conclude(result, _plan, context) {
    if (context.scale === 1) context.measure(measureResult(result));
  },
});

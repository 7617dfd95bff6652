import { z } from "zod";
import type { Image } from "../formats/image";
import { measureSkies } from "../imaging/luminance";
import { planesOf } from "../imaging/planes";
import { misfitOf, polynomialSky, removeSky, renderSky, splineSky } from "../imaging/sky-model";
import { placeSkySamples } from "../imaging/sky-samples";
import { quantile, rounded } from "../imaging/statistics";
import { reset, set, use } from "./cures";
import type { PlanContext } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { autoNumberParameter, booleanParameter, choiceParameter, numberParameter, withoutDefaults } from "./parameters";
import { avoiding, chooseAvoided } from "./sky/avoided";
import { planGlowOnly, type Samples } from "./subject/glow-only";

const DEGREES = [1, 2, 3];
/** A model within this many standard errors of the samples follows the sky. */
const GOOD_MISFIT = 1.6;
/** A higher degree must cut the misfit to this share of the lower one's. */
const WORTHWHILE_SHARE = 0.93;
const FEWEST_SAMPLES = 6;

const parameters = z.strictObject({
  method: choiceParameter({
    label: "Model",
    help: "Glow takes only what is smooth and lies under everything; a polynomial or a spline follows the samples, and auto picks one of those two.",
    synonyms: ["background model"],
    choices: { glow: ["only the glow"], auto: [], polynomial: [], spline: ["thin plate spline", "rbf"] },
    default: "auto",
  }),
  degree: autoNumberParameter({
    label: "Degree",
    help: "Asks for a polynomial that bends this much: 1 is a tilted plane.",
    synonyms: ["order"],
    integer: true,
    min: 1,
    max: 3,
  }),
  smoothing: numberParameter({
    label: "Spline smoothing",
    onlyWith: { method: ["auto", "spline"] },
    help: "Higher makes a spline stiffer.",
    raises: ["stiffer"],
    min: 0,
    max: 1,
    default: 0.4,
  }),
  samples: numberParameter({
    label: "Samples",
    onlyWith: { method: ["auto", "polynomial", "spline"] },
    help: "For a polynomial or a spline, how many samples lie along the longer side.",
    integer: true,
    min: 6,
    max: 32,
    default: 22,
  }),
  correction: choiceParameter({
    label: "Correction",
    help: "Subtract sky glow; divide only to stand in for a missing flat.",
    choices: { subtract: ["subtraction"], divide: ["division"] },
    default: "subtract",
  }),
  avoid_objects: booleanParameter({
    label: "Catalogue outlines",
    help: "In a solved image, takes no sky from within the outlines of known galaxies and nebulae.",
    default: false,
  }),
});

/** A polynomial or a spline through the samples that do not stand out. There is none where they are too few. */
function planThroughSamples(
  image: Image,
  given: z.output<typeof parameters>,
  context: PlanContext,
  avoided: string,
): { sky?: Image; samples: Samples } {
  const isAvoided = avoiding(avoided);
  const all = context
    .inspect(placeSkySamples, given.samples)
    .map((each) => ({ ...each, used: each.used && !isAvoided(each) }));
  const samples = all.filter(({ used }) => used);
  if (samples.length < FEWEST_SAMPLES) return { samples: all };
  const misfits = DEGREES.map((degree) => rounded(misfitOf(polynomialSky(samples, degree), samples)));
  const simplest = DEGREES.find((_, index) => WORTHWHILE_SHARE * misfits[index] <= Math.min(...misfits)) ?? 1;
  const misfit = misfits[(given.degree === "auto" ? simplest : given.degree) - 1];
  const evidence = {
    samples_used: samples.length,
    samples_avoided: all.length - samples.length,
    misfit_by_degree: misfits,
  };
  // Where objects fill most of the field, what a polynomial misses is more of them.
  const isCrowded = samples.length < all.length / 2;
  const needsSpline = misfit > GOOD_MISFIT && !isCrowded && given.degree === "auto";
  const why = needsSpline
    ? `A polynomial misses the sky by ${misfit} times its uncertainty, so a spline is needed.`
    : isCrowded
      ? "Nebulosity fills much of the field, and a stiff polynomial cannot take it for sky."
      : `A polynomial follows the sky to ${misfit} times its uncertainty.`;
  const method =
    given.method === "auto" || given.method === "glow"
      ? context.decide({
          parameter: "method",
          value: needsSpline ? "spline" : "polynomial",
          reason: `${why} ${evidence.samples_avoided} of ${all.length} samples lay on objects and were avoided.`,
          evidence,
        })
      : given.method;
  const degree = (): number =>
    given.degree === "auto"
      ? context.decide({
          parameter: "degree",
          value: isCrowded ? Math.min(2, simplest) : simplest,
          reason:
            "It is the lowest degree that fits the samples about as well as any, and at most 2 among much nebulosity.",
          evidence,
        })
      : given.degree;
  const sky = renderSky(
    method === "spline" ? splineSky(samples, image, given.smoothing) : polynomialSky(samples, degree()),
    image,
  );
  return { sky, samples: all };
}

export const background = defineFilter({
  name: "background",
  title: "Remove gradient",
  summary: "Flattens light pollution and glow, from samples that avoid stars and nebulae.",
  version: 1,
  synonyms: [
    "gradient removal",
    "background extraction",
    "light pollution removal",
    "flatten the background",
    "dbe",
    "abe",
  ],
  position: 44,
  subjects: ["deep_sky"],
  views: ["samples", "model"],
  cures: {
    eaten_percent: [set(1, "method", "glow"), reset(2, "degree")],
    // A model that bends more would even out a nebula too.
    gradient: [use(1), set(2, "method", "glow"), reset(2, "degree")],
  },
  outputs: [{ name: "flattened", path: "processed/flattened.fits" }],
  parameters,
  identity: (given) => withoutDefaults(parameters, given, ["method", "degree", "smoothing", "samples", "correction"]),
  fresh: (given) => ("smoothing" in given || "samples" in given ? given : { method: "glow", ...given }),
  plan(image, given, context) {
    const isGlowOnly = given.method === "glow" && given.degree === "auto";
    const avoided = given.avoid_objects ? chooseAvoided(context) : "";
    const { sky, samples = [] } =
      (isGlowOnly ? planGlowOnly(context, avoided) : planThroughSamples(image, given, context, avoided)) ?? {};
    const { width, height } = image;
    context.attach?.("samples.json", {
      json: { width, height, samples: samples.map(({ x, y, size, used }) => ({ x, y, size, used })) },
    });
    const usedCount = samples.filter(({ used }) => used).length;
    if (!sky) {
      context.warn(`Only ${usedCount} samples show empty sky, so the background was left as it is.`);
      return null;
    }
    context.attach?.("model.fits", { image: sky });

    const middle = planesOf(sky)[image.planes >> 1];
    const noise = context.survey(measureSkies)[image.planes >> 1].sigma;
    context.measure({
      gradient_sigma: rounded((quantile(middle, 1) - quantile(middle, 0)) / noise || 0),
      samples_used: usedCount,
    });
    const canDivide = quantile(sky.data, 0) > 0;
    if (given.correction === "divide" && !canDivide)
      context.warn("The sky reaches zero, so it was subtracted and not divided.");
    return { sky, divide: given.correction === "divide" && canDivide };
  },
  placed: true,
  render: (tile, { sky, divide }, place) => removeSky(tile, sky, divide, place),
});

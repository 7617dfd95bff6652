import { z } from "zod";
import type { Image } from "../formats/image";
import { DENOISE_MARGIN_PX, denoiseTask, measureLayerNoise } from "../imaging/denoise";
import { measureSkies } from "../imaging/luminance";
import { planesOf } from "../imaging/planes";
import { quantile, rounded } from "../imaging/statistics";
import { blendChange } from "../learned/blend";
import { measureGrain } from "../learned/grain";
import { exposureGain, truestAmount } from "../learned/half-check";
import { planRestoration, restoreTile } from "../learned/restore";
import { keepStarLight } from "../learned/star-light";
import { move, reset, use } from "./cures";
import { DENOISED_KEYWORD, noiseRemovedBy } from "./filters/cards";
import type { PlanContext } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { learnedDemand, learnedTraits, methodParameter, recordModel, THREAD_BYTES } from "./learned/method";
import { checkNoise, type NoiseCheck } from "./learned/noise-check";
import { autoNumberParameter } from "./parameters";
import { subjectIn } from "./subject/know";

/** A subject this far above the sky needs next to no stretch. Linear data that is so bright has no noise to speak of. */
const SHOWN_LEVEL = 0.08;
/** Removing more than this looks like plastic, and less is hardly worth the step. */
const AMOUNTS = { noisy: 0.76, clean: 0.68 };
const CLEAN_SIGMAS = 60;
const LEARNED_MARGIN_PX = 32;
const STAR_RADIUS_PX = 6;

/** `sigma` is the middle plane's noise, `signal` how far the subject stands above it, and `fill` each plane's sky. */
function measureNoise(image: Image): { fill: number[]; noise: number[][]; sigma: number; signal: number } {
  const skies = measureSkies(image);
  const fill = skies.map(({ median }) => median);
  const middle = image.planes >> 1;
  const { sigma } = skies[middle];
  const signal = rounded((quantile(planesOf(image)[middle], 0.99, 20_000) - fill[middle]) / sigma || 0);
  return { fill, noise: measureLayerNoise(image, fill), sigma, signal };
}

function reportGain({ learned, wavelets }: NoiseCheck, amount: number, context: PlanContext): void {
  const [gain, other] = [learned, wavelets].map((check) => rounded(exposureGain(check, amount), 2));
  context.decide({
    parameter: "exposure_gain",
    value: gain,
    reason: `Half of the frames, cleaned and checked against the other half, came out as clean as ${gain} times the exposure. With wavelets it would be ${other} times.`,
    evidence: { learned: gain, wavelets: other },
  });
}

export const denoise = defineFilter({
  name: "denoise",
  title: "Denoise",
  summary: "Lowers noise at several scales, and leaves stars and structure alone.",
  version: 1,
  synonyms: ["noise reduction", "denoising", "noise removal", "grain removal"],
  position: 54,
  subjects: ["deep_sky"],
  cures: {
    // A lower black point would measure as less noise too, but only by dulling the subject as much.
    noise: [use(1), move(3, "amount", (present) => Math.max(present, Math.min(0.85, Math.max(0.6, present + 0.2))))],
    // A cleaner image can be stretched further.
    subject_percent: [use(4)],
    grain_percent: [reset(1, "amount"), move(2, "amount", (present) => 0.75 * present)],
    collars: [reset(1, "amount"), move(2, "amount", (present) => 0.75 * present)],
  },
  outputs: [{ name: "denoised", path: "processed/denoised.fits" }],
  parameters: z.strictObject({
    amount: autoNumberParameter({
      label: "Luminance amount",
      help: "The share of the brightness noise that is removed.",
      synonyms: ["luminance noise"],
      raises: ["smoother", "cleaner"],
      min: 0,
      max: 1,
    }),
    color_amount: autoNumberParameter({
      label: "Colour amount",
      help: "The share of the colour noise that is removed.",
      synonyms: ["colour noise", "color noise", "chroma noise"],
      min: 0,
      max: 1,
    }),
    method: methodParameter("A neural network that knows stars and nebulae, or wavelets that know only size."),
  }),
  ...learnedTraits("denoise"),
  demand: ({ method }, input) => (method === "learned" ? learnedDemand(input) : {}),
  async plan(image, given, context) {
    const isLearned = given.method === "learned";
    const check = isLearned ? await checkNoise(context) : undefined;
    const truest = check && rounded(truestAmount(check.learned), 2);
    const { fill, noise, sigma, signal } = context.survey(measureNoise);
    const usual = AMOUNTS.noisy + (AMOUNTS.clean - AMOUNTS.noisy) * Math.min(1, signal / CLEAN_SIGMAS);
    const grounds =
      truest === undefined
        ? `The subject stands ${signal}σ above the sky. A fainter one gets more smoothing`
        : `A cleaned half of the frames agrees best with the other half at ${truest}. A fainter subject gets more of that`;
    const [layers, colourLayers = []] = noise.map((levels) => levels.map((sigma) => rounded(sigma)));
    const isShown = isLearned && !check && (subjectIn(context.cards)?.level ?? 0) > SHOWN_LEVEL;
    const amount =
      given.amount === "auto"
        ? context.decide({
            parameter: "amount",
            value: isShown ? 0 : rounded(usual * (truest ?? 1), 2),
            reason: isShown
              ? "The subject shows without a stretch, as in a picture that was processed before. Its grain may be detail, and no stretch will raise it."
              : `${grounds}, and a little grain is always left.`,
            evidence: { subject_sigma: signal, noise_by_scale: layers, ...(check && { truest_amount: truest }) },
          })
        : given.amount;
    const colour = (): number =>
      given.color_amount === "auto"
        ? context.decide({
            parameter: "color_amount",
            value: rounded(1 - (1 - amount) ** 2, 2),
            reason: "The eye sees little detail in colour, so colour noise is lowered as if twice over.",
            evidence: { noise_by_scale: colourLayers },
          })
        : given.color_amount;
    const amounts = [amount, ...Array<number>(2).fill(image.planes === 3 ? colour() : 0)];
    if (check) reportGain(check, amount, context);
    const restoration = isLearned ? planRestoration("denoise", context.survey(measureGrain)) : undefined;
    return { noise, amounts, fill, sigma, restoration };
  },
  marginPx: ({ restoration }, scale) => (restoration && scale === 1 ? LEARNED_MARGIN_PX : DENOISE_MARGIN_PX),
  fill: ({ fill }) => fill,
  threaded: true,
  tileBytes: ({ restoration }) => (restoration ? THREAD_BYTES : 0),
  async render(tile, { noise, amounts, fill, restoration }, { scale, from }) {
    // A sketch shows too little of the grain to tell the methods apart, and must follow a slider.
    if (restoration && scale === 1) {
      const { image } = await restoreTile(tile, from, restoration);
      return blendChange(tile, keepStarLight(tile, image, restoration.sigmas, STAR_RADIUS_PX), amounts[0], amounts[1]);
    }
    // Averaging has left a sketch with other noise than the image's.
    const settings = { noise: scale < 1 ? measureLayerNoise(tile, fill) : noise, amounts };
    return { ...tile, ...(await denoiseTask.run({ tile, settings })) };
  },
  conclude({ planes }, { sigma, restoration }, context) {
    if (restoration) recordModel(restoration, context);
    const ratio = rounded(sigma / context.survey(measureSkies)[planes >> 1].sigma || 1);
    context.measure({ noise_before: rounded(sigma), noise_divided_by: ratio });
    context.setCard?.({
      keyword: DENOISED_KEYWORD,
      value: ratio * noiseRemovedBy(context.cards),
      comment: "Noise was divided by this",
    });
  },
});

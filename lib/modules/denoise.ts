import { z } from "zod";
import { DENOISE_MARGIN_PX, denoiseTask, measureLayerNoise } from "../imaging/denoise";
import { measureSkies } from "../imaging/luminance";
import { planesOf } from "../imaging/planes";
import { quantile, rounded } from "../imaging/statistics";
import { filterInTiles } from "../imaging/tiling";
import { DENOISED_KEYWORD, defineImageModule, noiseRemovedBy } from "./image-module";
import { autoNumberParameter } from "./parameters";

/** Removing more than this looks like plastic, and less is hardly worth the step. */
const AMOUNTS = { noisy: 0.76, clean: 0.68 };
const CLEAN_SIGMAS = 60;

export const denoise = defineImageModule({
  name: "denoise",
  title: "Denoise",
  summary: "Lowers noise at several scales, and leaves stars and structure alone.",
  version: 1,
  synonyms: ["noise reduction", "denoising", "noise removal", "grain removal"],
  position: 54,
  output: { name: "denoised", path: "processed/denoised.fits" },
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
  }),
  async apply(image, given, context) {
    const skies = context.survey(measureSkies);
    const fill = skies.map(({ median }) => median);
    const noise = measureLayerNoise(image, fill);
    const middle = image.planes >> 1;
    const signal = rounded((quantile(planesOf(image)[middle], 0.99, 20_000) - fill[middle]) / skies[middle].sigma || 0);
    const value = rounded(AMOUNTS.noisy + (AMOUNTS.clean - AMOUNTS.noisy) * Math.min(1, signal / CLEAN_SIGMAS), 2);
    const [layers, colourLayers = []] = noise.map((levels) => levels.map((sigma) => rounded(sigma)));
    const amount =
      given.amount === "auto"
        ? context.decide({
            parameter: "amount",
            value,
            reason: `The subject stands ${signal}σ above the sky. A fainter one gets more smoothing, and a little grain is always left.`,
            evidence: { subject_sigma: signal, noise_by_scale: layers },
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
    const result = await filterInTiles(
      image,
      denoiseTask,
      { noise, amounts },
      { marginPx: DENOISE_MARGIN_PX, fill, executor: context.executor },
    );
    const ratio = rounded(skies[middle].sigma / measureSkies(result)[middle].sigma || 1);
    context.measure({ noise_before: rounded(skies[middle].sigma), noise_divided_by: ratio });
    context.setCard?.({
      keyword: DENOISED_KEYWORD,
      value: ratio * noiseRemovedBy(context.cards),
      comment: "Noise was divided by this",
    });
    return result;
  },
});

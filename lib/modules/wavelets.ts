import { z } from "zod";
import type { Image } from "../formats/image";
import { DENOISE_MARGIN_PX, denoiseTask } from "../imaging/denoise";
import { type DiscLevels, discSurvey, holeFillOf, meanOf } from "../imaging/disc-levels";
import { luminanceOf, withLuminance } from "../imaging/luminance";
import { rounded } from "../imaging/statistics";
import { subjectKindOf } from "../imaging/subject-card";
import { filterInTiles } from "../imaging/tiling";
import { type Layers, measureLayers } from "../imaging/wavelet-layers";
import { chooseGains, waveletMarginPx, waveletTask } from "../imaging/wavelets";
import { defineImageModule, type ImageContext } from "./image-module";
import { autoNumberParameter, numberParameter } from "./parameters";

const SCALES = ["scale_1", "scale_2", "scale_3", "scale_4", "scale_5"] as const;
/** The share of the noise that is removed from a clean stack, and from one with this much grain or more. */
const DENOISE = { clean: 0.3, noisy: 0.8, noisyGrain: 0.03 };
const LIMB_REACH_PX = 8;
/** Light below this share of the disc's is sharpened in grey. */
const FAINT_SHARE = 0.01;

function scaleParameter(number: number, max: number): ReturnType<typeof autoNumberParameter> {
  return autoNumberParameter({
    label: `Scale ${number} gain`,
    help: `Multiplies detail about ${2 ** (number - 1)} px wide; 1 leaves it as it is.`,
    synonyms: [`layer ${number}`, `wavelet ${number}`],
    min: 0,
    max,
  });
}

const parameters = z.strictObject({
  amount: numberParameter({
    label: "Amount",
    help: "Scales the sharpening of all scales together; 0 sharpens nothing.",
    synonyms: ["sharpness"],
    raises: ["sharper", "crisper", "more detail", "sharpen it", "sharpen more"],
    lowers: ["softer"],
    min: 0,
    max: 4,
    default: 1,
  }),
  scale_1: scaleParameter(1, 20),
  scale_2: scaleParameter(2, 15),
  scale_3: scaleParameter(3, 10),
  scale_4: scaleParameter(4, 5),
  scale_5: scaleParameter(5, 3),
  threshold: autoNumberParameter({
    label: "Noise threshold",
    help: "The share that is removed, before sharpening, of whatever is no stronger than the noise.",
    synonyms: ["noise reduction"],
    raises: [
      "smoother",
      "cleaner",
      "less noise",
      "less noisy",
      "less grain",
      "less grainy",
      "reduce noise",
      "remove noise",
    ],
    min: 0,
    max: 1,
  }),
  protect_limb: numberParameter({
    label: "Limb protection",
    help: "How fully the dark ring and the bright rind that sharpening draws along a limb are held back.",
    synonyms: ["deringing"],
    min: 0,
    max: 1,
    default: 1,
  }),
});
type Parameters = z.output<typeof parameters>;

function percentOf(value: number, light: number): number {
  return light > 0 ? rounded((100 * value) / light, 2) : 0;
}

/** A reduced preview lacks the finest scales, so its first layer takes a later scale's gain. */
function resolveGains(given: Parameters, layers: Layers, levels: DiscLevels, context: ImageContext): number[] {
  const firstLayer = Math.max(0, Math.round(-Math.log2(context.scale)));
  const light = meanOf(levels.lights);
  const chosen = chooseGains(layers, levels, firstLayer);
  return SCALES.slice(firstLayer).map((parameter, level) => {
    const asked = given[parameter];
    if (asked !== "auto") return asked;
    const [detail, noise] = [layers.signal[level], layers.noise[level]].map((value) => percentOf(value, light));
    const value = rounded(chosen[level], 2);
    const verdict =
      value > 1
        ? "The gain makes up for blur as far as that noise allows."
        : detail > 3 * noise
          ? "It needs no sharpening."
          : "A gain would mostly raise the noise.";
    return context.decide({
      parameter,
      value,
      reason: `At this scale the detail is ${detail}% of the brightness and the noise ${noise}%. ${verdict}`,
      evidence: { detail_percent: detail, noise_percent: noise },
    });
  });
}

function decideThreshold(grain: number, light: number, context: ImageContext): number {
  const percent = percentOf(grain, light);
  const share = Math.min(1, percent / 100 / DENOISE.noisyGrain);
  return context.decide({
    parameter: "threshold",
    value: rounded(DENOISE.clean + share * (DENOISE.noisy - DENOISE.clean), 2),
    reason: `Once sharpened, the grain would be ${percent}% of the brightness. The more there is, the more of it is removed.`,
    evidence: { grain_percent: percent },
  });
}

async function lowerNoise(
  image: Image,
  { noise, colourNoise }: Layers,
  share: number,
  levels: DiscLevels,
  { executor }: ImageContext,
): Promise<Image> {
  if (share === 0) return image;
  // The eye sees little detail in colour, so colour noise is lowered as if twice over.
  const amounts = [share, ...colourNoise.map(() => 1 - (1 - share) ** 2)];
  const tiling = { marginPx: DENOISE_MARGIN_PX, fill: holeFillOf(levels), executor };
  return filterInTiles(image, denoiseTask, { noise: [noise, ...colourNoise], amounts }, tiling);
}

export const wavelets = defineImageModule({
  name: "wavelets",
  title: "Wavelets",
  summary: "Sharpens a planet, the Moon or the Sun scale by scale, and holds back noise and rings at the limb.",
  version: 1,
  synonyms: ["wavelet sharpening", "sharpen", "sharpening"],
  position: 56,
  output: { name: "sharpened", path: "processed/sharpened.fits" },
  parameters,
  async apply(image, given, context) {
    const levels = context.survey(discSurvey(subjectKindOf(context.cards)));
    const [light, sky] = [meanOf(levels.lights), meanOf(levels.skies)];
    const layers = measureLayers(image, levels);
    const gains = resolveGains(given, layers, levels, context).map((gain) =>
      Math.max(0, 1 + given.amount * (gain - 1)),
    );
    const grain = Math.hypot(...layers.noise.map((noise, level) => noise * (gains[level] ?? 1)));
    const share = given.threshold === "auto" ? decideThreshold(grain, light, context) : given.threshold;
    const clean = await lowerNoise(image, layers, share, levels, context);
    const limbPx = Math.max(1, Math.round(LIMB_REACH_PX * context.scale));
    const settings = { gains, sky, protection: given.protect_limb, limbPx };
    const before = luminanceOf(clean);
    const after = await filterInTiles(before, waveletTask, settings, {
      marginPx: waveletMarginPx(settings),
      fill: [meanOf(holeFillOf(levels))],
      executor: context.executor,
    });
    context.measure({
      gains: gains.map((gain) => rounded(gain)),
      noise_before_percent: percentOf(Math.hypot(...layers.noise), light),
    });
    const skies = levels.skies.map((median) => ({ median, sigma: FAINT_SHARE * Math.abs(light) }));
    return withLuminance(clean, before, after, skies);
  },
});

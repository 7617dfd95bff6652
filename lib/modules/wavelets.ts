import { z } from "zod";
import type { Image } from "../formats/image";
import { DENOISE_MARGIN_PX, denoiseTask } from "../imaging/denoise";
import { type BrightSubject, type DiscLevels, discSurvey, holeFillOf, meanOf } from "../imaging/disc-levels";
import { luminanceOf, withLuminance } from "../imaging/luminance";
import { rounded } from "../imaging/statistics";
import { subjectKindOf } from "../imaging/subject-card";
import { type Layers, measureLayers } from "../imaging/wavelet-layers";
import { chooseGains, gainsAtScale, type WaveletSettings, waveletMarginPx, waveletTask } from "../imaging/wavelets";
import { halve, move, reset, use } from "./cures";
import type { ImageContext } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { remember } from "./filters/remember";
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

function resolveGains(given: Parameters, layers: Layers, levels: DiscLevels, context: ImageContext): number[] {
  const light = meanOf(levels.lights);
  const chosen = chooseGains(layers, levels, 0);
  return SCALES.map((parameter, level) => {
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

function layersOf(image: Image, kind: BrightSubject): Layers {
  return measureLayers(image, remember(image, discSurvey(kind)));
}

/** `share` of the noise is removed before the sharpening. */
type Plan = { levels: DiscLevels; layers: Layers; share: number; gains: number[]; protection: number };

function settingsAt({ levels, gains, protection }: Plan, scale: number): WaveletSettings {
  const limbPx = Math.max(1, Math.round(LIMB_REACH_PX * scale));
  return { gains: gainsAtScale(gains, scale), sky: meanOf(levels.skies), protection, limbPx };
}

async function lowerNoise(tile: Image, { levels, layers, share }: Plan, scale: number): Promise<Image> {
  if (share === 0) return tile;
  // Averaging has left a sketch with less noise than the image's.
  const { noise, colourNoise } = scale < 1 ? measureLayers(tile, levels) : layers;
  // The eye sees little detail in colour, so colour noise is lowered as if twice over.
  const amounts = [share, ...colourNoise.map(() => 1 - (1 - share) ** 2)];
  return { ...tile, ...(await denoiseTask.run({ tile, settings: { noise: [noise, ...colourNoise], amounts } })) };
}

export const wavelets = defineFilter({
  name: "wavelets",
  title: "Wavelets",
  summary: "Sharpens a planet, the Moon or the Sun scale by scale, and holds back noise and rings at the limb.",
  version: 1,
  synonyms: ["wavelet sharpening", "sharpen", "sharpening"],
  position: 56,
  subjects: ["solar_system"],
  cures: {
    limb_ring: [move(1, "protect_limb", () => 1), reset(2, ...SCALES), halve(3, "amount")],
    disc_noise: [
      use(1),
      reset(2, "threshold"),
      reset(3, ...SCALES),
      move(4, "amount", (present) => Math.min(present, Math.max(1, present / 2))),
      move(5, "threshold", (present) => Math.max(0.6, present + 0.2)),
    ],
    softness: [use(1), reset(2, ...SCALES), move(3, "amount", (present) => Math.max(1, 1.5 * present))],
  },
  outputs: [{ name: "sharpened", path: "processed/sharpened.fits" }],
  parameters,
  plansOn: "whole",
  plan(_image, given, context): Plan {
    const kind = subjectKindOf(context.cards) ?? "either";
    const levels = context.survey(discSurvey(kind));
    const light = meanOf(levels.lights);
    const layers = context.inspect(layersOf, kind);
    const gains = resolveGains(given, layers, levels, context).map((gain) =>
      Math.max(0, 1 + given.amount * (gain - 1)),
    );
    const grain = Math.hypot(...layers.noise.map((noise, level) => noise * (gains[level] ?? 1)));
    const share = given.threshold === "auto" ? decideThreshold(grain, light, context) : given.threshold;
    context.measure({
      gains: gains.map((gain) => rounded(gain)),
      noise_before_percent: percentOf(Math.hypot(...layers.noise), light),
    });
    return { levels, layers, share, gains, protection: given.protect_limb };
  },
  marginPx: (plan, scale) => (plan.share > 0 ? DENOISE_MARGIN_PX : 0) + waveletMarginPx(settingsAt(plan, scale)),
  fill: ({ levels }) => holeFillOf(levels),
  threaded: true,
  // The seams between patches would ring.
  placed: true,
  async render(tile, plan, { scale }) {
    const clean = await lowerNoise(tile, plan, scale);
    const before = luminanceOf(clean);
    const after = { ...before, ...(await waveletTask.run({ tile: before, settings: settingsAt(plan, scale) })) };
    const sigma = FAINT_SHARE * Math.abs(meanOf(plan.levels.lights));
    return withLuminance(
      clean,
      before,
      after,
      plan.levels.skies.map((median) => ({ median, sigma })),
    );
  },
});

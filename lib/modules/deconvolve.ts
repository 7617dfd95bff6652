import { z } from "zod";
import type { Image } from "../formats/image";
import { deconvolveMarginPx, deconvolveTask } from "../imaging/deconvolve";
import { findStars, pointLike, typicalFwhmPx } from "../imaging/image-stars";
import { luminanceOf, measureSkies, withLuminance } from "../imaging/luminance";
import { type Level, quantile, rounded } from "../imaging/statistics";
import { blendByStars } from "../learned/blend";
import { blurHint, measureBlur, WIDEST_FWHM_PX } from "../learned/blur-field";
import { measureGrain } from "../learned/grain";
import { planRestoration, restoreTile } from "../learned/restore";
import { holdDoubtfulPeaks, keepStarLight } from "../learned/star-light";
import { halve, use } from "./cures";
import type { PlanContext } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { learnedDemand, learnedTraits, methodParameter, recordModel, THREAD_BYTES } from "./learned/method";
import { autoNumberParameter, numberParameter } from "./parameters";
import { knowSubject } from "./subject/know";

/** A narrower blur is not resolved by the pixels. */
const NARROWEST_FWHM_PX = 1;
const LEARNED_MARGIN_PX = 32;

/** `sky` is the luminance's, `darkest` its lowest level, and `skies` are each plane's. */
function measureGround(image: Image): { sky: Level; darkest: number; skies: Level[] } {
  const luminance = luminanceOf(image);
  return {
    sky: measureSkies(luminance)[0],
    darkest: quantile(luminance.data, 0.02, 20_000),
    skies: measureSkies(image),
  };
}

/** Sharpening starts where the subject stands the first of these above the noise, and is at its most from the second. */
const DEPTH_SIGMAS = [8, 50];
const AUTO_AMOUNTS = [0.3, 0.7];
/** Stars narrower than this are as sharp as the pixels can show. */
const SHARP_FWHM_PX = 1.8;

function decideAmount(fwhmPx: number, context: PlanContext): number {
  const { depthSigma } = knowSubject(context);
  const share = Math.min(1, (depthSigma - DEPTH_SIGMAS[0]) / (DEPTH_SIGMAS[1] - DEPTH_SIGMAS[0]));
  const hindrance = !fwhmPx
    ? "There are no stars to measure the blur from"
    : fwhmPx < SHARP_FWHM_PX || fwhmPx > WIDEST_FWHM_PX
      ? `The stars are ${fwhmPx} px wide, and only ${SHARP_FWHM_PX} to ${WIDEST_FWHM_PX} px sharpen well`
      : share < 0
        ? `Nothing but stars stands ${DEPTH_SIGMAS[0]}σ above the sky`
        : undefined;
  return context.decide({
    parameter: "amount",
    value: hindrance ? 0 : rounded(AUTO_AMOUNTS[0] + share * (AUTO_AMOUNTS[1] - AUTO_AMOUNTS[0]), 2),
    reason: hindrance
      ? `${hindrance}, so the image is left as it is.`
      : `The subject stands ${depthSigma}σ above the sky, and a cleaner one can take more.`,
    evidence: { subject_sigma: depthSigma, fwhm_px: fwhmPx || 0 },
  });
}

export const deconvolve = defineFilter({
  name: "deconvolve",
  title: "Deconvolve",
  summary: "Undoes some of the blur of air and optics, as measured from the stars, without dark rings.",
  version: 1,
  synonyms: ["deconvolution", "decon", "sharpen", "sharpening", "richardson lucy", "blur removal"],
  position: 50,
  subjects: ["deep_sky"],
  needs: { data: "linear" },
  cures: {
    colour_rings: [halve(2, "amount")],
    collars: [halve(3, "amount")],
    ringing: [halve(1, "amount")],
    star_fwhm_px: [use(1)],
    limb_ring: [halve(4, "amount")],
  },
  outputs: [{ name: "deconvolved", path: "processed/deconvolved.fits" }],
  parameters: z.strictObject({
    amount: autoNumberParameter({
      label: "Amount",
      help: "How much of the sharpened image is used; auto is as much as the signal allows.",
      raises: ["sharper", "crisper"],
      min: 0,
      max: 1,
      default: 0.8,
    }),
    star_amount: autoNumberParameter({
      label: "Amount for stars",
      help: "With the learned method, how much the stars are narrowed; auto is as much as the rest.",
      min: 0,
      max: 1,
    }),
    iterations: numberParameter({
      label: "Deconvolution rounds",
      help: "With the classical method, more rounds sharpen further, and take longer.",
      integer: true,
      min: 1,
      max: 50,
      default: 8,
    }),
    fwhm: autoNumberParameter({
      label: "Blur width",
      help: "The FWHM of the blur to undo.",
      synonyms: ["psf", "psf size"],
      unit: "px",
      min: 1,
      max: 15,
    }),
    method: methodParameter(
      "A neural network that follows the blur across the field and rounds the stars, or Richardson–Lucy with one blur.",
    ),
  }),
  ...learnedTraits("sharpen", { own: ["star_amount"], classicalOnly: ["iterations"] }),
  demand: ({ method }, input) => (method === "learned" ? learnedDemand(input) : {}),
  plansOn: "whole",
  plan(image, { method, amount: asked, star_amount, iterations, fwhm }, context) {
    const found = context.inspect(findStars);
    const blur = measureBlur(method === "learned" ? pointLike(found) : found, image);
    const measured = rounded(blur.fwhmPx / context.scale);
    const amount = asked === "auto" ? decideAmount(fwhm === "auto" ? measured : fwhm, context) : asked;
    if (asked === "auto" && amount === 0 && star_amount === "auto") return null;
    if (fwhm === "auto" && !measured) {
      context.warn("There are no stars to measure the blur from, so nothing was changed. Give its width.");
      return null;
    }
    const reason = `It is the median width of ${blur.stars} stars, without the brightest.`;
    const fwhmPx =
      fwhm === "auto"
        ? context.decide({ parameter: "fwhm", value: measured, reason, evidence: { stars: blur.stars } })
        : fwhm;
    if (fwhmPx < NARROWEST_FWHM_PX) return null;
    const { sky, darkest, skies } = context.survey(measureGround);
    const settings = { fwhmPx, iterations, sky: darkest, noise: Math.max(sky.sigma, 1e-7) };
    const learned = method === "learned" && {
      restoration: planRestoration("sharpen", context.survey(measureGrain)),
      field: blur.field,
      stars: star_amount === "auto" ? amount : star_amount,
    };
    if (learned && fwhmPx > WIDEST_FWHM_PX)
      context.warn(`The stars are ${fwhmPx} px wide, which is more than the model knows. Resize the image first.`);
    return { settings, amount, skies, measured, learned, fill: Array<number>(image.planes).fill(sky.median) };
  },
  marginPx: ({ settings, learned }, scale) =>
    learned && scale === 1 ? LEARNED_MARGIN_PX : deconvolveMarginPx(settings.fwhmPx * scale),
  fill: ({ fill }) => fill,
  threaded: true,
  tileBytes: ({ learned }) => (learned ? THREAD_BYTES : 0),
  async render(tile, { settings, amount, skies, learned }, { scale, from, size }) {
    if (learned && scale === 1) {
      const hint = blurHint(learned.field, settings.fwhmPx, from, size);
      const { image, mark } = await restoreTile(tile, from, learned.restoration, hint);
      holdDoubtfulPeaks(tile, image, learned.restoration.sigmas);
      keepStarLight(tile, image, learned.restoration.sigmas, Math.max(6, Math.min(20, 2.5 * settings.fwhmPx)));
      return blendByStars(tile, image, mark, learned.stars, amount);
    }
    const fwhmPx = settings.fwhmPx * scale;
    if (fwhmPx < NARROWEST_FWHM_PX) return tile;
    const before = luminanceOf(tile);
    const { data } = await deconvolveTask.run({ tile: before, settings: { ...settings, fwhmPx } });
    for (let i = 0; i < data.length; i++) data[i] = before.data[i] + amount * (data[i] - before.data[i]);
    return withLuminance(tile, before, { ...before, data }, skies);
  },
  conclude(_result, { measured, learned }, context) {
    if (learned) recordModel(learned.restoration, context);
    if (!measured || context.scale < 1) return;
    context.measure({ fwhm_before_px: measured, fwhm_after_px: rounded(typicalFwhmPx(context.inspect(findStars))) });
  },
});

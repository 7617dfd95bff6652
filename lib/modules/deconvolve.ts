import { z } from "zod";
import type { Image } from "../formats/image";
import { deconvolveMarginPx, deconvolveTask } from "../imaging/deconvolve";
import { findStars, typicalFwhmPx } from "../imaging/image-stars";
import { luminanceOf, measureSkies, withLuminance } from "../imaging/luminance";
import { type Level, quantile, rounded } from "../imaging/statistics";
import { halve, use } from "./cures";
import { defineFilter } from "./filters/define";
import { autoNumberParameter, numberParameter } from "./parameters";

/** A narrower blur is not resolved by the pixels. */
const NARROWEST_FWHM_PX = 1;

function measureBlur(image: Image): { fwhmPx: number; stars: number } {
  const stars = findStars(image);
  return { fwhmPx: typicalFwhmPx(stars), stars: stars.length };
}

/** `sky` is the luminance's, `darkest` its lowest level, and `skies` are each plane's. */
function measureGround(image: Image): { sky: Level; darkest: number; skies: Level[] } {
  const luminance = luminanceOf(image);
  return {
    sky: measureSkies(luminance)[0],
    darkest: quantile(luminance.data, 0.02, 20_000),
    skies: measureSkies(image),
  };
}

export const deconvolve = defineFilter({
  name: "deconvolve",
  title: "Deconvolve",
  summary: "Undoes some of the blur of air and optics, as measured from the stars, without dark rings.",
  version: 1,
  synonyms: ["deconvolution", "sharpen", "sharpening", "richardson lucy", "blur removal"],
  position: 50,
  subjects: ["deep_sky"],
  needs: { data: "linear" },
  cures: {
    ringing: [halve(1, "amount")],
    star_fwhm_px: [use(1)],
    limb_ring: [halve(4, "amount")],
  },
  outputs: [{ name: "deconvolved", path: "processed/deconvolved.fits" }],
  parameters: z.strictObject({
    amount: numberParameter({
      label: "Amount",
      help: "How much of the sharpened image is used.",
      raises: ["sharper", "crisper"],
      min: 0,
      max: 1,
      default: 0.8,
    }),
    iterations: numberParameter({
      label: "Deconvolution rounds",
      help: "More rounds sharpen further, and take longer.",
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
  }),
  plansOn: "whole",
  plan(image, { amount, iterations, fwhm }, context) {
    const blur = context.inspect(measureBlur);
    const measured = rounded(blur.fwhmPx / context.scale);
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
    return { settings, amount, skies, measured, fill: Array<number>(image.planes).fill(sky.median) };
  },
  marginPx: ({ settings }, scale) => deconvolveMarginPx(settings.fwhmPx * scale),
  fill: ({ fill }) => fill,
  threaded: true,
  async render(tile, { settings, amount, skies }, { scale }) {
    const fwhmPx = settings.fwhmPx * scale;
    if (fwhmPx < NARROWEST_FWHM_PX) return tile;
    const before = luminanceOf(tile);
    const { data } = await deconvolveTask.run({ tile: before, settings: { ...settings, fwhmPx } });
    for (let i = 0; i < data.length; i++) data[i] = before.data[i] + amount * (data[i] - before.data[i]);
    return withLuminance(tile, before, { ...before, data }, skies);
  },
  conclude(_result, { measured }, context) {
    if (!measured || context.scale < 1) return;
    context.measure({ fwhm_before_px: measured, fwhm_after_px: rounded(context.inspect(measureBlur).fwhmPx) });
  },
});

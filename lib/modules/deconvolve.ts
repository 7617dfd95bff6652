import { z } from "zod";
import { deconvolveMarginPx, deconvolveTask } from "../imaging/deconvolve";
import { findStars, typicalFwhmPx } from "../imaging/image-stars";
import { luminanceOf, measureSkies, withLuminance } from "../imaging/luminance";
import { quantile, rounded } from "../imaging/statistics";
import { filterInTiles } from "../imaging/tiling";
import { defineImageModule } from "./image-module";
import { autoNumberParameter, numberParameter } from "./parameters";

/** A narrower blur is not resolved by the pixels. */
const NARROWEST_FWHM_PX = 1;

export const deconvolve = defineImageModule({
  name: "deconvolve",
  title: "Deconvolve",
  summary: "Undoes some of the blur of air and optics, as measured from the stars, without dark rings.",
  version: 1,
  synonyms: ["deconvolution", "sharpen", "sharpening", "richardson lucy", "blur removal"],
  position: 50,
  output: { name: "deconvolved", path: "processed/deconvolved.fits" },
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
  async apply(image, { amount, iterations, fwhm }, context) {
    if (!context.linear) context.warn("Deconvolution assumes linear data. Move this step before the stretch.");
    const before = luminanceOf(image);
    const stars = findStars(before);
    const measured = rounded(typicalFwhmPx(stars) / context.scale);
    if (fwhm === "auto" && !measured) {
      context.warn("There are no stars to measure the blur from, so nothing was changed. Give its width.");
      return image;
    }
    const reason = `It is the median width of ${stars.length} stars, without the brightest.`;
    const fwhmPx =
      context.scale *
      (fwhm === "auto"
        ? context.decide({ parameter: "fwhm", value: measured, reason, evidence: { stars: stars.length } })
        : fwhm);
    if (fwhmPx < NARROWEST_FWHM_PX) return image;
    const [{ median: sky, sigma }] = measureSkies(before);
    const settings = { fwhmPx, iterations, sky: quantile(before.data, 0.02, 20_000), noise: Math.max(sigma, 1e-7) };
    const after = await filterInTiles(before, deconvolveTask, settings, {
      marginPx: deconvolveMarginPx(fwhmPx),
      fill: [sky],
      executor: context.executor,
    });
    const [old, { data }] = [before.data, after];
    for (let i = 0; i < data.length; i++) data[i] = old[i] + amount * (data[i] - old[i]);
    if (measured)
      context.measure({ fwhm_before_px: measured, fwhm_after_px: rounded(typicalFwhmPx(findStars(after))) });
    return withLuminance(image, before, after, measureSkies(image));
  },
});

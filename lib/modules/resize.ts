import { z } from "zod";
import { COVERED_KEYWORD } from "../frames/covered-area";
import { resizeImage } from "../imaging/geometry";
import { findStars, typicalFwhmPx } from "../imaging/image-stars";
import { rounded } from "../imaging/statistics";
import { defineImageModule } from "./image-module";
import { autoNumberParameter } from "./parameters";

/** Stars this wide are still round, and nothing finer was recorded. */
const ENOUGH_FWHM_PX = 2.2;

export const resize = defineImageModule({
  name: "resize",
  title: "Resize",
  summary: "Makes the picture smaller or larger.",
  version: 1,
  synonyms: ["resample", "rescale", "downscale", "downsize", "upscale"],
  position: 90,
  output: { name: "resized", path: "processed/resized.fits" },
  parameters: z.strictObject({
    long_side: autoNumberParameter({
      label: "Long side",
      help: "The length of the longer side; auto is the smallest that loses no detail.",
      synonyms: ["size", "width", "pixels", "px"],
      unit: "px",
      integer: true,
      min: 64,
      max: 16000,
    }),
  }),
  apply(image, { long_side: asked }, context) {
    const present = Math.max(image.width, image.height) / context.scale;
    function measured(): number {
      const fwhmPx = rounded(typicalFwhmPx(findStars(image)) / context.scale || 0);
      const value = Math.round(present * Math.min(1, ENOUGH_FWHM_PX / fwhmPx));
      const reason =
        value < present
          ? `Stars are ${fwhmPx} px wide, so this size still holds all the detail.`
          : "The stars are too small, or too few, to shrink the picture without loss.";
      return context.decide({ parameter: "long_side", value, reason, evidence: { fwhm_px: fwhmPx } });
    }
    const factor = (asked === "auto" ? measured() : asked) / present;
    const [width, height] = [image.width, image.height].map((side) => Math.max(1, Math.round(side * factor)));
    context.setCard?.({ keyword: COVERED_KEYWORD, value: null });
    context.measure({ width_px: width, height_px: height });
    return factor === 1 ? image : resizeImage(image, { width, height });
  },
});

import { z } from "zod";
import { fromCoarser } from "../formats/geometry/affine";
import type { Image } from "../formats/image";
import { resizeMarginPx, resizeTile } from "../imaging/geometry";
import { findStars, typicalFwhmPx } from "../imaging/image-stars";
import { rounded } from "../imaging/statistics";
import { defineFilter } from "./filters/define";
import { autoNumberParameter } from "./parameters";

/** Stars this wide are still round, and nothing finer was recorded. */
const ENOUGH_FWHM_PX = 2.2;

function starWidthOf(image: Image): number {
  return typicalFwhmPx(findStars(image));
}

export const resize = defineFilter({
  name: "resize",
  title: "Resize",
  summary: "Makes the picture smaller or larger.",
  version: 1,
  synonyms: ["resample", "rescale", "downscale", "downsize"],
  position: 90,
  outputs: [{ name: "resized", path: "processed/resized.fits" }],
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
  demand({ long_side: asked }, input) {
    const { aspect = 1 } = input;
    return { output: asked === "auto" ? input : { ...input, pixels: asked ** 2 / Math.max(aspect, 1 / aspect) } };
  },
  plan(_image, { long_side: asked }, context) {
    const from = context.size;
    const present = Math.max(from.width, from.height);
    function measured(): number {
      const fwhmPx = rounded(context.inspect(starWidthOf) / context.scale || 0);
      const value = Math.round(present * Math.min(1, ENOUGH_FWHM_PX / fwhmPx));
      const reason =
        value < present
          ? `Stars are ${fwhmPx} px wide, so this size still holds all the detail.`
          : "The stars are too small, or too few, to shrink the picture without loss.";
      return context.decide({ parameter: "long_side", value, reason, evidence: { fwhm_px: fwhmPx } });
    }
    const factor = (asked === "auto" ? measured() : asked) / present;
    const [width, height] = [from.width, from.height].map((side) => Math.max(1, Math.round(side * factor)));
    context.measure({ width_px: width, height_px: height });
    return factor === 1 ? null : { size: { width, height }, across: from.width / width, down: from.height / height };
  },
  move: ({ size, across, down }) => ({ size, toInput: fromCoarser(across, down) }),
  marginPx: ({ across, down }) => resizeMarginPx(Math.max(across, down)),
  render: (tile, { size }, place) => resizeTile(tile, place, size),
});

/** The same, but it leaves a smaller image as it is. It is no step of its own. */
export const shrink = defineFilter({
  ...resize.filter,
  name: "shrink",
  plan: (image, given, context) =>
    Number(given.long_side) < Math.max(context.size.width, context.size.height)
      ? resize.filter.plan(image, given, context)
      : null,
});

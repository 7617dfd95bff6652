import { z } from "zod";
import { removeStars } from "../imaging/starless";
import { rounded } from "../imaging/statistics";
import { Finished } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { numberParameter } from "./parameters";

export const separateStars = defineFilter({
  name: "separate_stars",
  title: "Separate stars",
  summary: "Splits the image into one without stars and one of the stars alone, which add up to it again.",
  version: 1,
  synonyms: ["starless", "star separation", "star removal"],
  position: 66,
  subjects: ["deep_sky"],
  outputs: [
    { name: "starless", path: "processed/starless.fits" },
    { name: "stars", path: "processed/stars.fits" },
  ],
  parameters: z.strictObject({
    faintest: numberParameter({
      label: "Faintest star",
      help: "Stars that stand less than this above the noise stay with the nebula.",
      unit: "σ",
      min: 3,
      max: 100,
      default: 5,
    }),
  }),
  plan(image, { faintest }, context) {
    const { starless, count, fwhmPx } = context.inspect(removeStars, faintest);
    const reason = `Each of ${count} stars is filled from the ring where its wings meet the noise. Whatever is much wider than this at half its height, like a galaxy's core, stays.`;
    context.decide({ parameter: "star_width_px", value: rounded(fwhmPx), reason, evidence: { stars: count } });
    context.measure({ stars: count });
    return new Finished([starless, { ...image, data: image.data.map((value, i) => value - starless.data[i]) }]);
  },
});

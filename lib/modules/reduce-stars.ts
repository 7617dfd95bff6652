import { z } from "zod";
import { luminanceOf, measureSkies } from "../imaging/luminance";
import { removeStars } from "../imaging/starless";
import { rounded } from "../imaging/statistics";
import { defineImageModule, expectStretched } from "./image-module";
import { autoNumberParameter } from "./parameters";

const FAINTEST_SIGMA = 5;
/** Stars that cover this share of a picture crowd out its subject. */
const CROWDED_PERCENT = 8;

export const reduceStars = defineImageModule({
  name: "reduce_stars",
  title: "Reduce stars",
  summary: "Shrinks and dims the stars, so that the nebula stands out.",
  version: 1,
  synonyms: ["star reduction", "shrink stars"],
  position: 68,
  output: { name: "smaller_stars", path: "processed/smaller_stars.fits" },
  parameters: z.strictObject({
    amount: autoNumberParameter({
      label: "Amount",
      help: "How much faint stars and the rims of bright ones are dimmed.",
      raises: ["smaller stars", "fewer stars"],
      lowers: ["bigger stars"],
      min: 0,
      max: 1,
    }),
  }),
  apply(image, given, context) {
    expectStretched(context);
    const { starless, count } = removeStars(image, FAINTEST_SIGMA);
    const [lit, behind] = [luminanceOf(image).data, luminanceOf(starless).data];
    const visible = 3 * measureSkies(image)[0].sigma;
    const covered = rounded(
      (100 * lit.reduce((total, value, i) => total + Number(value - behind[i] > visible), 0)) / lit.length,
      2,
    );
    const value = rounded(0.3 + 0.35 * Math.min(1, covered / CROWDED_PERCENT), 2);
    const reason = `${count} stars cover ${covered}% of the picture, and a more crowded field gets more.`;
    const amount =
      given.amount === "auto"
        ? context.decide({ parameter: "amount", value, reason, evidence: { stars: count, covered_percent: covered } })
        : given.amount;
    context.measure({ stars: count });
    const data = image.data.map((pixel, i) => {
      const at = i % lit.length;
      // A core that reaches white keeps all its light.
      const height = Math.max(0, Math.min(1, (lit[at] - behind[at]) / (1.001 - behind[at])));
      return pixel - amount * (1 - height) * (pixel - starless.data[i]);
    });
    return { ...image, data };
  },
});

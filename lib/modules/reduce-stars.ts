import { z } from "zod";
import type { Image } from "../formats/image";
import { luminanceOf, measureSkies } from "../imaging/luminance";
import { removeStars } from "../imaging/starless";
import { rounded } from "../imaging/statistics";
import { halve, use } from "./cures";
import { defineFilter } from "./filters/define";
import { partAt } from "./filters/sketch";
import { autoNumberParameter } from "./parameters";

const FAINTEST_SIGMA = 5;
/** Stars that cover this share of a picture crowd out its subject. */
const CROWDED_PERCENT = 8;

/** `dimming` is what the full amount takes from each pixel, and `covered` the per cent of them that show a star. */
function measureStars(image: Image): { dimming: Image; count: number; covered: number } {
  const { starless, count } = removeStars(image, FAINTEST_SIGMA);
  const [lit, behind] = [luminanceOf(image).data, luminanceOf(starless).data];
  const visible = 3 * measureSkies(image)[0].sigma;
  const starry = lit.reduce((total, value, i) => total + Number(value - behind[i] > visible), 0);
  const data = image.data.map((pixel, i) => {
    const at = i % lit.length;
    // A core that reaches white keeps all its light.
    const height = Math.max(0, Math.min(1, (lit[at] - behind[at]) / (1.001 - behind[at])));
    return (1 - height) * (pixel - starless.data[i]);
  });
  return { dimming: { ...image, data }, count, covered: rounded((100 * starry) / lit.length, 2) };
}

export const reduceStars = defineFilter({
  name: "reduce_stars",
  title: "Reduce stars",
  summary: "Shrinks and dims the stars, so that the nebula stands out.",
  version: 1,
  synonyms: ["star reduction", "shrink stars"],
  position: 68,
  subjects: ["deep_sky"],
  needs: { stars: true, data: "stretched" },
  cures: {
    ringing: [halve(3, "amount")],
    star_fwhm_px: [use(2)],
  },
  outputs: [{ name: "smaller_stars", path: "processed/smaller_stars.fits" }],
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
  plan(_image, given, context) {
    const { dimming, count, covered } = context.inspect(measureStars);
    const value = rounded(0.3 + 0.35 * Math.min(1, covered / CROWDED_PERCENT), 2);
    const reason = `${count} stars cover ${covered}% of the picture, and a more crowded field gets more.`;
    const amount =
      given.amount === "auto"
        ? context.decide({ parameter: "amount", value, reason, evidence: { stars: count, covered_percent: covered } })
        : given.amount;
    context.measure({ stars: count });
    return { dimming, amount };
  },
  placed: true,
  render(tile, { dimming, amount }, place) {
    const { data } = partAt(dimming, place);
    return { ...tile, data: tile.data.map((pixel, i) => pixel - amount * data[i]) };
  },
});

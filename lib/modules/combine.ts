import { isNoxaraError } from "../errors";
import { splitDualBand } from "../imaging/channel-mix";
import { luminanceOf } from "../imaging/luminance";
import { sum } from "../imaging/statistics";
import { weightsHash } from "../learned/weights";
import { combineStacks, type Stacks } from "./combining/combine-stacks";
import { isBlend, LINES, PALETTES, type Palette, requirePalette } from "./combining/palettes";
import { type CombineParameters, combineParameters } from "./combining/parameters";
import { set } from "./cures";
import { Finished } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { remember } from "./filters/remember";
import { THREAD_BYTES } from "./learned/method";
import { bytesOf } from "./module";
import { withoutDefaults } from "./parameters";

export { PALETTES };

/** Besides the result: each stack as it was read, once it is aligned, and once its level is matched. */
const COPIES_OF_A_STACK = 3;
/** The model's input and its result, the stars, and the blurs that mend and colour them, for three stacks at a time. */
const PLANES_FOR_STARS = 18;

function maySeparateStars({ palette, natural_stars, blend_lines }: CombineParameters): boolean {
  return natural_stars || (palette === "auto" ? blend_lines : isBlend(palette));
}

export const combine = defineFilter({
  name: "combine",
  title: "Combine channels",
  summary: "Aligns the stacks of several filters, matches their levels and makes one colour image.",
  version: 1,
  synonyms: ["channel combination", "compose", "composite"],
  position: 40,
  role: "combine",
  inputs: ["dual_band", ...LINES].map((name) => ({ name, holds: "image", type: "file", optional: true })),
  outputs: [{ name: "combined", path: "processed/combined.fits" }],
  parameters: combineParameters,
  identity: (parameters) => ({
    ...withoutDefaults(combineParameters, parameters, ["palette"]),
    ...(maySeparateStars(parameters as CombineParameters) && { weights: weightsHash("starless") }),
  }),
  cures: { off_colour_percent: [set(1, "natural_stars", true)] },
  fresh: (given) => ({ natural_stars: true, blend_lines: true, ...given }),
  demand(given, input, all = [input]) {
    const output = { ...input, channels: given.palette.startsWith("extract") ? 1 : 3 };
    const isLayered = maySeparateStars(given);
    const starBytes = isLayered ? bytesOf({ ...input, channels: PLANES_FOR_STARS }) : 0;
    const memoryBytes = bytesOf(output) + COPIES_OF_A_STACK * sum(all.map(bytesOf)) + starBytes;
    return { output, memoryBytes, ...(isLayered && { threadBytes: THREAD_BYTES }) };
  },
  plansOn: "whole",
  async plan(_image, given, context) {
    const stacks: Stacks = new Map();
    for (const { port, image, cards } of context.inputs) {
      const isSplit = port === "dual_band" && image.planes === 3;
      const lines = isSplit ? remember(image, splitDualBand) : { [port]: remember(image, luminanceOf) };
      for (const [line, pixels] of Object.entries(lines)) stacks.set(line, { image: pixels, cards, port });
    }
    const atHand = [...stacks.keys()];
    const palette = requirePalette(given.palette, atHand, given.blend_lines);
    const make = async (chosen: Palette, reason: string): Promise<Finished> => {
      const result = await combineStacks(chosen, stacks, given, context);
      if (given.palette === "auto")
        context.decide({ parameter: "palette", value: chosen, reason, evidence: { inputs: stacks.size } });
      return new Finished([result]);
    };
    try {
      return await make(palette, `It makes the most of the lines at hand: ${atHand.join(", ")}.`);
    } catch (error) {
      // A line's stack may be too shallow to align, and that must not cost the colour picture.
      if (given.palette !== "auto" || !isBlend(palette) || !isNoxaraError(error) || error.code !== "failed")
        throw error;
      context.warn(`No emission line was blended in. ${error.message}`);
      return make(requirePalette("auto", atHand, false), "The emission lines could not be blended in.");
    }
  },
});

import { NoxaraError } from "../errors";
import type { Image } from "../formats/image";
import { coveredCard } from "../frames/covered-area";
import { splitDualBand } from "../imaging/channel-mix";
import type { SubjectKind } from "../imaging/disc";
import { luminanceOf } from "../imaging/luminance";
import { wholeOf } from "../imaging/rect";
import { sum } from "../imaging/statistics";
import { subjectKindOf } from "../imaging/subject-card";
import { affineOver } from "../imaging/transform";
import { weightsHash } from "../learned/weights";
import { mixDiscs } from "./combine-discs";
import { alignStacks, type Stack } from "./combining/align-stacks";
import { blendLines } from "./combining/blend-lines";
import { holdFor } from "./combining/held";
import { mixLines } from "./combining/mix-lines";
import { mixBroadband } from "./combining/mix-stacks";
import {
  COLOURS,
  EMISSION_LINES,
  isBlend,
  isBroadband,
  LINES,
  linesUsed,
  PALETTES,
  type Palette,
  requirePalette,
} from "./combining/palettes";
import { type CombineParameters, combineParameters } from "./combining/parameters";
import { Finished, type ImageContext } from "./filters/contract";
import { defineFilter } from "./filters/define";
import { remember } from "./filters/remember";
import { THREAD_BYTES } from "./learned/method";
import { bytesOf } from "./module";
import { withoutDefaults } from "./parameters";

export { PALETTES };

/** Besides the result: each stack as it was read, once it is aligned, and once its level is matched. */
const COPIES_OF_A_STACK = 3;
/** The model's input and its two results, and the stars once they are matched. */
const COPIES_FOR_STARS = 4;

function maySeparateStars({ palette, natural_stars, blend_lines }: CombineParameters): boolean {
  return natural_stars || (palette === "auto" ? blend_lines : isBlend(palette));
}

function isFalseColour(palette: Palette): boolean {
  return !isBroadband(palette) && PALETTES[palette].length > 1;
}

/** Red, green and blue stacks have better stars than any that the lines can give. */
function coloursForStars(palette: Palette, atHand: string[], { natural_stars }: CombineParameters): string[] {
  const isWanted = natural_stars && isFalseColour(palette);
  return isWanted && COLOURS.every((name) => atHand.includes(name)) ? COLOURS : [];
}

function warnOfIdleSettings(
  palette: Palette,
  atHand: string[],
  given: CombineParameters,
  { warn }: ImageContext,
): void {
  const mixed = PALETTES[palette].length > 1 ? linesUsed(palette, atHand) : [];
  for (const line of EMISSION_LINES.filter((each) => given[`${each}_strength`] !== 1 && !mixed.includes(each)))
    warn(`${line}_strength changes nothing, since the ${palette} palette mixes no ${line} stack with others.`);
  if (given.ha_luminance > 0 && !isFalseColour(palette))
    warn(`ha_luminance changes nothing in ${palette}. It is for the SHO, HOO and dynamic palettes.`);
}

async function mix(
  palette: Palette,
  stacks: Record<string, Image>,
  subject: SubjectKind | undefined,
  given: CombineParameters,
  context: ImageContext,
): Promise<Image> {
  const needed = PALETTES[palette].map((line) => stacks[line]);
  if (needed.length === 1) return needed[0];
  if (subject && (isBlend(palette) || palette === "dynamic")) {
    const cause = `palette: ${palette} is for nebulae and galaxies, and these are stacks of a ${subject}`;
    throw new NoxaraError("invalid", `${cause}. Choose RGB or LRGB.`);
  }
  if (subject) return mixDiscs(needed, subject, context);
  if (isBlend(palette)) return blendLines(stacks, given, context);
  if (isBroadband(palette)) return mixBroadband(needed.slice(0, 3), needed[3], context);
  return mixLines(palette, stacks, given, context);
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
  fresh: (given) => ({ natural_stars: true, blend_lines: true, ...given }),
  demand(given, input, all = [input]) {
    const output = { ...input, channels: given.palette.startsWith("extract") ? 1 : 3 };
    const isLayered = maySeparateStars(given);
    const copies = COPIES_OF_A_STACK + (isLayered ? COPIES_FOR_STARS : 0);
    const memoryBytes = bytesOf(output) + copies * sum(all.map(bytesOf));
    return { output, memoryBytes, ...(isLayered && { threadBytes: THREAD_BYTES }) };
  },
  plansOn: "whole",
  async plan(_image, given, context) {
    const stacks = new Map<string, Stack & { port: string }>();
    for (const { port, image, cards } of context.inputs) {
      const isSplit = port === "dual_band" && image.planes === 3;
      const lines = isSplit ? remember(image, splitDualBand) : { [port]: remember(image, luminanceOf) };
      for (const [line, pixels] of Object.entries(lines)) stacks.set(line, { image: pixels, cards, port });
    }
    const atHand = [...stacks.keys()];
    const palette = requirePalette(given.palette, atHand, given.blend_lines);
    const reason = `It makes the most of the lines at hand: ${atHand.join(", ")}.`;
    if (given.palette === "auto")
      context.decide({ parameter: "palette", value: palette, reason, evidence: { inputs: stacks.size } });
    warnOfIdleSettings(palette, atHand, given, context);

    const wanted = [...linesUsed(palette, atHand), ...coloursForStars(palette, atHand, given)];
    const used = [...stacks].filter(([line]) => wanted.includes(line));
    used.sort(([a], [b]) => LINES.indexOf(a) - LINES.indexOf(b));
    const subject = subjectKindOf(used[0][1].cards);
    const { images, transforms, covered } = await holdFor(
      used.map(([, { image }]) => image),
      `align ${used.map(([line]) => line)}`,
      context,
      (step) => alignStacks(used, subject, step),
    );
    const result = await mix(palette, Object.fromEntries(images), subject, given, context);
    for (const [line, { port }] of used) {
      const transform = transforms.get(line);
      context.moved({ port, toInput: transform && affineOver(transform, wholeOf(result)) });
    }

    const headers = [...new Set(used.map(([, { cards }]) => cards))];
    const totals = ["STACKCNT", "LIVETIME"].map((keyword) => ({
      keyword,
      value: sum(headers.map((cards) => Number(cards.find((card) => card.keyword === keyword)?.value ?? 0))),
    }));
    context.measure({ palette, total_exposure_seconds: totals[1].value });
    context.takeHeader(headers[0]);
    for (const card of [...totals, { keyword: "FILTER", value: palette }, coveredCard(covered)])
      context.setCard?.(card);
    return new Finished([result]);
  },
});

// Aligns the stacks that a palette reads, mixes them, and makes the result's header.
import { NoxaraError } from "../../errors";
import type { Image } from "../../formats/image";
import { coveredCard } from "../../frames/covered-area";
import type { SubjectKind } from "../../imaging/disc";
import { wholeOf } from "../../imaging/rect";
import { sum } from "../../imaging/statistics";
import { subjectKindOf } from "../../imaging/subject-card";
import { affineOver } from "../../imaging/transform";
import { mixDiscs } from "../combine-discs";
import type { ImageContext, PlanContext } from "../filters/contract";
import { alignStacks, type Stack } from "./align-stacks";
import { blendLines } from "./blend-lines";
import { holdFor } from "./held";
import { mixLines } from "./mix-lines";
import { mixBroadband } from "./mix-stacks";
import { COLOURS, EMISSION_LINES, isBlend, isBroadband, LINES, linesUsed, PALETTES, type Palette } from "./palettes";
import type { CombineParameters } from "./parameters";

/** By line. The two lines of a dual-band stack share a port. */
export type Stacks = Map<string, Stack & { port: string }>;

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
  if (given.ha_luminance > 0 && !mixed.includes("ha"))
    warn(`ha_luminance changes nothing, since the ${palette} palette mixes no ha stack with others.`);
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

export async function combineStacks(
  palette: Palette,
  stacks: Stacks,
  given: CombineParameters,
  context: PlanContext,
): Promise<Image> {
  const atHand = [...stacks.keys()];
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
  warnOfIdleSettings(palette, atHand, given, context);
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
  const filters = palette === "dynamic" ? (stacks.has("sii") ? "SHO" : "HOO") : palette;
  context.takeHeader(headers[0]);
  for (const card of [...totals, { keyword: "FILTER", value: filters }, coveredCard(covered)]) context.setCard?.(card);
  return result;
}

// The gains that bring out a weak line would inflate its stars too. So the stars are taken out first, and made anew.
import type { Image } from "../../formats/image";
import { scarsOf } from "../../imaging/blends/scars";
import { colourStars } from "../../imaging/blends/star-colours";
import { weightedSum } from "../../imaging/blends/sums";
import { starGains } from "../../imaging/channel-mix";
import { joinPlanes } from "../../imaging/geometry";
import { measureSkies } from "../../imaging/luminance";
import { rounded, sum } from "../../imaging/statistics";
import type { Decider } from "../../recorder";
import type { ImageContext } from "../filters/contract";
import { holdFor } from "./held";
import { COLOURS } from "./palettes";
import { layersOf, type StarLayers } from "./star-layers";

/** In units of the noise: blurred starlight that is fainter than this has no colour to trust. */
const FAINT_SIGMAS = 0.3;

/** Each stack's stars, with the typical one as bright in all as it is in the second, times `gain`. */
function matchedStars({ layers, gains }: StarLayers, gain: number): Image[] {
  return layers.map(({ whole, starless }, index) =>
    weightedSum([whole, starless], [gain * gains[index], -gain * gains[index]]),
  );
}

/** What is left of a star would take its line's gain, and be magenta. */
function withoutScars(found: StarLayers): StarLayers {
  const { layers, gains, fwhmPx } = found;
  const stars = matchedStars(found, 1 / layers.length);
  return {
    ...found,
    layers: layers.map(({ whole, starless }, index) => {
      const removed = weightedSum(stars, Array(stars.length).fill(1 / gains[index]));
      return { whole, starless: weightedSum([starless, scarsOf(starless, removed, fwhmPx)], [1, -1]) };
    }),
  };
}

/** The stacks are oxygen, hydrogen and perhaps sulphur. */
function starsOfLines(found: StarLayers, step: Decider): Image {
  const stars = matchedStars(found, 1);
  const noises = found.layers.map(({ whole }, index) => found.gains[index] * measureSkies(whole)[0].sigma || 1e-9);
  const weights = noises.map((noise) => noise ** -2);
  const meanFrom = (first: number): Image =>
    weightedSum(
      stars.slice(first),
      weights.slice(first).map((weight) => weight / sum(weights.slice(first))),
    );
  step.decide({
    parameter: "star_colours",
    value: "lines",
    reason:
      "The stars are mixed apart from the nebula. The typical one is white, and the others are bluer or more orange by their light in the red lines over that in OIII.",
    evidence: { stars: found.count, star_gains: found.gains.map((gain) => rounded(gain)) },
  });
  const [faint, { fwhmPx }] = [FAINT_SIGMAS * noises[0], found];
  return colourStars({ brightness: meanFrom(0), red: meanFrom(1), oxygen: stars[0], faint, fwhmPx });
}

function starsOfColours(found: StarLayers, ha: Image, step: Decider): Image {
  const [gain] = starGains([found.layers[1].whole, ha, ha]);
  step.decide({
    parameter: "star_colours",
    value: "rgb",
    reason: "The stars are those of the red, green and blue stacks, made as bright as the Ha stack's.",
    evidence: { stars: found.count, star_gains: found.gains.map((each) => rounded(gain * each)) },
  });
  return joinPlanes(matchedStars(found, gain));
}

/** Each emission line without its stars, and those stars in colour, as bright as they are in Ha. */
export async function naturalStars(
  stacks: Record<string, Image>,
  context: ImageContext,
): Promise<{ starless: Record<string, Image>; stars: Image }> {
  const lines = ["oiii", "ha", "sii"].filter((line) => line in stacks);
  const own = lines.map((line) => stacks[line]);
  const found = await holdFor(own, "mended", context, async () => withoutScars(await layersOf(own, context)));
  const colours = COLOURS.flatMap((name) => stacks[name] ?? []);
  const stars = await holdFor(Object.values(stacks), "stars", context, async (step) =>
    colours.length > 0 ? starsOfColours(await layersOf(colours, context), stacks.ha, step) : starsOfLines(found, step),
  );
  return { starless: Object.fromEntries(lines.map((line, index) => [line, found.layers[index].starless])), stars };
}

// Adds the glow of emission lines to a picture in natural colour, and leaves its stars as they are.
import { NoxaraError } from "../../errors";
import type { Image } from "../../formats/image";
import { measureContinuum, subtractContinuum } from "../../imaging/blends/continuum";
import { soften } from "../../imaging/blends/soften";
import { weightedSum } from "../../imaging/blends/sums";
import { matchLevel, measureGlow, starGains, withLineLuminance } from "../../imaging/channel-mix";
import { joinPlanes, splitPlanes } from "../../imaging/geometry";
import { luminanceOf, measureSkies } from "../../imaging/luminance";
import { quantile, rounded } from "../../imaging/statistics";
import type { ImageContext } from "../filters/contract";
import { holdFor } from "./held";
import { mixBroadband } from "./mix-stacks";
import { COLOURS, EMISSION_LINES, type EmissionLine } from "./palettes";
import type { CombineParameters } from "./parameters";
import { layersOf } from "./star-layers";

/** The channel that holds each line's continuum, and the line's colour. Hydrogen also shines blue, as Hβ. */
const LOOKS: Record<EmissionLine, { channel: number; colour: number[] }> = {
  ha: { channel: 0, colour: [1, 0, 0.15] },
  oiii: { channel: 1, colour: [0, 1, 1] },
  sii: { channel: 0, colour: [0.5, 0, 0] },
};
const BRIGHT_QUANTILE = 0.998;

/** How far the bright parts of an image without stars lie above its sky. */
function brightLevel(starless: Image, fwhmPx: number): number {
  const { sky } = measureGlow(starless);
  return quantile(soften(starless, fwhmPx, sky).data, BRIGHT_QUANTILE, 200_000) - sky;
}

/** The line's own light over a sky of zero, at the gain at which it joins `colour`. */
function emissionOf(
  line: EmissionLine,
  stacks: Record<string, Image>,
  colour: Image,
  context: ImageContext,
): Promise<Image> {
  const { channel } = LOOKS[line];
  const name = COLOURS[channel];
  return holdFor([colour, stacks[line]], line, context, async (step) => {
    const { layers, fwhmPx } = await layersOf([stacks[name], stacks[line]], context);
    const [broad, narrow] = layers;
    const { share, count } = measureContinuum(narrow.whole, broad.whole, fwhmPx);
    if (count === 0) {
      const cause = `No star could be measured in both the ${line} and the ${name} stack, so the ${line} stack's starlight cannot be taken off`;
      throw new NoxaraError("failed", `${cause}. Choose the RGB or LRGB palette.`);
    }
    const emission = subtractContinuum(narrow, broad, share, fwhmPx);
    step.decide({
      parameter: `${line}_continuum`,
      value: rounded(share),
      reason: `A star has this share of its ${name} light in the ${line} stack. So much of the ${name} stack is taken off, which leaves the glow of the gas.`,
      evidence: { stars: count },
    });

    const target = splitPlanes(colour)[channel];
    const [broadGain] = starGains([broad.whole, target, target]);
    const byNoise = measureSkies(target)[0].sigma / measureSkies(emission)[0].sigma;
    const byLight = (broadGain * brightLevel(broad.starless, fwhmPx)) / brightLevel(emission, fwhmPx);
    const gain = rounded(Math.min(...[byNoise, byLight].map((limit) => Math.max(0, limit || 0))));
    step.decide({
      parameter: `${line}_gain`,
      value: gain,
      reason:
        byLight < byNoise
          ? `At this gain the gas is as bright as the brightest parts of the ${name} channel, so other colours are not drowned.`
          : `At this gain the ${line} stack brings as much noise as the ${name} channel has.`,
      evidence: { limit_by_noise: rounded(byNoise || 0), limit_by_light: rounded(byLight || 0) },
    });
    return matchLevel(emission, gain, 0);
  });
}

export async function blendLines(
  stacks: Record<string, Image>,
  given: CombineParameters,
  context: ImageContext,
): Promise<Image> {
  const channels = COLOURS.map((name) => stacks[name]);
  const colour = await holdFor(Object.values(stacks), "colour", context, (step) =>
    mixBroadband(channels, stacks.luminance, step),
  );
  const lines = EMISSION_LINES.filter((line) => line in stacks);
  const glows: Image[] = [];
  for (const line of lines) glows.push(await emissionOf(line, stacks, colour, context));
  const planes = splitPlanes(colour).map((plane, channel) =>
    weightedSum(
      [plane, ...glows],
      [1, ...lines.map((line) => given[`${line}_strength`] * LOOKS[line].colour[channel])],
    ),
  );
  const blended = joinPlanes(planes);
  if (given.ha_luminance === 0) return blended;
  const [own, line] = [luminanceOf(blended), stacks.ha].map(measureGlow);
  return withLineLuminance(
    blended,
    matchLevel(stacks.ha, own.glow / line.glow || 1, own.sky, line.sky),
    given.ha_luminance,
  );
}

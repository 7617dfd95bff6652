// Makes a false-colour image of emission lines that lie on one grid.
import type { Image } from "../../formats/image";
import { mixDynamically } from "../../imaging/blends/dynamic-palette";
import { shareGrain } from "../../imaging/blends/shared-grain";
import { weightedSum } from "../../imaging/blends/sums";
import { matchLevel, measureGlow, narrowbandGains, withLineLuminance } from "../../imaging/channel-mix";
import { joinPlanes } from "../../imaging/geometry";
import { rounded } from "../../imaging/statistics";
import type { ImageContext } from "../filters/contract";
import { remember } from "../filters/remember";
import { holdFor } from "./held";
import { decideGains } from "./mix-stacks";
import { naturalStars } from "./natural-stars";
import { type EmissionLine, PALETTES, type Palette } from "./palettes";
import type { CombineParameters } from "./parameters";

const AIM = "make each line's nebula as bright as the strongest one's, as far as its noise allows";

export async function mixLines(
  palette: Palette,
  stacks: Record<string, Image>,
  given: CombineParameters,
  context: ImageContext,
): Promise<Image> {
  const isDynamic = palette === "dynamic";
  const lines = PALETTES[isDynamic ? (stacks.sii ? "SHO" : "HOO") : palette] as EmissionLine[];
  const channels = lines.map((line) => stacks[line]);
  const gains = await holdFor(channels, "gains", context, () =>
    narrowbandGains(channels).map((gain) => rounded(gain, 4)),
  );
  const sky = decideGains(channels, gains, `${isDynamic ? lines.join(", ") : "red, green and blue"} ${AIM}`, context);
  const hydrogen = lines.indexOf("ha");

  const apart = given.natural_stars ? await naturalStars(stacks, context) : undefined;
  function matched(index: number, strength: number): Image {
    const line = apart?.starless[lines[index]] ?? channels[index];
    return matchLevel(line, gains[index] * strength, sky, remember(line, measureGlow).sky);
  }
  const planes = lines.map((line, index) => matched(index, given[`${line}_strength`]));
  const colour = isDynamic ? mixDynamically(planes[0], planes[hydrogen], planes[2], sky) : joinPlanes(planes);
  const nebula = given.ha_luminance > 0 ? withLineLuminance(colour, matched(hydrogen, 1), given.ha_luminance) : colour;
  return apart ? weightedSum([shareGrain(nebula), apart.stars], [1, gains[hydrogen]]) : nebula;
}

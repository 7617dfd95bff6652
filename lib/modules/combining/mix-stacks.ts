// Makes one colour image of star fields that lie on one grid.
import type { Image } from "../../formats/image";
import { applyLuminance, matchLevel, measureGlow, narrowbandGains, starGains } from "../../imaging/channel-mix";
import { joinPlanes } from "../../imaging/geometry";
import { rounded } from "../../imaging/statistics";
import type { Decider } from "../../recorder";
import type { Palette } from "./palettes";

export function mixStacks(palette: Palette, [first, ...others]: Image[], step: Decider): Image {
  if (others.length === 0) return first;
  const channels = [first, ...others.slice(0, 2)];
  const isBroadband = palette.endsWith("RGB");
  const gains = (isBroadband ? starGains : narrowbandGains)(channels).map((gain) => rounded(gain, 4));
  const aim = isBroadband
    ? "make the typical star white"
    : "make each line's nebula as bright as the strongest one's, as far as its noise allows";
  const glows = channels.map(measureGlow);
  step.decide({
    parameter: "gains",
    value: gains,
    reason: `The skies are made equal, and these gains for red, green and blue ${aim}.`,
    evidence: { nebula_sigma: glows.map(({ glow, noise }) => rounded(glow / noise || 0)) },
  });
  const colour = joinPlanes(channels.map((channel, index) => matchLevel(channel, gains[index], glows[1].sky)));
  if (!others[2]) return colour;
  const { image, gain } = applyLuminance(colour, others[2]);
  step.decide({
    parameter: "luminance_gain",
    value: rounded(gain, 4),
    reason: "It makes the luminance's stars as bright as the colour image's.",
    evidence: {},
  });
  return image;
}

// Makes one colour image of broadband star fields that lie on one grid.
import type { Image } from "../../formats/image";
import { applyLuminance, matchLevel, measureGlow, starGains } from "../../imaging/channel-mix";
import { joinPlanes } from "../../imaging/geometry";
import { rounded } from "../../imaging/statistics";
import type { Decider } from "../../recorder";
import { remember } from "../filters/remember";

/** Records the gains, which are for `what`, and gives the level at which every channel's sky is put. */
export function decideGains(channels: Image[], gains: number[], what: string, step: Decider): number {
  const glows = channels.map((channel) => remember(channel, measureGlow));
  step.decide({
    parameter: "gains",
    value: gains,
    reason: `The skies are made equal, and these gains for ${what}.`,
    evidence: { nebula_sigma: glows.map(({ glow, noise }) => rounded(glow / noise || 0)) },
  });
  return glows[1].sky;
}

export function mixBroadband(channels: Image[], luminance: Image | undefined, step: Decider): Image {
  const gains = starGains(channels).map((gain) => rounded(gain, 4));
  const sky = decideGains(channels, gains, "red, green and blue make the typical star white", step);
  const colour = joinPlanes(channels.map((channel, index) => matchLevel(channel, gains[index], sky)));
  if (!luminance) return colour;
  const { image, gain } = applyLuminance(colour, luminance);
  step.decide({
    parameter: "luminance_gain",
    value: rounded(gain, 4),
    reason: "It makes the luminance's stars as bright as the colour image's.",
    evidence: {},
  });
  return image;
}

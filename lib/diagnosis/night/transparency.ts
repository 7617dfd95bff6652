// Lost starlight. Cloud comes and goes, or brightens the sky; dew takes a little more from each frame, and stays.
import { median, quantile, rounded } from "../../imaging/statistics";
import { clear, found, percent, unknown, type Verdict } from "../verdict";
import { costOf, FEWEST_LIGHTS, jitterOf, type Light, momentOf, runsOf, someOf, transparenciesOf } from "./session";
import { skiesOf } from "./sky";
import { FEWEST_STARS, trailedLights } from "./trailing";

/** A light is dim when it has lost this share, or up to `most` where the measurement is noisy. */
const DIM = { least: 0.16, most: 0.25, jitters: 3.5 };
/** A light that could not be aligned was blocked if it shows less than this share of the usual stars. */
const BLOCKED_STAR_SHARE = 0.3;
/** Part of a trailed or defocused star's light falls outside the aperture. */
const SMEARED_TRANSPARENCY = 0.5;
/** The air alone dims a target slowly to this share as it sinks to about 20° above the horizon. */
const LOW_TARGET = 0.68;
const FEWEST_FADING = 4;
/** A fade is steady if no step takes more than this share of it, or else more than this much of the starlight. */
const STEADY = { ofFade: 0.45, ofLight: 0.1 };
/** Lost focus hides the faint stars too, and leaves the others this many times as wide. */
const DEFOCUSED = 1.8;
/** Cloud throws town light back, and so brightens the sky. */
const LIT_SKY = 1.25;

/** `shares` run from the clear end to the dim one. */
function isSteadyFade(shares: number[]): boolean {
  const steps = shares.slice(1).map((share, at) => shares[at] - share);
  const largest = Math.max(STEADY.ofLight, STEADY.ofFade * (shares[0] - shares[shares.length - 1]));
  return steps.filter((step) => step > 0).length >= FEWEST_FADING && steps.every((step) => step < largest);
}

/** The values with their dips filled in, which leaves one rise and one fall: how the night would have gone unclouded. */
function withoutDips(values: number[]): number[] {
  const highestSoFar = (list: number[]): number[] => {
    let highest = 0;
    return list.map((value) => {
      highest = Math.max(highest, value);
      return highest;
    });
  };
  const [before, after] = [highestSoFar(values), highestSoFar(values.toReversed()).reverse()];
  return values.map((_, at) => Math.min(1, before[at], after[at]));
}

/** Each light's transparency: 0 for one that was blocked, and NaN where something else may have hidden its stars. */
function sharesOf(session: Light[]): number[] {
  const trailed = new Set(trailedLights(session));
  const usualStars = median(session.map(({ stars, brightness }) => (brightness > 0 ? stars : Number.NaN)));
  const usualFwhm = median(session.map(({ fwhmPx }) => fwhmPx));
  return transparenciesOf(session).map((share, at) => {
    const light = session[at];
    const isSmeared = trailed.has(light) || (light.stars >= FEWEST_STARS && light.fwhmPx > DEFOCUSED * usualFwhm);
    if (isSmeared) return share < SMEARED_TRANSPARENCY ? share : Number.NaN;
    return Number.isNaN(share) && light.stars < BLOCKED_STAR_SHARE * usualStars ? 0 : share;
  });
}

type Dimming = { shares: number[]; cloudy: number[]; dewy: number[]; isLow: boolean };

function findDimming(session: Light[]): Dimming {
  const [shares, skies] = [sharesOf(session), skiesOf(session)];
  const measured = [...shares.keys()].filter((at) => shares[at] >= 0);
  const values = measured.map((at) => shares[at]);
  const jitter = jitterOf(values.filter((share) => share > 1 - DIM.most));
  const limit = 1 - Math.min(DIM.most, Math.max(DIM.least, DIM.jitters * jitter));
  const course = withoutDips(values);
  const cloudy = new Set(measured.filter((_, at) => values[at] < Math.min(limit, (1 - DIM.least) * course[at])));
  const isClear = (share: number): boolean => share > 1 - DIM.least / 4;
  let [dewy, isLow]: [number[], boolean] = [[], false];
  // With the dips gone, only the session's start and its end can still be dim.
  for (const run of runsOf(values.length, (at) => course[at] < limit)) {
    const lights = run.map((at) => measured[at]).filter((at) => !cloudy.has(at));
    const edge = run[0] === 0 ? course.findIndex(isClear) : course.findLastIndex(isClear);
    const fade = run[0] === 0 ? course.slice(0, edge + 1).reverse() : course.slice(edge);
    const isLit = median(lights.slice(-3).map((at) => skies[at])) > LIT_SKY * skies[measured[edge]];
    if (isSteadyFade(fade) && fade[fade.length - 1] > LOW_TARGET) isLow = true;
    else if (isSteadyFade(fade) && run[0] > 0 && !isLit) dewy = lights;
    else for (const at of lights) cloudy.add(at);
  }
  return { shares, cloudy: measured.filter((at) => cloudy.has(at)), dewy, isLow };
}

function worthOf({ brightness, noise }: Light): number {
  return (brightness / noise) ** 2;
}

/** The lights that cloud or dew has dimmed. */
export function dimmedLights(session: Light[]): Light[] {
  const { cloudy, dewy } = findDimming(session);
  return [...cloudy, ...dewy].map((at) => session[at]);
}

export function checkTransparency(session: Light[]): Record<"cloud" | "dew", Verdict> {
  const { shares, cloudy, dewy, isLow } = findDimming(session);
  if (shares.filter((share) => share >= 0).length < FEWEST_LIGHTS) {
    const verdict = unknown(`It takes ${FEWEST_LIGHTS} aligned frames of one night to compare their starlight.`);
    return { cloud: verdict, dew: verdict };
  }
  const lowest = (indices: number[]): number => Math.min(...indices.map((at) => shares[at]));
  const lightsAt = (indices: number[]): Light[] => indices.map((at) => session[at]);
  const evidenceOf = (indices: number[]): Record<string, number> => ({
    frames: indices.length,
    lowest_transparency_percent: rounded(100 * lowest(indices), 2),
  });
  const spread = percent(1 - quantile(shares, 0));

  function cloud(): Verdict {
    if (cloudy.length === 0) {
      if (dewy.length > 0) return clear("Starlight faded steadily, and did not come and go as it does under cloud.");
      return clear(
        isLow
          ? `Starlight changed slowly by ${spread}, as it does when the target rises or sinks.`
          : `Starlight stayed within ${spread} of the clearest frames.`,
      );
    }
    const depth = lowest(cloudy) > 0 ? `only ${percent(lowest(cloudy))} of their light came through` : "it hid them";
    const [first, worst] = cloudy.length > 1 ? ["first ", "At its thickest"] : ["", "Then"];
    return found({
      summary: `Cloud dimmed the stars in ${someOf(lightsAt(cloudy), session)}, ${first}at ${momentOf(session[cloudy[0]], session)}. ${worst} ${depth}.`,
      evidence: evidenceOf(cloudy),
      advice:
        "Look at a satellite cloud map before you set up. If it happens at the same time each night, a tree or a roof may be in the way.",
      ...costOf(lightsAt(cloudy), session, worthOf),
    });
  }

  function dew(): Verdict {
    if (dewy.length === 0) return clear("Starlight did not fade steadily to the end, as it does under dew.");
    return found({
      summary: `Stars faded steadily to ${percent(lowest(dewy))} of their brightness and never recovered, as when dew forms. It shows in ${someOf(lightsAt(dewy), session)}, from ${momentOf(session[dewy[0]], session)}.`,
      evidence: evidenceOf(dewy),
      advice:
        "Fit a dew shield, and run a dew heater from the start. If the optics were dry, haze thickened or the target sank too low.",
      ...costOf(lightsAt(dewy), session, worthOf),
    });
  }
  return { cloud: cloud(), dew: dew() };
}

// Lost starlight. Cloud comes and goes, or brightens the sky; dew takes a little more from each frame, and stays.
import { median, quantile, rounded } from "../../imaging/statistics";
import { clear, found, percent, unknown, type Verdict } from "../verdict";
import { costOf, FEWEST_LIGHTS, jitterOf, type Light, momentOf, runsOf, someOf, transparenciesOf } from "./session";
import { skiesOf } from "./sky";
import { trailedLights } from "./trailing";

/** A light is dim when it has lost this share, or up to `most` where the measurement is noisy. */
const DIM = { least: 0.16, most: 0.25, jitters: 3.5 };
/** A light that could not be aligned was blocked if it shows less than this share of the usual stars. */
const BLOCKED_STAR_SHARE = 0.3;
/** Part of a trailed star's light falls outside the aperture. */
const TRAILED_TRANSPARENCY = 0.5;
/** The air alone dims a target slowly to this share as it sinks to about 20° above the horizon. */
const LOW_TARGET = 0.68;
const FEWEST_FADING = 4;
/** A fade is steady if no step takes more than this share of it, and none gives back more than this. */
const STEADY = { step: 0.45, recovery: 0.06 };
/** Cloud throws town light back, and so brightens the sky. */
const LIT_SKY = 1.25;

/** `shares` run from the clear end to the dim one. */
function isSteadyFade(shares: number[], jitter: number): boolean {
  const steps = shares.slice(1).map((share, at) => shares[at] - share);
  const fall = shares[0] - shares[shares.length - 1];
  const slack = 3 * jitter;
  return (
    steps.length >= FEWEST_FADING &&
    steps.every((step) => step < STEADY.step * fall && -step < Math.max(STEADY.recovery, slack))
  );
}

type Dimming = { shares: number[]; cloudy: number[]; dewy: number[]; isLow: boolean };

function findDimming(session: Light[]): Dimming {
  const trailed = new Set(trailedLights(session));
  const usualStars = quantile(
    session.map(({ stars }) => stars),
    0.75,
  );
  const shares = transparenciesOf(session).map((share, at) => {
    const light = session[at];
    if (trailed.has(light)) return share < TRAILED_TRANSPARENCY ? share : Number.NaN;
    return Number.isNaN(share) && light.stars < BLOCKED_STAR_SHARE * usualStars ? 0 : share;
  });
  const measured = [...shares.keys()].filter((at) => shares[at] >= 0);
  const values = measured.map((at) => shares[at]);
  const jitter = jitterOf(values.filter((share) => share > 1 - DIM.most));
  const limit = 1 - Math.min(DIM.most, Math.max(DIM.least, DIM.jitters * jitter));
  const skies = skiesOf(session);
  const dimming: Dimming = { shares, cloudy: [], dewy: [], isLow: false };
  for (const run of runsOf(values.length, (at) => values[at] < limit)) {
    const [first, last] = [run[0], run[run.length - 1]];
    const lights = run.map((at) => measured[at]);
    // A fade is followed back to the last light that was fully clear.
    const start = values.findLastIndex((share, at) => at < first && share > 1 - DIM.least / 4);
    const end = values.findIndex((share, at) => at > last && share > 1 - DIM.least / 4);
    const fades = last === values.length - 1 && isSteadyFade(values.slice(Math.max(0, start)), jitter);
    const clears = first === 0 && isSteadyFade(values.slice(0, end + 1).reverse(), jitter);
    const isLit = median(lights.slice(-3).map((at) => skies[at])) > LIT_SKY * skies[measured[Math.max(0, start)]];
    if ((fades || clears) && Math.min(values[first], values[last]) > LOW_TARGET) dimming.isLow = true;
    else (fades && !isLit ? dimming.dewy : dimming.cloudy).push(...lights);
  }
  return dimming;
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
    const depth =
      lowest(cloudy) > 0 ? `to ${percent(lowest(cloudy))} of their brightness` : "until hardly any were left";
    return found({
      summary: `Cloud dimmed the stars in ${someOf(lightsAt(cloudy), session)}, ${cloudy.length > 1 ? "at worst " : ""}${depth}, ${cloudy.length > 1 ? "first " : ""}at ${momentOf(session[cloudy[0]], session)}.`,
      evidence: evidenceOf(cloudy),
      advice:
        "Look at a satellite cloud map before you set up. If it happens at the same time each night, a tree or a roof is in the way.",
      ...costOf(lightsAt(cloudy), session),
    });
  }

  function dew(): Verdict {
    if (dewy.length === 0) return clear("Starlight did not fade steadily to the end, as it does under dew.");
    return found({
      summary: `Stars faded steadily to ${percent(lowest(dewy))} of their brightness and never recovered, as when dew forms. It shows in ${someOf(lightsAt(dewy), session)}, from ${momentOf(session[dewy[0]], session)}.`,
      evidence: evidenceOf(dewy),
      advice:
        "Fit a dew shield, and run a dew heater from the start. If the optics were dry, haze thickened or the target sank too low.",
      ...costOf(lightsAt(dewy), session),
    });
  }
  return { cloud: cloud(), dew: dew() };
}

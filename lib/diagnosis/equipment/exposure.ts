// Whether each light was too long for the bright parts, or too short for the sky.
import { rounded } from "../../imaging/statistics";
import { clear, found, percent, unknown, type Verdict } from "../verdict";
import { pathsOf, type Setup } from "./setup";

/** Every good exposure clips a few stars. */
const MANY_CLIPPED = { share: 0.15, stars: 8 };
/** The read noise's share of the variance: a fault from the first, and harmless at the second. */
const READ_SHARE = { fault: 0.3, harmless: 0.1 };
const MOST_LENGTHENING = 10;

export function checkSaturation(setup: Setup): Verdict {
  const { stars, clippedStars, coreWidthPx } = setup.survey.clipping;
  const inStars = `${clippedStars} of ${stars} stars`;
  const common = {
    evidence: { stars, clipped_stars: clippedStars, core_width_px: coreWidthPx },
    frames: pathsOf(setup),
  };
  if (coreWidthPx > 0) {
    return found({
      ...common,
      summary: `The subject's core is clipped in the frames themselves, over about ${coreWidthPx} px.`,
      cost: "The camera recorded no detail or colour there, and no processing brings it back.",
      advice: "Lower the gain, or take a second set of exposures a tenth as long for the core.",
      loss: 0.15,
    });
  }
  if (clippedStars < Math.max(MANY_CLIPPED.stars, MANY_CLIPPED.share * stars)) {
    return clear(
      clippedStars === 0
        ? "Neither the subject nor the stars are clipped in the frames."
        : `The subject is not clipped in the frames, and only ${inStars} ${clippedStars === 1 ? "is" : "are"}.`,
    );
  }
  return found({
    ...common,
    summary: `${inStars} reach the camera's limit in a typical frame.`,
    cost: `That ${percent(clippedStars / stars)} of the stars have white, bloated middles and have lost their colour.`,
    advice: "Lower the gain, or halve the exposure and take twice the frames.",
    loss: clippedStars / stars / 4,
  });
}

export function checkExposure(setup: Setup): Verdict {
  const { readShare } = setup.survey;
  if (readShare === null)
    return unknown("It takes two bias frames or darks at the lights' gain to measure the camera's own noise.");
  const summary = `The camera's own noise makes up ${percent(readShare)} of a frame's noise power`;
  if (readShare < READ_SHARE.fault) return clear(`${summary}, so longer exposures would gain little.`);
  const odds = (share: number): number => share / (1 - share);
  const factor = Math.round(Math.min(MOST_LENGTHENING, odds(readShare) / odds(READ_SHARE.harmless)));
  const saved = readShare * (1 - 1 / factor);
  const seconds = setup.lights[0].exposureSeconds;
  return found({
    summary: `${summary}, so the ${seconds ? `${rounded(seconds)} s ` : ""}exposures are too short for this sky.`,
    evidence: { read_noise_percent: rounded(100 * readShare, 2), exposure_seconds: seconds || null },
    cost: `Exposures ${factor} times as long would reach the same depth in up to ${percent(saved)} less time.`,
    advice: `Expose for ${seconds ? `up to ${rounded(factor * seconds, 2)} s` : "longer"} if tracking and the bright stars allow, or raise the gain.`,
    frames: pathsOf(setup),
    loss: saved,
  });
}

// What calibration should have taken out of the lights and did not. Missing frames are a fault only where that shows.
import { rounded } from "../../imaging/statistics";
import { clear, found, listed, percent, unknown, type Verdict } from "../verdict";
import { pathsOf, placeName, type Setup } from "./setup";

const VIGNETTING = 0.06;
const FLAT_MISFIT = 0.05;
const DARK_MISFIT = 1.3;
/** Without darks, these are worth a finding: a share of the sensor that is hot, or of the noise that repeats. */
const UNCORRECTED = { hotShare: 0.001, patternShare: 0.15 };
const MOST_PLACES = 3;

/** Calibrate's own words for frames of this type that it could not use. */
function refusalOf({ warnings }: Setup, type: "dark" | "flat"): string | undefined {
  return warnings.find((warning) => warning.includes(type) && /not be used for the lights|were not used/.test(warning));
}

export function checkDust(setup: Setup): Verdict {
  const { motes } = setup.survey;
  const hasFlat = Boolean(setup.frame.masters.flat);
  if (motes.length === 0) return clear(`No dust shadow shows in the ${hasFlat ? "calibrated " : ""}frames.`);
  const [deepest] = motes.toSorted((a, b) => Math.abs(b.depth) - Math.abs(a.depth));
  const depthPercent = rounded(100 * Math.abs(deepest.depth), 2);
  const noun = motes.some(({ depth }) => depth < 0) ? "mark" : "shadow";
  const third = (share: number): number => Math.min(2, Math.floor(3 * share)) - 1;
  const places = [...new Set(motes.map(({ x, y }) => placeName({ x: third(x), y: third(y) })))];
  const where = places.length > MOST_PLACES ? "all over the frames" : `at the ${listed(places)} of the frames`;
  return found({
    summary: `${motes.length === 1 ? `A dust ${noun} lies` : `${motes.length} dust ${noun}s lie`} ${where}, ${hasFlat ? "where the flats and the lights show different dust" : "and no flats were applied"}.`,
    evidence: {
      shadows: motes.length,
      deepest_percent: depthPercent,
      width_px: rounded(deepest.widthPx, 2),
      x_percent: motes.map(({ x }) => Math.round(100 * x)),
      y_percent: motes.map(({ y }) => Math.round(100 * y)),
    },
    cost: `The stretch makes a blotch of such a ${noun}. The ${motes.length === 1 ? noun : "worst"} is about ${rounded(deepest.widthPx, 2)} px wide, and ${setup.lights[0].hasOffset ? "at least " : ""}${depthPercent}% ${deepest.depth > 0 ? "darker" : "brighter"} than the sky.`,
    advice: hasFlat
      ? "The dust moved between the lights and the flats. Take flats on the same night, before anything is turned or unscrewed."
      : "Take about 20 flats before anything is turned or unscrewed, and add them. Blow the dust off the filter and the sensor's window.",
    frames: pathsOf(setup),
    loss: Math.min(0.2, 0.05 + 0.02 * motes.length),
  });
}

export function checkFlats(setup: Setup): Record<"vignetting" | "flats", Verdict> {
  const { cornerLoss } = setup.survey;
  const { hasOffset } = setup.lights[0];
  const frames = pathsOf(setup);
  const hidden = unknown("The subject or an uneven sky hides how evenly the field is lit.");
  const evidence = { corner_loss_percent: cornerLoss && rounded(100 * cornerLoss, 2) };
  const cost =
    "Removing the gradient has to guess at it, and may take faint nebula along. Stars in the corners keep the wrong brightness.";

  if (setup.frame.masters.flat) {
    if (cornerLoss === null) return { vignetting: hidden, flats: hidden };
    const level = clear(
      `After the flats, the corners are within ${percent(Math.max(0.01, Math.abs(cornerLoss)))} of the middle.`,
    );
    if (Math.abs(cornerLoss) < FLAT_MISFIT) return { vignetting: level, flats: level };
    const flats = found({
      summary: `The flats ${cornerLoss > 0 ? "under" : "over"}-correct: after them the corners are ${percent(Math.abs(cornerLoss))} ${cornerLoss > 0 ? "darker" : "brighter"} than the middle.`,
      evidence,
      cost,
      advice: hasOffset
        ? "Add darks or bias frames. Without them the flats also divide the camera's offset."
        : "Take flats with the lights' focus, aperture and filter, exposed to about half scale, and add bias frames or flat darks.",
      frames,
      loss: Math.abs(cornerLoss),
    });
    return { vignetting: unknown("The flats do not fit, so the optics' own vignetting cannot be told."), flats };
  }

  const refusal = refusalOf(setup, "flat");
  const advice =
    "Take about 20 flats with the lights' camera, binning, focus and filter, and add them with bias frames.";
  const flats = refusal
    ? found({ summary: refusal, evidence, cost: "Vignetting and dust stay in the picture.", advice, frames, loss: 0.1 })
    : unknown("No flats were applied, so there are none to judge.");
  if (cornerLoss === null) return { vignetting: hidden, flats };
  if (cornerLoss < VIGNETTING) return { vignetting: clear("The corners are hardly darker than the middle."), flats };
  const summary = `The corners get ${hasOffset ? "at least " : ""}${percent(cornerLoss)} less light than the middle, and no flats were applied.`;
  return { vignetting: found({ summary, evidence, cost, advice, frames, loss: cornerLoss / 2 }), flats };
}

export function checkDarks(setup: Setup): Verdict {
  const { darkFit, hotPixels, patternShare, glowingCorner } = setup.survey;
  const { frame, lights } = setup;
  const fault = {
    evidence: {
      warm_pixel_ratio: darkFit && rounded(darkFit, 2),
      hot_pixels: hotPixels,
      pattern_percent: patternShare && rounded(100 * patternShare, 2),
    },
    cost: `Warm pixels and any amplifier glow stay in the frames${(patternShare ?? 0) >= 0.01 ? `, where ${percent(patternShare ?? 0)} of the noise's power is a fixed pattern` : ""}. Only the worst pixels are repaired.`,
    advice: "Take about 20 darks at the lights' exposure, gain, offset and temperature, with no light leaking in.",
    frames: pathsOf(setup),
    loss: Math.max(0.03, patternShare ?? 0),
  };
  if (!frame.masters.dark) {
    const refusal = refusalOf(setup, "dark");
    if (refusal) return found({ ...fault, summary: refusal });
    const signs = [
      glowingCorner && `a glow in the ${placeName(glowingCorner)} corner, as an amplifier leaves it`,
      (hotPixels ?? 0) > UNCORRECTED.hotShare * frame.width * frame.height && `${hotPixels} hot pixels`,
      (patternShare ?? 0) > UNCORRECTED.patternShare && "a pattern that repeats from frame to frame",
    ].flatMap((sign) => sign || []);
    if (signs.length === 0) return unknown("No darks were applied, so there are none to judge.");
    return found({ ...fault, summary: `No darks were applied, and the lights show ${listed(signs)}.` });
  }
  if (lights.filter(({ sky, noise }) => sky < -noise / 2).length > lights.length / 2) {
    const summary = "The darks are brighter than the lights' sky, so light leaked into them or their offset differs.";
    return found({
      ...fault,
      summary,
      cost: "The sky lies below zero, where the flats correct it the wrong way.",
      loss: 0.1,
    });
  }
  if (darkFit === null)
    return clear("The darks match the lights' settings. They hold too few warm pixels for a closer test.");
  const strength = `Warm pixels are ${percent(darkFit)} as strong in the lights as in the darks`;
  if (darkFit < DARK_MISFIT && darkFit > 1 / DARK_MISFIT) return clear(`${strength}, so they fit.`);
  return found({
    ...fault,
    summary: `${strength}, so the darks were ${darkFit > 1 ? "colder or shorter" : "warmer or longer"} and do not fit.`,
  });
}

// What the stars' size says of the telescope and the camera behind it.
import { quantile, rounded } from "../../imaging/statistics";
import { clear, found, percent, unknown, type Verdict } from "../verdict";
import { pathsOf, placeName, type Setup } from "./setup";

/** A difference across the field counts from this share of the star width, and from this many standard errors. */
const UNEVEN = { share: 0.2, errors: 3 };
/** With the middle in focus, tilt softens two opposite sides and spares the other two. */
const TROUGH = { share: 0.35, across: 0.3 };
const RADIAL_STRETCH = 0.15;
/** A mosaic samples each colour more thinly. Stars a little wider than this still gain from drizzling, but are no fault. */
const BLOCKY_FWHM_PX = { mono: 1.9, mosaic: 2 };
const OVERSAMPLED_FWHM_PX = 7;
const WELL_SAMPLED_FWHM_PX = 3;

export function checkField(setup: Setup): Record<"tilt" | "curvature", Verdict> {
  const { field } = setup.survey;
  if (!field) {
    const verdict = unknown("The frames show too few clear stars across the field to compare its parts.");
    return { tilt: verdict, curvature: verdict };
  }
  const { slope, bowl, error, softSide, radialStretch, stars } = field;
  const least = Math.max(UNEVEN.share, UNEVEN.errors * error);
  const px = (share: number): number => rounded(share * field.middleFwhmPx, 2);
  const frames = pathsOf(setup);
  const doubt = (fault: string): Verdict => unknown(`The stars' sizes scatter too much to show ${fault}.`);

  const tilt = (): Verdict => {
    const isSloped = slope > least;
    const isTrough =
      bowl[1] - bowl[0] > Math.max(TROUGH.share, 2 * least) && Math.abs(bowl[0]) < TROUGH.across * bowl[1];
    if (!isSloped && !isTrough) {
      return slope > UNEVEN.share || error > UNEVEN.share
        ? doubt("tilt")
        : clear(`Stars on opposite sides differ in size by ${percent(Math.max(0.01, slope))} at most.`);
    }
    const [softest, sharpest] = [field.softest, Math.min(1, field.sharpest)];
    return found({
      summary: `Stars are up to ${px(softest)} px wide ${isSloped ? `at the ${placeName(softSide)} of the frames` : "on two opposite sides of the frames"} and ${px(sharpest)} px at their sharpest, as when the sensor is not square to the light.`,
      evidence: { softest_fwhm_px: px(softest), sharpest_fwhm_px: px(sharpest), stars },
      cost: `Detail is ${percent(softest / sharpest - 1)} coarser there, and no focus makes the whole field sharp.`,
      advice:
        "Use screwed adapters instead of clamps, take up the focuser's sag, and then adjust the camera's tilt plate.",
      frames,
      loss: (1 - (sharpest / softest) ** 2) / 3,
    });
  };

  const curvature = (): Verdict => {
    const isBowl = bowl[0] > least;
    const isStretched = Math.abs(radialStretch) > RADIAL_STRETCH;
    const corner = 1 + (bowl[0] + bowl[1]) / 2;
    if (!isBowl && !isStretched) {
      return bowl[0] > UNEVEN.share || error > UNEVEN.share
        ? doubt("curvature")
        : clear("Stars neither swell nor stretch towards all four corners.");
    }
    const signs = [
      isBowl && `swell from ${px(1)} px in the middle to ${px(corner)} px in the corners`,
      isStretched &&
        `are drawn out by ${percent(Math.abs(radialStretch))} near the edges, ${radialStretch > 0 ? "pointing away from" : "in arcs around"} the middle`,
    ];
    return found({
      summary: `Stars ${signs.filter(Boolean).join(", and ")}. That is ${isStretched ? "coma or a wrongly spaced corrector" : "field curvature"}.`,
      evidence: {
        middle_fwhm_px: px(1),
        corner_fwhm_px: px(corner),
        radial_stretch_percent: rounded(100 * radialStretch, 2),
        stars,
      },
      cost: `The corners are ${percent(Math.max(corner - 1, Math.abs(radialStretch)))} less sharp than the middle, and may need cropping.`,
      advice: `Use a field flattener or coma corrector, or stop a lens down. If you have one, ${isStretched ? `try the camera 1 mm ${radialStretch > 0 ? "further from" : "closer to"} it` : "check its distance from the sensor"}.`,
      frames,
      loss: (1 - 1 / Math.max(corner, 1 + Math.abs(radialStretch)) ** 2) / 3,
    });
  };
  return { tilt: tilt(), curvature: curvature() };
}

/** Goes by the sharper lights, since lost focus is another fault. */
export function checkSampling(setup: Setup): Verdict {
  const widths = setup.lights.map(({ fwhmPx }) => fwhmPx);
  const fwhmPx = rounded(quantile(widths, 0.25), 2);
  if (!fwhmPx) return unknown("The frames show no stars to measure.");
  const { arcsecPerPx } = setup.survey;
  const size = `${fwhmPx} px wide${arcsecPerPx ? ` (${rounded(fwhmPx * arcsecPerPx, 2)}″ at ${rounded(arcsecPerPx, 2)}″ a pixel)` : ""}`;
  const common = {
    evidence: { fwhm_px: fwhmPx, pixel_scale_arcsec: arcsecPerPx && rounded(arcsecPerPx) },
    frames: pathsOf(setup),
  };
  if (fwhmPx < BLOCKY_FWHM_PX[setup.frame.bayer ? "mosaic" : "mono"]) {
    return found({
      ...common,
      summary: `Stars are only ${size}, so the frames are undersampled.`,
      cost: "Small stars look blocky, and the optics show detail that the pixels are too large to record.",
      advice: "Dither, and set Drizzle to 2x in the Stack step. Do not bin.",
      loss: 0.02,
    });
  }
  if (fwhmPx <= OVERSAMPLED_FWHM_PX) return clear(`Stars are ${size}, which suits the pixels.`);
  const binning = Math.floor(fwhmPx / WELL_SAMPLED_FWHM_PX);
  return found({
    ...common,
    summary: `Even in the sharper frames stars are ${size}, so the frames are oversampled, or were never in focus.`,
    cost: `The picture looks soft and grainy at full size. At 1/${binning} of it, no detail is lost and the grain is ${binning} times weaker.`,
    advice: `Check the focus. If it was good, bin ${binning}×${binning}, add a Resize step or use a focal reducer.`,
    loss: 0.03,
  });
}

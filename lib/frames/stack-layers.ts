import type { Decision } from "../decision";
import { evaluate, type Polynomial } from "../imaging/polynomial";
import { median, rounded, sum } from "../imaging/statistics";
import { IDENTITY } from "../imaging/transform";
import { intoStoredRows } from "./align-task";
import { channelCount, type LazyFrame } from "./frame-set";
import type { Layer } from "./frame-tile";
import type { OpenFrame } from "./pixel-source";

export type Normalization = "none" | "additive" | "additive_scale" | "local";
export type Weighting = "none" | "noise" | "quality";

/** Keeps the weight of a frame with no noise at all finite. */
const LEAST_NOISE = 1e-7;
/** For a frame that was not measured: 30 counts of 16 bits. */
const TYPICAL_NOISE = 5e-4;
/** Warping smooths noise by about this much. */
const WARPED_NOISE = 0.9;
/** A star's signal to noise goes as 1/FWHM, so this power makes the stack deepest for stars. */
const SHARPNESS_POWER = 2;

function rangeOf(values: number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

function middleOf(values: number[] | undefined): number {
  return values?.[values.length >> 1] ?? 0;
}

/** How much a frame's sky differs from the reference's from one corner to another, in its own noise. */
function unevenness({ alignment, measurements, width, height }: LazyFrame): number {
  const surfaces = alignment?.sky_difference;
  if (!surfaces) return 0;
  const corners = [0.1, 0.9].flatMap((x) =>
    [0.1, 0.9].map((y) => evaluate(surfaces[surfaces.length >> 1], x * width, y * height)),
  );
  const [low, high] = rangeOf(corners);
  return ((high - low) * alignment.brightness) / Math.max(LEAST_NOISE, middleOf(measurements?.noise));
}

export function chooseNormalization(frames: LazyFrame[]): Decision<Normalization> {
  const [darkest, brightest] = rangeOf(frames.map(({ measurements }) => middleOf(measurements?.background)));
  const sky = { lowest_background: rounded(darkest), highest_background: rounded(brightest) };
  if (!frames.every(({ alignment }) => alignment)) {
    const reason = "Without matched stars the frames' brightness is unknown, so only their sky levels are made equal.";
    return { parameter: "normalization", value: "additive", reason, evidence: sky };
  }
  const [dimmest, clearest] = rangeOf(frames.map(({ alignment }) => alignment?.brightness ?? 1));
  const tilt = rounded(rangeOf(frames.map(unevenness))[1], 2);
  return {
    parameter: "normalization",
    value: "local",
    reason: `Star brightness varies by ${Math.round(100 * (1 - dimmest / clearest))}% between frames, and the sky's gradient changes by up to ${tilt}σ across the field. Each frame is scaled by its stars and its sky is matched to the reference's everywhere, so that no seams show and rejection sees only real outliers.`,
    evidence: {
      ...sky,
      lowest_brightness: rounded(dimmest),
      highest_brightness: rounded(clearest),
      gradient_change_sigma: tilt,
    },
  };
}

export function chooseWeighting(frames: LazyFrame[]): Decision<Weighting> {
  const [quietest, noisiest] = rangeOf(
    frames.map(({ measurements, alignment }) => middleOf(measurements?.noise) / (alignment?.brightness ?? 1)),
  );
  const noiseRatio = rounded(Math.max(LEAST_NOISE, noisiest) / Math.max(LEAST_NOISE, quietest));
  const noiseWords = `The noisiest frame has ${noiseRatio} times the noise of the quietest`;
  if (!frames.every(({ alignment, measurements }) => alignment && measurements?.fwhm_px)) {
    const reason = `${noiseWords}, so each counts by the inverse square of its noise.`;
    return { parameter: "weighting", value: "noise", reason, evidence: { noise_ratio: noiseRatio } };
  }
  const [sharpest, softest] = rangeOf(frames.map(({ measurements }) => measurements?.fwhm_px ?? 0));
  return {
    parameter: "weighting",
    value: "quality",
    reason: `${noiseWords}, and FWHM runs from ${sharpest} to ${softest} px. Quiet, clear and sharp frames count for more.`,
    evidence: { noise_ratio: noiseRatio, lowest_fwhm_px: sharpest, highest_fwhm_px: softest },
  };
}

/** A frame as it is, upright and in its place. */
export function plainLayer({ frame, source }: OpenFrame): Layer {
  const transform = frame.transform ?? intoStoredRows(IDENTITY, frame.row_order, frame.height);
  const noise = frame.measurements?.noise ?? Array<number>(channelCount(frame)).fill(TYPICAL_NOISE);
  return { source, transform, gains: [1, 1, 1], offsets: [], weight: 1, noise };
}

/** Brings every frame to the reference's brightness with its sky at zero. `pedestals` puts that sky back. */
export function stackLayers(
  frames: OpenFrame[],
  reference: LazyFrame,
  normalization: Normalization,
  weighting: Weighting,
): { layers: Layer[]; pedestals: number[] } {
  const pedestals = reference.measurements?.background ?? [];
  const fwhmOf = ({ measurements, alignment }: LazyFrame): number =>
    (measurements?.fwhm_px ?? Number.NaN) / (alignment?.pixel_scale ?? 1);
  const typicalFwhm = median(frames.map(({ frame }) => fwhmOf(frame)));
  const scales = normalization === "additive_scale" || normalization === "local";

  const layers = frames.map((open): Layer => {
    const { alignment, measurements } = open.frame;
    const plain = plainLayer(open);
    const gain = scales ? 1 / (alignment?.brightness ?? 1) : 1;
    const offsets = pedestals.map((pedestal, channel): Polynomial => {
      const difference = normalization === "local" && alignment?.sky_difference?.[channel];
      if (difference) return [difference[0] + pedestal, ...difference.slice(1)];
      return [normalization === "none" ? pedestal : gain * (measurements?.background[channel] ?? 0)];
    });
    const noise = plain.noise.map((sigma) => WARPED_NOISE * gain * Math.max(LEAST_NOISE, sigma));
    const sharpness = weighting === "quality" ? (typicalFwhm / fwhmOf(open.frame)) ** SHARPNESS_POWER || 1 : 1;
    const weight = weighting === "none" ? 1 : sharpness / sum(noise.map((sigma) => sigma * sigma));
    return { ...plain, gains: [gain, gain, gain], offsets, weight, noise };
  });
  const heaviest = rangeOf(layers.map(({ weight }) => weight))[1];
  return { layers: layers.map((layer) => ({ ...layer, weight: layer.weight / heaviest })), pedestals };
}

/** The noise that the weighted mean of the layers should have, on the scale of an unwarped frame. */
export function noiseOfMean(layers: Layer[], channel: number): number {
  const variance = sum(layers.map(({ weight, noise }) => (weight * noise[channel]) ** 2));
  return Math.sqrt(variance) / sum(layers.map(({ weight }) => weight)) / WARPED_NOISE;
}

// A night as a list of per-frame measurements, and what several of the checks on it need.
import { SESSION_GAP_HOURS } from "../../frames/calibration-sets";
import { splitAlong } from "../../frames/grouping";
import { MAD_TO_SIGMA, median, quantile, rounded, sum } from "../../imaging/statistics";
import type { Point } from "../../imaging/transform";
import { duration } from "../../projects/acquisition/text";
import { percent } from "../verdict";

/** What is known of one light of a stack. NaN stands for what was not measured, and fails every comparison. */
export type Light = {
  path: string;
  /** The start of the exposure. */
  timeMs: number;
  exposureSeconds: number;
  stars: number;
  fwhmPx: number;
  roundness: number;
  /** Shares of full scale, in the green or only channel. */
  sky: number;
  noise: number;
  /** Whether `sky` still holds the camera's offset, for want of a dark or bias. */
  hasOffset: boolean;
  /** Of its stars, over the reference frame's. */
  brightness: number;
  /** Where the middle of the reference frame falls on the sensor, and how far the field is turned against it. */
  place: Point;
  turnDeg: number;
  /** In the stack. Zero for a light that is left out. */
  weight: number;
  /** The shape that the stars of the whole field have in common, where it was measured. */
  shape?: { roundness: number; angleDeg: number };
};

/** Fewer lights than this cannot show which of them is the odd one. */
export const FEWEST_LIGHTS = 3;
/** Exposures further apart than this factor differ too much in stars and noise to be compared. */
const EXPOSURE_STEP = 1.2;

export function inTimeOrder(lights: Light[]): Light[] {
  const { compare } = new Intl.Collator("en", { numeric: true });
  const isTimed = lights.every(({ timeMs }) => Number.isFinite(timeMs));
  return lights.toSorted((a, b) => (isTimed ? a.timeMs - b.timeMs : 0) || compare(a.path, b.path));
}

/** The lights of each night, in the order taken. */
export function nightsOf(lights: Light[]): Light[][] {
  return splitAlong(
    inTimeOrder(lights),
    ({ timeMs }) => timeMs / 3_600_000 || null,
    (hours, { last }) => hours - last < SESSION_GAP_HOURS,
  );
}

/** A session is the lights of one night and one exposure. */
export function sessionsOf(lights: Light[]): Light[][] {
  return nightsOf(lights).flatMap((night) =>
    splitAlong(
      night,
      ({ exposureSeconds }) => exposureSeconds || null,
      (seconds, { first }) => seconds < EXPOSURE_STEP * first,
    ),
  );
}

/** The scatter from one value to the next, as a share. Neither a trend nor a few jumps add to it. */
export function jitterOf(values: number[]): number {
  const steps = values.slice(1).map((value, index) => Math.log(value / values[index]));
  const trend = median(steps);
  return (MAD_TO_SIGMA * median(steps.map((step) => Math.abs(step - trend)))) / Math.SQRT2 || 0;
}

/** The median of each value and its two neighbours. */
export function smoothed(values: number[]): number[] {
  return values.map((value, at) => (at > 0 && at < values.length - 1 ? median(values.slice(at - 1, at + 2)) : value));
}

/** Each unbroken stretch of indices that pass the test. */
export function runsOf(count: number, passes: (index: number) => boolean): number[][] {
  const runs: number[][] = [];
  for (let index = 0; index < count; index++) {
    if (!passes(index)) continue;
    if (runs.at(-1)?.at(-1) === index - 1) runs.at(-1)?.push(index);
    else runs.push([index]);
  }
  return runs;
}

/** Each light's share of the starlight that the session's clearest lights show. */
export function transparenciesOf(session: Light[]): number[] {
  const rates = session.map(({ brightness, exposureSeconds }) => brightness / (exposureSeconds || 1));
  const clearest = quantile(rates, 0.85);
  return rates.map((rate) => rate / clearest);
}

/** Such as "4 of 20 frames". */
export function someOf(some: Light[], session: Light[]): string {
  if (some.length < session.length) return `${some.length} of ${session.length} frames`;
  return ["the one frame", "both frames"][session.length - 1] ?? `all ${session.length} frames`;
}

/** Such as "22:15 UTC", or "frame 7" where the headers give no time. */
export function momentOf(light: Light, session: Light[]): string {
  const isTimed = session[0].timeMs < session[session.length - 1].timeMs;
  return isTimed ? `${new Date(light.timeMs).toISOString().slice(11, 16)} UTC` : `frame ${session.indexOf(light) + 1}`;
}

function fateOf(spoilt: Light[]): string {
  const dropped = spoilt.filter(({ weight }) => weight === 0).length;
  const all = spoilt.length === 1 ? "The frame is" : "The frames are";
  if (dropped === 0) return `${all} still in the stack.`;
  return `${dropped === spoilt.length ? all : `${dropped} of the frames ${dropped === 1 ? "is" : "are"}`} left out of the stack.`;
}

/**
 * How much less the spoilt lights add to the stack than as many of the others do. `worthOf` gives the factor that
 * this fault has in the square of a faint star's signal to noise.
 */
export function costOf(
  spoilt: Light[],
  session: Light[],
  worthOf: (light: Light) => number,
): { frames: string[]; cost: string; loss: number } {
  const isSpoilt = new Set(spoilt);
  const usual = median(session.filter((light) => !isSpoilt.has(light)).map(worthOf));
  const lost = sum(spoilt.map((light) => (light.weight === 0 ? 1 : Math.max(0, 1 - (worthOf(light) / usual || 0)))));
  const seconds = lost * median(spoilt.map(({ exposureSeconds }) => exposureSeconds));
  const loss = lost / session.length;
  const share = loss < 0.01 ? "under 1%" : percent(loss);
  const amount = seconds > 0 ? `about ${duration(rounded(seconds, 2))} of exposure, or ${share}` : share;
  return {
    frames: spoilt.map(({ path }) => path),
    cost: `That cost ${amount} of the session. ${fateOf(spoilt)}`,
    loss,
  };
}

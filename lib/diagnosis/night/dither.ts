// How the field moved on the sensor. The camera's own pattern averages out only if that is in random jumps.
import { median, rounded, sum } from "../../imaging/statistics";
import type { Point } from "../../imaging/transform";
import { clear, found, percent, unknown, type Verdict } from "../verdict";
import type { Light } from "./session";

const FEWEST_STEPS = 4;
/** A step that departs this far from the steady drift is a dither. */
const JUMP_PX = 2.5;
/** Dithering after every tenth light is enough. A single jump is a recentring. */
const DITHERED = { share: 0.09, jumps: 2 };
/** A drift this fast puts each light on fresh pixels, as a dither does. */
const FAST_DRIFT_PX = 5;

/** Streaks show from this length, once the pattern adds this share to the stack's noise. */
const STREAK = { lengthPx: 4, noise: 0.05 };

export type Motion = { steps: number; jumps: number; jumpPx: number; driftPx: number; isDithered: boolean };

/** How far the field moved from the light before. Null across a meridian flip, and where either is not aligned. */
export function stepsOf(lights: Light[]): (Point | null)[] {
  return lights.map(({ place, turnDeg }, at) => {
    const before = lights[at - 1];
    const isUnflipped = before && Math.cos(((turnDeg - before.turnDeg) * Math.PI) / 180) > 0;
    return isUnflipped ? { x: place.x - before.place.x, y: place.y - before.place.y } : null;
  });
}

/** Null for too few aligned lights. `driftPx` is for each light. */
export function motionOf(session: Light[]): Motion | null {
  const steps = stepsOf(session.filter(({ place }) => Number.isFinite(place.x))).filter((step) => step !== null);
  if (steps.length < FEWEST_STEPS) return null;
  const usual = { x: median(steps.map(({ x }) => x)), y: median(steps.map(({ y }) => y)) };
  const departure = ({ x, y }: Point): number => Math.hypot(x - usual.x, y - usual.y);
  const jumps = steps.map(departure).filter((px) => px > JUMP_PX);
  const quiet = steps.filter((step) => departure(step) <= JUMP_PX);
  const driftPx = Math.hypot(sum(quiet.map(({ x }) => x)), sum(quiet.map(({ y }) => y))) / quiet.length || 0;
  const wanted = Math.max(steps.length < 1 / DITHERED.share ? 1 : DITHERED.jumps, DITHERED.share * steps.length);
  const isDithered = jumps.length >= wanted || driftPx > FAST_DRIFT_PX;
  return { steps: steps.length, jumps: jumps.length, jumpPx: median(jumps), driftPx, isDithered };
}

/** How many times noisier a stack is for a pattern that holds this share of each light's variance and never moves. */
export function patternPenalty(patternShare: number, lights: number): number {
  return Math.sqrt(1 + (lights - 1) * patternShare);
}

/** `patternShare` is the share of a light's noise variance that repeats in the others, or NaN if that is not known. */
export function checkDither(session: Light[], patternShare: number): Record<"no_dither" | "walking_noise", Verdict> {
  const motion = motionOf(session);
  if (!motion) {
    const verdict = unknown(`It takes ${FEWEST_STEPS + 1} aligned frames of one night to see how the field moved.`);
    return { no_dither: verdict, walking_noise: verdict };
  }
  const { steps, jumps, jumpPx, driftPx } = motion;
  if (motion.isDithered) {
    return {
      no_dither: clear(
        driftPx > FAST_DRIFT_PX && (driftPx > 2 * jumpPx || jumps === 0)
          ? `The field drifted by ${rounded(driftPx, 2)} px a frame, which puts each frame on fresh pixels as a dither does.`
          : `The field jumped at ${jumps} of ${steps} changes of frame, typically by ${rounded(jumpPx, 2)} px.`,
      ),
      walking_noise: clear("The field moved far enough between frames to scatter the camera's pattern."),
    };
  }
  const frames = session.map(({ path }) => path);
  const pathPx = rounded(driftPx * steps, 2);
  const excess = patternPenalty(patternShare, session.length) - 1;
  const isDrifting = pathPx >= STREAK.lengthPx;
  const evidence = {
    jumps,
    drift_px: pathPx,
    drift_per_frame_px: rounded(driftPx, 2),
    pattern_percent: Number.isNaN(patternShare) ? null : rounded(100 * patternShare, 2),
  };
  const advice = "Turn on dithering in your capture program: about 10 px, every one to three frames.";
  const noDither = found({
    summary: `The ${session.length} frames were not dithered: the field ${isDrifting ? `only crept by ${rounded(driftPx, 2)} px a frame` : "stayed on the same pixels"}.`,
    evidence,
    cost:
      excess > STREAK.noise
        ? `The camera's own pattern does not average out, and adds up to ${percent(excess)} to the stack's noise.`
        : "Faulty pixels stay in one place, where the stack cannot reject them. The longer the stack, the more that shows.",
    advice,
    frames,
    loss: Math.max(0.02, 1 - 1 / (1 + excess) ** 2 || 0),
  });
  if (!isDrifting)
    return { no_dither: noDither, walking_noise: clear("The field did not creep, so nothing is drawn into streaks.") };
  if (!(excess > STREAK.noise)) {
    const summary = `The field crept by ${pathPx} px, but the camera's pattern`;
    const walking = Number.isNaN(excess)
      ? unknown(`${summary} was not measured.`)
      : clear(`${summary} is too weak to leave streaks.`);
    return { no_dither: noDither, walking_noise: walking };
  }
  const walking = found({
    summary: `The field crept ${pathPx} px one way, which draws the camera's pattern into streaks of that length.`,
    evidence,
    cost: `The streaks make faint areas up to ${percent(excess)} noisier, and denoising takes them for detail.`,
    advice: `${advice} Matching darks weaken the pattern, and better polar alignment slows the creep.`,
    frames,
    loss: noDither.loss,
  });
  return { no_dither: noDither, walking_noise: walking };
}

// Decides whether a moving object is held still, and along which track.
import { basename } from "node:path";
import type { Measurements } from "../../decision";
import { NoxaraError } from "../../errors";
import { clockOf, moverNamedIn } from "../../frames/comet/notice";
import { type CometMark, parseMarks } from "../../frames/comet/schema";
import { refineTrack, searchForGlow, snapToPeak, type TimedLayer } from "../../frames/comet/search";
import type { Layer } from "../../frames/frame-tile";
import { openFrames } from "../../frames/pixel-source";
import { plainLayer } from "../../frames/stack-layers";
import type { Motion } from "../../imaging/comet/isolate";
import { placeAt, type Track, trackThrough } from "../../imaging/comet/track";
import { rounded, sum } from "../../imaging/statistics";
import type { Job } from "./job";
import type { Step } from "./parameters";

/** Against the stars' width. What is wider has a coma. */
const DIFFUSE = 1.3;
/** In the frame's long sides. The comet's own grid grows with its track. */
const LONGEST_TRACK = 1.5;
const MARK_IT = "Mark it in two frames to hold it still.";

type Lead = { track: Track; how: string; evidence: Measurements };

async function followMarks(step: Step, { input, reference }: Job, marks: CometMark[]): Promise<Lead> {
  const timeOf = clockOf(input.frames, reference);
  const seen = [];
  for (const mark of marks) {
    const named = input.frames.filter(({ source }) => basename(source) === mark.frame);
    const [open] = (await openFrames(named)).readable;
    if (!open)
      throw new NoxaraError("invalid", `comet_marks: ${mark.frame} is not among the aligned frames. Mark another.`);
    if (mark.x < 0 || mark.y < 0 || mark.x > reference.width || mark.y > reference.height) {
      const size = `${reference.width}×${reference.height}`;
      throw new NoxaraError(
        "invalid",
        `comet_marks: ${mark.x}, ${mark.y} lies outside ${mark.frame}, which is ${size}.`,
      );
    }
    seen.push({
      time: timeOf(open.frame),
      spot: (await snapToPeak(plainLayer(open), mark, reference, step.executor)) ?? mark,
    });
  }
  if (new Set(seen.map(({ time }) => time)).size < 2) {
    throw new NoxaraError(
      "invalid",
      "comet_marks: a track needs marks in two frames that were taken at different times.",
    );
  }
  return {
    track: trackThrough(seen),
    how: `It was marked in ${marks.length} frames.`,
    evidence: { marks: marks.length },
  };
}

async function findLead(step: Step, job: Job, timed: TimedLayer[], isExpected: boolean): Promise<Lead | undefined> {
  const marks = parseMarks(step.parameters.comet_marks);
  if (marks.length > 0) return followMarks(step, job, marks);
  const { mover } = job.input;
  if (mover) {
    const { frames_seen, frames_searched, width_ratio } = mover;
    const how = `It was found in ${frames_seen} of ${frames_searched} frames searched, ${width_ratio} times as wide as a star.`;
    return { track: mover, how, evidence: { frames_seen, frames_searched, width_ratio } };
  }
  const glow = isExpected ? await searchForGlow(timed, job.reference, step.executor) : undefined;
  const frames_seen = glow?.seen.length ?? 0;
  return glow && { track: glow, how: `Its glow was found in ${frames_seen} frames.`, evidence: { frames_seen } };
}

/**
 * Undefined for a plain stack. The comet is shown in the middle of its track, so that what is left of it among the stars
 * lies evenly around it.
 */
export async function chooseComet(step: Step, job: Job, layers: Layer[]): Promise<Motion | undefined> {
  const { comet: wish, comet_marks } = step.parameters;
  const { input, kept, reference } = job;
  if (wish === "none" || kept.length < 2) return undefined;
  const name = await moverNamedIn(reference);
  const isExpected = wish === "always" || name !== undefined || comet_marks.trim() !== "";
  const timeOf = clockOf(input.frames, reference);
  const times = kept.map(({ frame }) => timeOf(frame));
  const timed = layers.map((layer, index) => ({ layer, time: times[index] }));
  const lead = await findLead(step, job, timed, isExpected);
  if (!lead) {
    const cause = name ? `${name} is a moving object, but nothing` : "Nothing";
    if (isExpected)
      step.warn(`${cause} was found to move against the stars, so the stack follows the stars. ${MARK_IT}`);
    return undefined;
  }

  const track = await refineTrack(lead.track, timed, reference, step.executor);
  const span = Math.max(...times) - Math.min(...times);
  const travelPx = rounded(Math.hypot(track.velocity.x, track.velocity.y) * span);
  const middle = sum(times) / times.length;
  const head = placeAt(track, middle);
  const [x, y] = [head.x, head.y].map((place) => Number(place.toFixed(1)));
  const evidence = { ...lead.evidence, x_px: x, y_px: y, travel_px: travelPx };
  const moves = `${name ?? `An object at ${Math.round(x)}, ${Math.round(y)}`} moves ${travelPx} px against the stars. ${lead.how}`;
  const decide = (value: string, outcome: string): string =>
    step.decide({ parameter: "comet", value, reason: `${moves} ${outcome}`, evidence });
  if (!isExpected && (input.mover?.width_ratio ?? 0) < DIFFUSE) {
    decide(
      "none",
      "It is probably a passing asteroid, so it is left to the rejection. Set Comet to always to keep it.",
    );
    return undefined;
  }
  const obstacle =
    (job.scale > 0 && "A drizzled stack cannot hold it still. Turn drizzle off to do that.") ||
    (travelPx > LONGEST_TRACK * Math.max(reference.width, reference.height) &&
      "That is too far to hold it still. Stack a shorter run of frames.");
  if (obstacle) {
    decide("none", obstacle);
    step.warn(`${moves} ${obstacle}`);
    return undefined;
  }
  decide(
    "always",
    `It and the stars are each stacked without the other, and joined with it in the middle of its track.`,
  );
  step.measure({ comet_x_px: x, comet_y_px: y, comet_travel_px: travelPx });
  const moved = { ...track, start: { x: 0, y: 0 } };
  return { head, offsets: times.map((time) => placeAt(moved, time - middle)) };
}

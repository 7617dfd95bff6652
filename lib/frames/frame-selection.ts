import { basename } from "node:path";
import { median } from "../imaging/statistics";
import type { Recorder } from "../recorder";
import { channelCount, type FrameSet, type LazyFrame } from "./frame-set";
import { groupBy } from "./grouping";
import type { OpenFrame } from "./pixel-source";

/** Limits, as shares of the night's median, beyond which a frame harms the stack even at a low weight. */
const LEAST_TRANSPARENCY = 0.3;
const LEAST_ROUNDNESS = 0.6;
const MOST_FWHM = 2;
/** Fewer frames than this have no trustworthy median. */
const FRAMES_FOR_LIMITS = 5;

/** What speaks against a frame. A `poor` one is stacked on request, and an `unusable` one never. */
export type Objection = { kind: "poor" | "unusable"; reason: string };
/** File names. */
export type FrameWishes = { exclude: string[]; include: string[] };

type Quality = { transparency: number; roundness: number; fwhmPx: number };

/** NaN stands for what was not measured, and passes every limit. */
function qualityOf({ alignment, measurements, exposure }: LazyFrame): Quality {
  return {
    transparency: (alignment?.brightness ?? Number.NaN) / (exposure || 1),
    roundness: measurements?.roundness ?? Number.NaN,
    fwhmPx: (measurements?.fwhm_px ?? Number.NaN) / (alignment?.pixel_scale ?? Number.NaN),
  };
}

function flawOf({ transparency, roundness, fwhmPx }: Quality, typical: Quality): string | null {
  if (transparency < LEAST_TRANSPARENCY * typical.transparency) {
    return `shows its stars at ${Math.round((100 * transparency) / typical.transparency)}% of their usual brightness, probably through cloud`;
  }
  if (roundness < LEAST_ROUNDNESS * typical.roundness) {
    return `has trailed stars (roundness ${roundness.toFixed(2)}, against a typical ${typical.roundness.toFixed(2)})`;
  }
  if (fwhmPx > MOST_FWHM * typical.fwhmPx) {
    return `has blurred stars (FWHM ${fwhmPx.toFixed(1)} px, against a typical ${typical.fwhmPx.toFixed(1)} px)`;
  }
  return null;
}

function mismatchOf(frame: LazyFrame, reference: LazyFrame): string | null {
  if (channelCount(frame) !== channelCount(reference)) {
    return channelCount(frame) === 1 ? "is mono and the others are in colour" : "is in colour and the others are mono";
  }
  if (frame.transform || (frame.width === reference.width && frame.height === reference.height)) return null;
  return `is ${frame.width}×${frame.height} and the others are ${reference.width}×${reference.height}`;
}

/** For each frame, whether it cannot join the reference or measures far worse than the rest. */
export function judgeFrames(frames: LazyFrame[], reference: LazyFrame): (Objection | undefined)[] {
  const qualities = frames.map(qualityOf);
  const [roundness, fwhmPx] = (["roundness", "fwhmPx"] as const).map((name) =>
    median(qualities.map((quality) => quality[name])),
  );
  // Brightness is measured against the reference, of which each panel of a mosaic has its own.
  const transparencies = new Map(
    groupBy(frames, ({ panel }) => panel ?? 0).map((own) => [
      own[0].panel,
      median(own.map((frame) => qualityOf(frame).transparency)),
    ]),
  );
  return frames.map((frame, index) => {
    const transparency = transparencies.get(frame.panel) ?? Number.NaN;
    const isMeasured = frames.length >= FRAMES_FOR_LIMITS && frame.alignment;
    const mismatch = mismatchOf(frame, reference);
    const cause = mismatch ?? (isMeasured && flawOf(qualities[index], { transparency, roundness, fwhmPx }));
    if (!cause) return undefined;
    return { kind: mismatch ? "unusable" : "poor", reason: `${basename(frame.source)} ${cause}, so it was left out.` };
  });
}

/** The one rule for whether a frame is stacked, which the run, the frame table and its edits all follow. */
export function whyLeftOut(name: string, objection: Objection | undefined, wishes: FrameWishes): string | undefined {
  if (objection?.kind === "unusable") return objection.reason;
  if (wishes.exclude.includes(name)) return `${name} was left out on request.`;
  return wishes.include.includes(name) ? undefined : objection?.reason;
}

/** Drops the frames that the user named, that cannot join the reference, or that measure far worse than the rest. */
export function selectFrames(
  frames: OpenFrame[],
  reference: LazyFrame,
  wishes: FrameWishes,
  recorder: Recorder,
): { kept: OpenFrame[]; dropped: FrameSet["left_out"] } {
  const names = new Set(frames.map(({ frame }) => basename(frame.source)));
  for (const name of wishes.include.filter((wanted) => !names.has(wanted))) {
    recorder.warn(`${name} cannot be taken back, because it is not among the aligned frames.`);
  }
  const objections = judgeFrames(
    frames.map(({ frame }) => frame),
    reference,
  );
  const dropped: FrameSet["left_out"] = [];
  const kept = frames.filter(({ frame }, index) => {
    const [name, objection] = [basename(frame.source), objections[index]];
    const reason = whyLeftOut(name, objection, wishes);
    if (!reason) return true;
    const { source: path, date, measurements } = frame;
    dropped.push({ path, reason, date, measurements, unusable: objection?.kind === "unusable" || undefined });
    if (objection) {
      const evidence = {
        fwhm_px: measurements?.fwhm_px ?? null,
        roundness: measurements?.roundness ?? null,
        brightness: frame.alignment?.brightness ?? null,
      };
      recorder.decide({ parameter: "left_out", value: name, reason, evidence });
    }
    return false;
  });
  return { kept, dropped };
}

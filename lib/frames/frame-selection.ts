import { basename } from "node:path";
import { median } from "../imaging/statistics";
import type { Recorder } from "../recorder";
import { channelCount, type FrameSet, type LazyFrame } from "./frame-set";
import type { OpenFrame } from "./pixel-source";

/** Limits, as shares of the night's median, beyond which a frame harms the stack even at a low weight. */
const LEAST_TRANSPARENCY = 0.3;
const LEAST_ROUNDNESS = 0.6;
const MOST_FWHM = 2;
/** Fewer frames than this have no trustworthy median. */
const FRAMES_FOR_LIMITS = 5;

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

/** Drops the frames that the user named, that cannot join the reference, or that measure far worse than the rest. */
export function selectFrames(
  frames: OpenFrame[],
  reference: LazyFrame,
  wishes: { exclude: string[]; include: string[] },
  recorder: Recorder,
): { kept: OpenFrame[]; dropped: FrameSet["left_out"] } {
  const names = new Set(frames.map(({ frame }) => basename(frame.source)));
  for (const name of wishes.include.filter((wanted) => !names.has(wanted))) {
    recorder.warn(`${name} cannot be taken back, because it is not among the aligned frames.`);
  }
  const qualities = frames.map(({ frame }) => qualityOf(frame));
  const [transparency, roundness, fwhmPx] = (["transparency", "roundness", "fwhmPx"] as const).map((name) =>
    median(qualities.map((quality) => quality[name])),
  );
  const dropped: FrameSet["left_out"] = [];
  const kept = frames.filter(({ frame }, index) => {
    const name = basename(frame.source);
    const judged = frames.length >= FRAMES_FOR_LIMITS && frame.alignment && !wishes.include.includes(name);
    const flaw =
      mismatchOf(frame, reference) ?? (judged ? flawOf(qualities[index], { transparency, roundness, fwhmPx }) : null);
    const reason = wishes.exclude.includes(name)
      ? `${name} was left out on request.`
      : flaw && `${name} ${flaw}, so it was left out.`;
    if (!reason) return true;
    dropped.push({ path: frame.source, reason, date: frame.date, measurements: frame.measurements });
    if (flaw) {
      const evidence = {
        fwhm_px: frame.measurements?.fwhm_px ?? null,
        roundness: frame.measurements?.roundness ?? null,
      };
      recorder.decide({
        parameter: "left_out",
        value: name,
        reason,
        evidence: { ...evidence, brightness: frame.alignment?.brightness ?? null },
      });
    }
    return false;
  });
  return { kept, dropped };
}

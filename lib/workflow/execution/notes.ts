// What a step says while it runs, in the form in which it is stored.
import { isAbsolute, relative, sep } from "node:path";
import { z } from "zod";
import { decisionSchema, leftOutSchema, type Measurements, measurementsSchema } from "../../decision";
import type { InputMove, Recorder } from "../../modules/module";
import { affineSchema } from "../schema";

export const notesSchema = z.object({
  decisions: z.array(decisionSchema),
  metrics: measurementsSchema,
  warnings: z.array(z.string()),
  frames_rejected: z.array(leftOutSchema),
  moves: z.array(z.object({ port: z.string(), index: z.number().optional(), toInput: affineSchema.optional() })),
});
export type Notes = z.infer<typeof notesSchema>;

export type StepRecorder = Recorder & { moved(move: InputMove): void };

export function blankNotes(): Notes {
  return { decisions: [], metrics: {}, warnings: [], frames_rejected: [], moves: [] };
}

/** JSON has no NaN or infinity. They are stored as null, which a list of numbers may not hold. */
function storable(measurements: Measurements): Measurements {
  return Object.fromEntries(Object.entries(measurements).map(([name, value]) => [name, storableValue(value)]));
}

function storableValue(value: Measurements[string]): Measurements[string] {
  return [value].flat().some((each) => typeof each === "number" && !Number.isFinite(each)) ? null : (value ?? null);
}

/** With `dir`, frames are named from there. */
export function recordInto(notes: Notes, onProgress: Recorder["progress"], dir?: string): StepRecorder {
  return {
    decide(decision) {
      notes.decisions.push({
        ...decision,
        value: storableValue(decision.value),
        evidence: storable(decision.evidence),
      });
      return decision.value;
    },
    measure: (metrics) => void Object.assign(notes.metrics, storable(metrics)),
    warn: (message) => void (notes.warnings.includes(message) || notes.warnings.push(message)),
    leaveOut({ path, reason }): void {
      const named = dir && isAbsolute(path) ? relative(dir, path).split(sep).join("/") : path;
      const isKnown = notes.frames_rejected.some((frame) => frame.path === named);
      if (!isKnown) notes.frames_rejected.push({ path: named, reason });
    },
    moved: (move) => void notes.moves.push(move),
    progress: (fraction, message) => onProgress(Math.min(1, Math.max(0, fraction || 0)), message),
  };
}

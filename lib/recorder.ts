import type { Decision, DecisionValue, LeftOut, Measurements } from "./decision";

/** Where a step says what it chose and measured. */
export type Recorder = {
  /** Records the decision and returns its value. */
  decide<Value extends DecisionValue>(decision: Decision<Value>): Value;
  measure(metrics: Measurements): void;
  warn(message: string): void;
  /** Records a frame, by absolute path, that the step's result does not use. */
  leaveOut(frame: LeftOut): void;
  /** `fraction` runs from 0 to 1 over the whole step. */
  progress(fraction: number, message?: string): void;
};

export type Decider = Pick<Recorder, "decide">;

/** The same recorder, for work that takes up only a part of the step's progress. */
export function within(recorder: Recorder, from: number, to: number): Recorder {
  return {
    decide: (decision) => recorder.decide(decision),
    measure: (metrics) => recorder.measure(metrics),
    warn: (message) => recorder.warn(message),
    leaveOut: (frame) => recorder.leaveOut(frame),
    progress: (fraction, message) => recorder.progress(from + fraction * (to - from), message),
  };
}

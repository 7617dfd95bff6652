import type { Affine } from "../../formats/geometry/affine";
import type { Size } from "../../formats/image";
import type { CombineReport } from "../../frames/combine";
import type { FrameSet, LazyFrame } from "../../frames/frame-set";
import type { OpenFrame } from "../../frames/pixel-source";
import type { Choices } from "./integrate";

export type Job = Choices & {
  input: FrameSet;
  kept: OpenFrame[];
  reference: LazyFrame;
  history: string[];
};

/** `size` and `toReference` are of the grid before any drizzle. There is a weight for each frame, and their mean is 1. */
export type Stacked = {
  size: Size;
  toReference?: Affine;
  report: CombineReport;
  weights: number[];
  noiseGain: number;
};

/** Of the step's progress. The rest is for its pictures. */
export const STACKING_SHARE = 0.97;

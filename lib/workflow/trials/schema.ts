import type { ErrorCode } from "../../errors";
import type { DiscQuality } from "../../imaging/disc-quality";
import type { PictureQuality } from "../../imaging/picture-quality";
import type { Step } from "../schema";

/** Steps to run aside from the workflow. Paths are relative to the project. */
export type TrialRequest = {
  dir: string;
  /** With their run records, so that finished steps need not run again. */
  steps: Step[];
  /** The step whose output is measured. */
  endId: string;
  /** What the path of each working folder begins with. */
  scratch: string;
  /** Where to write a reduced JPEG, and one of the middle at full size. */
  pictures?: { whole: string; detail: string };
};

/** A picture has the measures of a star field or those of a bright disc. */
export type Quality = Partial<PictureQuality & DiscQuality>;

/** `steps` holds the decisions of those that ran. */
export type TrialResult = { quality: Quality; steps: Step[] };
export type TrialReply = TrialResult | { code: ErrorCode; message: string };
export type TrialProgress = { fraction: number; step: string };

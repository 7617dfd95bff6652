// What the server asks of the process that looks at a stack's pixels, and what it gets back.
import type { LazyFrame } from "../../frames/frame-set";
import type { Point } from "../../imaging/transform";
import type { Light } from "../night/session";
import type { StarMap } from "../schema";

export type SurveyRequest = {
  /** A few good lights from all through the night. */
  typical: LazyFrame[];
  /** The lights with the least round stars. */
  trailed: LazyFrame[];
  /** Where the bias frames, flat darks and darks are, in that order. */
  darkFolders: string[];
  stackFile?: string;
};

/** Shares of the star width in the field's middle, from a surface fitted across the field. */
export type FieldShape = {
  /** In each light. */
  stars: number;
  middleFwhmPx: number;
  /** The width at the softest and the sharpest of the sides and corners, and the way to the softest. */
  softest: number;
  sharpest: number;
  softSide: Point;
  /** How much wider stars are on one side than on the opposite one. */
  slope: number;
  /** How much wider they are at a corner's distance, along the axis on which that is least and on which it is most. */
  bowl: [least: number, most: number];
  /** How much longer the outer stars are along the radius than across it. Negative if they lie across. */
  radialStretch: number;
  /** The standard error of `slope` and `bowl`. */
  error: number;
};

/** A place is in shares of the upright frame. `depth` is a share of the sky, and negative for a bright mark. */
export type Mote = Point & { depth: number; widthPx: number };

export type Survey = {
  shapes: Record<string, NonNullable<Light["shape"]>>;
  field: FieldShape | null;
  starMap: StarMap | null;
  motes: Mote[];
  /** The share of the middle's sky that the corners lack, or null if the sky does not tell. Negative if they are brighter. */
  cornerLoss: number | null;
  glowingCorner: Point | null;
  /** The share of a light's noise variance that repeats in other lights. */
  patternShare: number | null;
  /** The read noise's share of a light's noise variance. */
  readShare: number | null;
  hotPixels: number | null;
  /** How strong the master dark's warm pixels are in the lights. 1 is a perfect fit. */
  darkFit: number | null;
  clipping: { stars: number; clippedStars: number; coreWidthPx: number };
  arcsecPerPx: number | null;
  subjectSnr: number | null;
};

export type SurveyReply = { survey: Survey } | { failure: string };

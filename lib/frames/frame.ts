import type { LeftOut } from "../decision";
import type { RowOrder } from "../formats/image";
import type { BayerPattern } from "../imaging/bayer";

export type FrameType = "LIGHT" | "DARK" | "FLAT" | "BIAS" | "DARKFLAT";

export type { BayerPattern };

/** Lights of one size that share this make one stack. */
export type StackName = { target: string; filter: string | null };

/** What a frame's header and path say about it. Null means unknown. */
export type FrameInfo = {
  path: string;
  type: FrameType;
  /** What decided the type. */
  type_source: "header" | "path" | "pixels" | "user" | "default";
  width: number;
  height: number;
  planes: number;
  row_order: RowOrder;
  /** Seconds. */
  exposure: number | null;
  /** °C. */
  temperature: number | null;
  filter: string | null;
  bayer: BayerPattern | null;
  /** Present where the pixels gave or corrected the pattern, which leaves red and blue in doubt. */
  bayer_source?: "pixels";
  gain: number | null;
  offset: number | null;
  binning: number | null;
  camera: string | null;
  telescope: string | null;
  focal_length_mm: number | null;
  object: string | null;
  /** The start of the exposure, in ISO 8601. */
  date: string | null;
  /** The day on which that night began, by the site's clock, as YYYY-MM-DD. */
  evening?: string;
  /** What an import stacks a light under, which may differ from its own object and filter. */
  stack?: StackName;
  /** How many frames the file holds, if it is a video. */
  video_frames?: number;
  /** A still that shows a planet, the Moon or the Sun, and so is stacked like a frame of a video. */
  solar_system?: boolean;
  /** A ready-made master dark, flat or bias, or a finished stack of lights. */
  master?: boolean;
  /** What has been applied already, as in CALSTAT: B for bias, D for dark, F for flat. */
  calibrated?: string;
};

export type Analysis = { folder: string; files: FrameInfo[]; skipped: LeftOut[]; warnings: string[] };

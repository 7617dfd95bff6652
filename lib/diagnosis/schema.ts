// What a diagnosis says. The browser loads this file too.
import { z } from "zod";
import { measurementsSchema } from "../decision";

export const KIND_TITLES = {
  cloud: "Cloud",
  dew: "Dew",
  moonrise: "Moon or twilight",
  focus_drift: "Focus drift",
  wind: "Wind or unsteady air",
  trailing: "Trailing",
  tilt: "Tilt",
  curvature: "Field curvature or coma",
  no_dither: "No dithering",
  walking_noise: "Walking noise",
  dust: "Dust",
  vignetting: "Vignetting",
  flats: "Flats",
  darks: "Darks",
  saturation: "Saturation",
  short_exposure: "Short exposures",
  sampling: "Sampling",
} as const;
export type Kind = keyof typeof KIND_TITLES;
export const KINDS = Object.keys(KIND_TITLES) as Kind[];

const kind = z.enum(KINDS);
const figure = z.number().nullable();

export const findingSchema = z.object({
  kind,
  summary: z.string(),
  evidence: measurementsSchema,
  cost: z.string(),
  advice: z.string(),
  /** The lights that show it, relative to the project. A fault of the equipment names its whole session. */
  frames: z.array(z.string()),
});
export type Finding = z.infer<typeof findingSchema>;

export const checkSchema = z.object({ kind, verdict: z.enum(["found", "clear", "unknown"]), summary: z.string() });
export type Check = z.infer<typeof checkSchema>;

const filterOutlookSchema = z.object({
  step_id: z.string(),
  filter: z.string().nullable(),
  frames: z.number(),
  hours: figure,
  /** The stack's signal to noise, over that of an average light. */
  gain: z.number(),
  /** By how much twice and four times the frames would multiply the stack's signal to noise. */
  gain_at_2x: z.number(),
  gain_at_4x: z.number(),
  /** A well-lit part of the subject over one pixel's noise. Null where the stack shows only stars. */
  subject_snr: figure,
});
export type FilterOutlook = z.infer<typeof filterOutlookSchema>;

export const outlookSchema = z.object({
  summary: z.string(),
  filters: z.array(filterOutlookSchema),
  /** The filter that more hours would help most, where there are several. */
  neediest_filter: z.string().nullable(),
});
export type Outlook = z.infer<typeof outlookSchema>;

const plottedLightSchema = z.object({
  path: z.string(),
  date: z.string().nullable(),
  used: z.boolean(),
  /** Both are shares of the session's best. */
  transparency: figure,
  sky: figure,
  fwhm_px: figure,
  roundness: figure,
  /** How far the field moved since the light before. */
  step_px: figure,
  /** The signal to noise of the lights so far, over that of an average one. */
  gain: figure,
});
export type PlottedLight = z.infer<typeof plottedLightSchema>;

const starCellSchema = z.object({
  fwhm_px: z.number(),
  /** The short axis over the long one, of the shape that the cell's stars have in common. */
  roundness: z.number(),
  /** Of the long axis, clockwise from the horizontal. */
  angle_deg: z.number(),
});
export type StarCell = z.infer<typeof starCellSchema>;

/** The sensor, upright, as rows of cells. A cell with too few stars is null. */
const starMapSchema = z.object({ aspect: z.number(), cells: z.array(z.array(starCellSchema.nullable())) });
export type StarMap = z.infer<typeof starMapSchema>;

const plottedStackSchema = z.object({
  step_id: z.string(),
  name: z.string(),
  /** In the order taken. */
  lights: z.array(plottedLightSchema),
  star_map: starMapSchema.nullable(),
});
export type PlottedStack = z.infer<typeof plottedStackSchema>;

export const diagnosisSchema = z.object({
  /** The most costly first, and at most one of each kind. */
  findings: z.array(findingSchema),
  /** One for every kind. */
  checks: z.array(checkSchema),
  outlook: outlookSchema.nullable(),
  /** Empty until a run has measured the lights. */
  stacks: z.array(plottedStackSchema),
  /** Why there is no diagnosis, or what it does not cover yet. */
  note: z.string().nullable(),
});
export type Diagnosis = z.infer<typeof diagnosisSchema>;

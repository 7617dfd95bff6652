import { z } from "zod";
import { leftOutSchema } from "../decision";

export const PROJECT_FORMAT_VERSION = 1;

const count = z.number().default(0);

/** A frame that lay among lights names the project's folder that it would have gone to. */
const skippedSchema = leftOutSchema.extend({ lights_folder: z.string().optional() });

/** One use of "Add frames". `files` are paths in the project, and `source` is the name of the folder that they came from. */
const additionSchema = z.looseObject({
  id: z.number().int(),
  added_at: z.string(),
  source: z.string(),
  contents: z.string(),
  files: z.array(z.string()),
});
export type Addition = z.infer<typeof additionSchema>;

/** What a plate solve has measured. */
export const skySchema = z.object({
  ra_deg: z.number(),
  dec_deg: z.number(),
  scale_arcsec: z.number(),
  object: z.string().optional(),
  focal_length_mm: z.number().optional(),
  limiting_magnitude: z.number().optional(),
});

export const projectSchema = z.looseObject({
  format_version: z.number().int().default(PROJECT_FORMAT_VERSION),
  id: z.string(),
  name: z.string(),
  object_name: z.string().nullable().default(null),
  /** The evening of the first light, as YYYY-MM-DD. */
  date: z.string().nullable().default(null),
  equipment: z
    .looseObject({
      camera: z.string().nullable().default(null),
      telescope: z.string().nullable().default(null),
      focal_length_mm: z.number().nullable().default(null),
      filters: z.array(z.string()).default([]),
    })
    .prefault({}),
  file_summary: z
    .looseObject({
      lights: count,
      darks: count,
      flats: count,
      bias: count,
      darkflats: count,
      total_exposure_seconds: count,
      /** How many of the lights are videos, and their frames in all. */
      videos: z.number().optional(),
      video_frames: z.number().optional(),
    })
    .prefault({}),
  sky: skySchema.optional(),
  created_at: z.string().optional(),
  /** The folder that the user chose. Nothing depends on it being there still. */
  source_folder: z.string().optional(),
  /** Files of that folder that were not imported. */
  skipped: z.array(skippedSchema).default([]),
  /** What the analysis of that folder found doubtful. */
  warnings: z.array(z.string()).optional(),
  /** The frames that came later, oldest first. */
  additions: z.array(additionSchema).optional(),
  /** In a listing only: why the project cannot be opened. */
  error: z.string().optional(),
});
export type Project = z.infer<typeof projectSchema>;

const typedText = z.string().trim().max(200).nullish();

/** What the user has put right. A field that is left out keeps the headers' value, and null clears it. */
const correctionsSchema = z.object({
  object_name: typedText,
  date: z.iso.date("expected a date as YYYY-MM-DD").nullish(),
  equipment: z
    .object({ camera: typedText, telescope: typedText, focal_length_mm: z.number().positive().nullish() })
    .optional(),
});
export type Corrections = z.infer<typeof correctionsSchema>;

export const FRAME_TYPES = ["LIGHT", "DARK", "FLAT", "DARKFLAT", "BIAS"] as const;

/** The types that the user gave, by each frame's path from the chosen folder. */
const frameTypesSchema = z.record(z.string(), z.enum(FRAME_TYPES));
export type FrameTypes = z.infer<typeof frameTypesSchema>;

/** What to stack lights under. A field that is left out is as the sorting finds it. */
export const stackSchema = z.strictObject({
  target: z
    .string()
    .trim()
    .max(200)
    .regex(/[\p{L}\p{N}]/u, "expected a name with a letter or a digit")
    .optional(),
  filter: z.string().trim().min(1).max(200).nullish(),
});

/** The stacks that the user chose, by each light's path from the chosen folder. */
const frameStacksSchema = z.record(z.string(), stackSchema);
export type FrameStacks = z.infer<typeof frameStacksSchema>;

/** A folder, and what the user has corrected in its sorting. */
export const sourceSchema = z.object({
  folder_path: z.string(),
  frame_types: frameTypesSchema.optional(),
  frame_stacks: frameStacksSchema.optional(),
});
export type SourceBody = z.infer<typeof sourceSchema>;

export const addFramesSchema = sourceSchema.extend({ stack: stackSchema.optional() }).strict();
export type AddFramesBody = z.infer<typeof addFramesSchema>;

/** For one file that a browser sends. */
export const LARGEST_UPLOAD_BYTES = 4e9;

export const newProjectSchema = correctionsSchema.extend({
  ...sourceSchema.shape,
  name: z.string().nullish(),
  template: z.string().nullish(),
  /** Only this one of the folder's targets. */
  target: z.string().nullish(),
  /** An upload or a download stays, for the project of another target. */
  keep_source: z.boolean().optional(),
});
export type NewProjectBody = z.infer<typeof newProjectSchema>;

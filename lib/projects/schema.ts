import { z } from "zod";
import { leftOutSchema } from "../decision";

export const PROJECT_FORMAT_VERSION = 1;

const count = z.number().default(0);

/** A frame that lay among lights names the project's folder that it would have gone to. */
const skippedSchema = leftOutSchema.extend({ lights_folder: z.string().optional() });

export const projectSchema = z.looseObject({
  format_version: z.number().int().default(PROJECT_FORMAT_VERSION),
  id: z.string(),
  name: z.string(),
  object_name: z.string().nullable().default(null),
  /** The night of the first light, as YYYY-MM-DD. */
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
  created_at: z.string().optional(),
  /** The folder that the user chose. Nothing depends on it being there still. */
  source_folder: z.string().optional(),
  /** Files of that folder that were not imported. */
  skipped: z.array(skippedSchema).default([]),
  /** What the analysis of that folder found doubtful. */
  warnings: z.array(z.string()).optional(),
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

/** For one file that a browser sends. */
export const LARGEST_UPLOAD_BYTES = 4e9;

export const newProjectSchema = correctionsSchema.extend({
  folder_path: z.string(),
  name: z.string().nullish(),
  template: z.string().nullish(),
  frame_types: frameTypesSchema.optional(),
});
export type NewProjectBody = z.infer<typeof newProjectSchema>;

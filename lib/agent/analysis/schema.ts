// What the analysis of a folder tells the new-project form. Browser code imports this file.
import { z } from "zod";

const count = z.number().int().min(0);

/** What the agent hands in. */
export const answerSchema = z.object({
  name: z.string().trim().min(1).max(80),
  object_name: z.string().nullable(),
  date: z.string().nullable().describe("Of the first light, YYYY-MM-DD"),
  equipment: z.object({
    camera: z.string().nullable(),
    telescope: z.string().nullable(),
    focal_length_mm: z.number().nullable(),
    filters: z.array(z.string()),
  }),
  file_summary: z.object({
    lights: count,
    darks: count,
    flats: count,
    bias: count,
    darkflats: count,
    total_exposure_seconds: z.number().min(0),
  }),
  template: z.string(),
  notes: z.array(z.string().max(300)).max(3).default([]),
});
export type Answer = z.infer<typeof answerSchema>;

export const folderAnalysisSchema = answerSchema.extend({
  name: z.string(),
  folder: z.string(),
  /** The workflows to choose from, each with the titles of its steps. */
  /** The one that the planner picked has a `reason`. */
  templates: z.array(
    z.object({ name: z.string(), title: z.string(), steps: z.array(z.string()), reason: z.string().optional() }),
  ),
  /** What is missing or mismatched. Unlike `notes`, these never come from a model. */
  warnings: z.array(z.string()),
  filled_by: z.discriminatedUnion("kind", [
    z.object({ kind: z.literal("model"), name: z.string() }),
    /** `reason` says why a model's answer was not used. */
    z.object({ kind: z.literal("headers"), reason: z.string().optional() }),
  ]),
});
export type FolderAnalysis = z.infer<typeof folderAnalysisSchema>;

export type AnalysisEvent =
  | { type: "progress"; message: string }
  /** The header values, while a model is still at work. */
  | { type: "partial"; analysis: FolderAnalysis }
  | { type: "result"; analysis: FolderAnalysis; cached: boolean }
  | { type: "error"; error: { code: string; message: string } };

// What a project knows once its picture has been solved. The workflow holds it, so it is as fresh as the last run.
import { z } from "zod";
import { readJsonFile } from "../json-file";
import { workflowPath } from "../workflow/store";
import { type Project, skySchema } from "./schema";

const stepsSchema = z.object({ steps: z.array(z.object({ metrics: z.unknown().optional() })) });

/** A name or a focal length that the headers or the user gave stays, and the measured one lies beside it in `sky`. */
export async function withLearnedSky(project: Project, dir: string): Promise<Project> {
  // A damaged workflow is reported where it is opened.
  const { steps } = await readJsonFile(workflowPath(dir), stepsSchema).catch(() => ({ steps: [] }));
  const sky = steps.map(({ metrics }) => skySchema.safeParse(metrics).data).find(Boolean);
  if (!sky) return project;
  const focal_length_mm = project.equipment.focal_length_mm ?? sky.focal_length_mm ?? null;
  const object_name = project.object_name ?? sky.object?.replace(/ \(.*/, "") ?? null;
  return { ...project, object_name, equipment: { ...project.equipment, focal_length_mm }, sky };
}

// The form as the headers alone fill it.
import type { Analysis, FrameInfo, FrameType } from "../../frames/frame";
import { isLucky } from "../../frames/grouping";
import { findModule } from "../../modules/registry";
import { planCalibration } from "../../projects/calibration-plan";
import { planImport } from "../../projects/create";
import { listTemplates } from "../../workflow/templates";
import { countOf } from "../wording";
import type { FolderAnalysis } from "./schema";

const MOST_SKIPPED_SHOWN = 3;

/** `lights` are those that a project would hold. */
export type HeaderFacts = { analysis: FolderAnalysis; lights: FrameInfo[] };

function calibrationWarnings(files: FrameInfo[]): string[] {
  const lacks = (type: FrameType): boolean => !files.some((file) => file.type === type);
  const warnings = planCalibration(files).flatMap((plan) => plan.warnings);
  // Lucky imaging is mostly done without either.
  if (files.every((file) => file.type !== "LIGHT" || isLucky(file))) return [...new Set(warnings)];
  if (lacks("DARK")) warnings.push("There are no darks, so amp glow and some hot pixels may remain.");
  if (lacks("FLAT")) warnings.push("There are no flats, so vignetting and dust shadows will remain.");
  return [...new Set(warnings)];
}

export function factsFromHeaders(found: Analysis, target?: string): HeaderFacts {
  const { project, workflow, files } = planImport(found, { target });
  const { name, object_name, date, equipment, file_summary, skipped } = project;
  const lights = files.filter(({ type }) => type === "LIGHT");
  const unshown = skipped.length - MOST_SKIPPED_SHOWN;
  const listing = listTemplates();
  const templates = listing.templates.map(({ name, title, steps }) => ({
    name,
    title,
    reason: name === workflow.template ? workflow.template_reason : undefined,
    steps: steps
      .filter(({ min_lights }) => lights.length >= min_lights)
      .filter(({ module }) => name !== workflow.template || workflow.steps.some((step) => step.module === module))
      .map(({ module }) => findModule(module)?.title ?? module),
  }));
  const warnings = [
    ...calibrationWarnings(files),
    ...(project.warnings ?? []),
    ...listing.broken.map(({ message }) => message),
    ...skipped.slice(0, MOST_SKIPPED_SHOWN).map(({ reason }) => reason),
    ...(unshown > 0 ? [`${countOf(unshown, "more file")} cannot be used.`] : []),
  ];
  const values = { name, object_name, date, equipment, file_summary, template: workflow.template ?? "", notes: [] };
  return { lights, analysis: { ...values, folder: found.folder, templates, warnings, filled_by: { kind: "headers" } } };
}

import { typedPath } from "../../projects/create";
import { explainNoLights } from "../../projects/describe";
import { type ImportSummary, summarizeImport } from "../../projects/import-summary";
import type { FrameStacks, FrameTypes } from "../../projects/schema";
import { sortImport } from "../../projects/sort-import";
import { onlyTarget, targetsIn } from "../../projects/target-split";
import { factsFromHeaders } from "./from-headers";
import type { FolderAnalysis } from "./schema";

/** What a project of this target alone would hold. */
export type TargetSummary = Pick<ImportSummary, "groups" | "calibration" | "disk"> & {
  name: string;
  analysis: FolderAnalysis;
};

/** It holds either the form as the headers fill it, or the `problem` that stops a project being made. */
export type FolderSummary = ImportSummary & { targets: TargetSummary[]; analysis?: FolderAnalysis; problem?: string };

export async function summarizeFolder(
  folderPath: string,
  frameTypes?: FrameTypes,
  frameStacks?: FrameStacks,
): Promise<FolderSummary> {
  const found = await sortImport(typedPath(folderPath), { frameTypes, frameStacks });
  const summary = await summarizeImport(found);
  if (summary.calibration.length === 0) return { ...summary, targets: [], problem: explainNoLights(found) };
  const { analysis } = factsFromHeaders(found);
  const targets = targetsIn(found.files).map(async ({ name }, _, all): Promise<TargetSummary> => {
    const { groups, calibration, disk } = all.length > 1 ? await summarizeImport(onlyTarget(found, name)) : summary;
    return {
      name,
      groups,
      calibration,
      disk,
      analysis: all.length > 1 ? factsFromHeaders(found, name).analysis : analysis,
    };
  });
  return { ...summary, targets: await Promise.all(targets), analysis };
}

import { analyzeFolder } from "../../frames/analyze";
import { typedPath } from "../../projects/create";
import { explainNoLights } from "../../projects/describe";
import { type ImportSummary, summarizeImport } from "../../projects/import-summary";
import { retypeFrames } from "../../projects/retype";
import type { FrameTypes } from "../../projects/schema";
import { factsFromHeaders } from "./from-headers";
import type { FolderAnalysis } from "./schema";

/** It holds either the form as the headers fill it, or the `problem` that stops a project being made. */
export type FolderSummary = ImportSummary & { analysis?: FolderAnalysis; problem?: string };

export async function summarizeFolder(folderPath: string, types?: FrameTypes): Promise<FolderSummary> {
  const found = retypeFrames(await analyzeFolder(typedPath(folderPath)), types);
  const summary = await summarizeImport(found);
  if (summary.calibration.length === 0) return { ...summary, problem: explainNoLights(found) };
  return { ...summary, analysis: factsFromHeaders(found).analysis };
}

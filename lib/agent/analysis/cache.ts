// The latest analysis of each folder, kept beside the projects. A damaged or unwritable entry is only a miss.
import { createHash } from "node:crypto";
import { mkdir, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { z } from "zod";
import { readJsonFile, writeJsonFile } from "../../json-file";
import { diskPath } from "../../paths";
import { storageFolder } from "../../settings";
import { listTemplates } from "../../workflow/templates";
import { type FolderAnalysis, folderAnalysisSchema } from "./schema";

/** Raised whenever the same files would be analysed differently. */
const ANALYSIS_VERSION = 2;

const entrySchema = z.object({ key: z.string(), analysis: folderAnalysisSchema });

function digest(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 32);
}

function entryPath(folder: string): string {
  return diskPath(storageFolder(), "analyses", `${digest(folder)}.json`);
}

/** Changes with any file's name, size or time, and with the model that would answer. */
export async function analysisKey(paths: string[], modelName: string | undefined): Promise<string> {
  const stats = await Promise.all(paths.map((path) => stat(path).catch(() => undefined)));
  const stamps = paths.map((path, index) => [path, stats[index]?.size, stats[index]?.mtimeMs]);
  return digest([ANALYSIS_VERSION, modelName, listTemplates(), stamps]);
}

export async function recallAnalysis(folder: string, key: string): Promise<FolderAnalysis | undefined> {
  const entry = await readJsonFile(entryPath(folder), entrySchema).catch(() => undefined);
  return entry?.key === key ? entry.analysis : undefined;
}

export async function keepAnalysis(analysis: FolderAnalysis, key: string): Promise<void> {
  const path = entryPath(analysis.folder);
  await mkdir(dirname(path), { recursive: true })
    .then(() => writeJsonFile(path, { key, analysis }, { durable: false }))
    .catch(() => {});
}

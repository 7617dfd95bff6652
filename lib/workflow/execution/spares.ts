// What a trial has computed is kept under each step's key, so that the run which follows a choice only moves it.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { z } from "zod";
import { diskPath } from "../../paths";
import { renameWhenFree } from "../../windows";
import { markUnflushed, mayBeTorn } from "../durability";
import type { Step } from "../schema";
import type { Staging } from "../staging";
import { PROCESSED, resolveInProject } from "../step-paths";
import { SCRATCH_OUTPUTS, scratchName } from "./destinations";
import { notesSchema } from "./notes";

/** A folder here lies as deep as a step's details do, so the relative paths in a frames.json hold in both. */
export const TRIALS = `${PROCESSED}/trials`;
const SPARE_PREFIX = "spare-";
const RECORD_FILE = "spare.json";

const spareSchema = z.object({ notes: notesSchema, time_ms: z.number() });
export type Spare = z.infer<typeof spareSchema>;

function folderOf(dir: string, key: string): string {
  return resolveInProject(dir, `${TRIALS}/${SPARE_PREFIX}${key}`, PROCESSED);
}

/** `folder` is the scratch folder that the step ran into. */
export function keepSpare(dir: string, key: string, folder: string, spare: Spare): void {
  markUnflushed(folder);
  writeFileSync(diskPath(folder, RECORD_FILE), JSON.stringify(spare));
  rmSync(folderOf(dir, key), { recursive: true, force: true });
  renameWhenFree(folder, folderOf(dir, key));
}

function readSpare(folder: string): Spare | undefined {
  try {
    return mayBeTorn(folder)
      ? undefined
      : spareSchema.parse(JSON.parse(readFileSync(diskPath(folder, RECORD_FILE), "utf8")));
  } catch {
    // A damaged one is only a miss.
    return undefined;
  }
}

/** Moves the spare result with this key, if there is one, to where the step would have written it. */
export function adoptSpare(dir: string, step: Step, key: string, staging: Staging): Spare | undefined {
  const folder = folderOf(dir, key);
  const spare = readSpare(folder);
  if (!spare || !step.outputs.every((output) => existsSync(diskPath(folder, scratchName(output))))) return undefined;
  rmSync(diskPath(folder, RECORD_FILE));
  for (const output of step.outputs)
    renameWhenFree(diskPath(folder, scratchName(output)), staging.outputs[output.name]);
  for (const name of readdirSync(folder).filter((each) => each !== SCRATCH_OUTPUTS)) {
    renameWhenFree(diskPath(folder, name), diskPath(staging.detailsFolder, name));
  }
  rmSync(folder, { recursive: true });
  return spare;
}

/** Removes the working folders whose names begin so. The chat's pictures lie beside them, and stay. */
export function dropTrialFolders(dir: string, prefix: string): void {
  const top = resolveInProject(dir, TRIALS, PROCESSED);
  for (const entry of existsSync(top) ? readdirSync(top, { withFileTypes: true }) : []) {
    if (entry.isDirectory() && entry.name.startsWith(prefix))
      rmSync(diskPath(top, entry.name), { recursive: true, force: true });
  }
}

/** They are as large as the project's own results, so they last only until the next run or comparison. */
export function dropSpares(dir: string): void {
  dropTrialFolders(dir, SPARE_PREFIX);
}

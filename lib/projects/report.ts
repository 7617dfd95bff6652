// What a project's report tells. It is made to be shared, so it holds no header card and no path of this machine.
import { readFile } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, dirname, sep } from "node:path";
import type { LeftOut } from "../decision";
import { type ModuleInfo, roleOf } from "../modules/info";
import { describeModule } from "../modules/module";
import { MODULES } from "../modules/registry";
import { type FrameRow, readFrameTable } from "../workflow/frame-table";
import type { Step, Workflow } from "../workflow/schema";
import { PROCESSED, resolveInProject } from "../workflow/step-paths";
import { loadWorkflow } from "../workflow/store";
import type { Project } from "./schema";
import { loadProject, projectDir } from "./store";

export type ProjectReport = {
  project: Pick<Project, "name" | "object_name" | "date" | "equipment" | "file_summary">;
  workflow: Workflow;
  frames: FrameRow[];
  skipped: LeftOut[];
  modules: ModuleInfo[];
  /** JPEG previews in base64, by the id of each step that is up to date, and of each export that has ever run. */
  pictures: Map<string, string>;
};

/** The folders of an absolute path, in the spelling of any system. */
const FOLDERS = /(?<=^|[\s"'(])(?:[A-Za-z]:|\\)?[\\/](?:[^\s\\/]+[\\/])+/g;

/** Known folders go first, since only they can be told from the words around them when they hold spaces. */
function withoutPaths<Value>(value: Value, folders: string[]): Value {
  const longestFirst = [...new Set(folders)].filter((folder) => dirname(folder) !== folder);
  longestFirst.sort((a, b) => b.length - a.length);
  const shorten = (text: string): string =>
    longestFirst
      .reduce((rest, folder) => rest.replaceAll(folder + sep, "").replaceAll(folder, basename(folder)), text)
      .replace(FOLDERS, "");
  return JSON.parse(JSON.stringify(value), (_key, each) => (typeof each === "string" ? shorten(each) : each));
}

async function readPicture(dir: string, step: Step): Promise<[string, string][]> {
  const { id, status, preview, disabled } = step;
  if (!preview || disabled || (status !== "completed" && roleOf(step, MODULES) !== "export")) return [];
  try {
    return [[id, await readFile(resolveInProject(dir, preview, PROCESSED), "base64")]];
  } catch {
    // The rest of the report is still true without it.
    return [];
  }
}

export async function gatherReport(id: string): Promise<ProjectReport> {
  const dir = projectDir(id);
  const [project, workflow] = await Promise.all([loadProject(id), loadWorkflow(dir)]);
  const { name, object_name, date, equipment, file_summary, skipped, source_folder = dir } = project;
  const frames = await readFrameTable(dir, workflow);
  const folders = [dir, source_folder, homedir(), ...skipped.map(({ path }) => dirname(path))];
  const told = { project: { name, object_name, date, equipment, file_summary }, workflow, frames, skipped };
  return {
    ...withoutPaths(told, folders),
    modules: MODULES.map(describeModule),
    pictures: new Map((await Promise.all(workflow.steps.map((step) => readPicture(dir, step)))).flat()),
  };
}

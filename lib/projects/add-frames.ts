// Adds another night's frames to a project.

import { existsSync } from "node:fs";
import { basename, posix } from "node:path";
import type { LeftOut } from "../decision";
import { NoxaraError } from "../errors";
import type { Analysis, FrameInfo } from "../frames/frame";
import { countFiles, groupBy } from "../frames/grouping";
import { foldName } from "../frames/header-fields";
import { groupLights, stackFilterOf, stackKeyOf, targetKeyOf, targetNameOf } from "../frames/light-groups";
import { withFileLock } from "../json-file";
import { roleOf } from "../modules/info";
import { MODULES } from "../modules/registry";
import { diskPath } from "../paths";
import { type Contents, growWorkflow } from "../workflow/grow";
import { editWorkflow, judgeAgain } from "../workflow/history";
import { type Branch, isFinishedStack, planWorkflow, RAW_FOLDERS } from "../workflow/planner";
import { ADDED_FOLDERS } from "../workflow/raw-frames";
import { loadWorkflow } from "../workflow/store";
import { downloadAt, removeDownload } from "./bucket-source";
import { localFolder, typedPath } from "./create";
import { describeContents, describeProject, explainNoLights } from "./describe";
import { contentsOf, type Holdings, openHoldings, recordHoldings, refuseDuringRun } from "./holdings";
import { type Delivery, importFrames } from "./import-frames";
import { type ImportSummary, summarizeImport } from "./import-summary";
import { pathInFolder } from "./retype";
import type { Project } from "./schema";
import { type Choices, sortImport } from "./sort-import";
import { projectDir, projectFile } from "./store";
import { removeUpload, uploadAt } from "./uploads";

export type AddedFrames = {
  /** A sentence on what was added. */
  message: string;
  added: Project["file_summary"];
  /** The number by which these frames can be removed again. */
  addition?: number;
  /** The project's folder of lights for each new stack. */
  new_branches: string[];
  skipped: LeftOut[];
  warnings: string[];
};

function isNew(before: Contents, folder: string): boolean {
  return !before.branches.some((branch) => branch.folder === folder);
}

function filterOf({ filter }: FrameInfo): string {
  return foldName(filter ?? "");
}

/** Each new light goes to the stack that it would have been in from the start, or to a new one. */
function placeLights(dir: string, branches: Branch[], fresh: FrameInfo[], skipped: LeftOut[]): Delivery[] {
  const open = branches.filter(({ lights }) => !isFinishedStack(lights));
  const homes = new Map(open.flatMap(({ folder, lights }) => lights.map((light) => [light, folder] as const)));
  const usable = fresh.filter(({ path, master }) => {
    if (!master || open.length === 0) return true;
    skipped.push({ path, reason: `${basename(path)} is a finished stack, so it was left out.` });
    return false;
  });
  const { groups, skipped: misfits } = groupLights([...homes.keys(), ...usable]);
  const freshPaths = new Set(usable.map(({ path }) => path));
  skipped.push(...misfits.filter(({ path }) => freshPaths.has(path)));
  const taken = new Set(branches.map(({ folder }) => posix.basename(folder).toLowerCase()));
  function newFolder(stem: string): string {
    let name = stem;
    const isTaken = (): boolean => taken.has(name.toLowerCase()) || existsSync(diskPath(dir, "processed", name));
    for (let copy = 2; isTaken(); copy++) name = `${stem}_${copy}`;
    taken.add(name.toLowerCase());
    return `${ADDED_FOLDERS.LIGHT}/${name}`;
  }
  return groups.flatMap(({ name, lights }) => {
    const frames = lights.filter((light) => !homes.has(light));
    return frames.length > 0 ? { folder: homes.get(lights[0]) ?? newFolder(name), frames } : [];
  });
}

/** Flats of a filter that was added later go with its lights, unless the shared folder has that filter's already. */
function placeCalibration(before: Contents, lights: Delivery[], fresh: FrameInfo[]): Delivery[] {
  const inUse = new Set(before.files.map(filterOf));
  const ownFlats = new Map([
    ...before.branches.flatMap(({ flats, lights: [light] }) => (flats ? [[filterOf(light), flats] as const] : [])),
    ...lights
      .filter((delivery) => isNew(before, delivery.folder) && !inUse.has(filterOf(delivery.frames[0])))
      .map(({ folder, frames }) => [filterOf(frames[0]), `${ADDED_FOLDERS.FLAT}/${posix.basename(folder)}`] as const),
  ]);
  const folderOf = (frame: FrameInfo): string =>
    (frame.type === "FLAT" && ownFlats.get(filterOf(frame))) || RAW_FOLDERS[frame.type];
  return groupBy(fresh, folderOf).map((frames) => ({ folder: folderOf(frames[0]), frames }));
}

function placeFrames(dir: string, before: Contents, files: FrameInfo[], skipped: LeftOut[]): Delivery[] {
  const lights = placeLights(dir, before.branches, files.filter(isLight), skipped);
  const calibration = files.filter((file) => !isLight(file));
  return [...lights, ...placeCalibration(before, lights, calibration)];
}

function isLight({ type }: FrameInfo): boolean {
  return type === "LIGHT";
}

function suggestCombining({ branches, files }: Contents, newFolders: string[]): string[] {
  const { steps, template } = planWorkflow(branches, files);
  const isColour = ({ folder, lights: [light] }: Branch): boolean =>
    newFolders.includes(folder) && light.bayer !== null;
  if (newFolders.length === 0 || branches.some(isColour) || !steps.some((step) => roleOf(step, MODULES) === "combine"))
    return [];
  return [`A new filter is finished alone. To make one colour picture of the filters, apply the ${template} template.`];
}

/** Why each new stack of stills is not part of an old one. */
function explainNewStacks(before: Contents, added: Branch[]): string[] {
  const held = before.files.filter(isLight);
  return added.flatMap(({ lights, lights: [light] }) => {
    const [count, target] = [countFiles(lights, "LIGHT"), targetNameOf(light)];
    if (light.video_frames || held.length === 0) return [];
    if (!held.some((each) => targetKeyOf(each) === targetKeyOf(light))) {
      return `${target} (${count}) is taken for another target, so it gets a stack and a picture of its own.`;
    }
    if (!held.some((each) => stackKeyOf(each) === stackKeyOf(light))) return [];
    const name = [target, stackFilterOf(light)].filter(Boolean).join(", ");
    return `The new lights of ${name} do not fit the earlier ones in size or kind, so they get a stack of their own.`;
  });
}

type AdditionPlan = { analysis: Analysis; deliveries: Delivery[]; misfits: LeftOut[]; added: Branch[] };

/** Where a folder's frames would go. Nothing is written. */
async function planAddition(
  { dir, known, contents }: Holdings,
  folder: string,
  choices: Choices,
): Promise<AdditionPlan> {
  const sorted = await sortImport(folder, choices, known);
  const misfits: LeftOut[] = [];
  const deliveries = placeFrames(dir, contents, sorted.files, misfits);
  const added = deliveries
    .filter(({ folder, frames }) => isLight(frames[0]) && isNew(contents, folder))
    .map(({ folder, frames }) => ({ folder, lights: frames }));
  const warnings = [...sorted.warnings, ...explainNewStacks(contents, added)];
  return { analysis: { ...sorted, warnings }, deliveries, misfits, added };
}

/** `problem` says why there is nothing to add. */
export type AdditionSummary = ImportSummary & { problem?: string };

/** What `addFrames` would do, with the calibration that the whole project would then have. */
export async function previewAddition(id: string, folderPath: string, choices: Choices = {}): Promise<AdditionSummary> {
  const holdings = await openHoldings(id);
  const { analysis, deliveries, misfits, added } = await planAddition(holdings, typedPath(folderPath), choices);
  const held = holdings.contents.files;
  const newSteps = added.length > 0 ? planWorkflow(added, [...held, ...analysis.files]).steps.length : 0;
  const summary = await summarizeImport(analysis, { held, misfits, newSteps });
  if (deliveries.length > 0) return summary;
  const isEmpty = summary.skipped.length === 0;
  return {
    ...summary,
    problem: isEmpty ? explainNoLights(analysis) : "There are no new frames to add in this folder.",
  };
}

/** Copies of frames that the project has are skipped. The steps that the new frames affect become outdated. */
export async function addFrames(id: string, folderPath: string, choices: Choices = {}): Promise<AddedFrames> {
  const dir = projectDir(id);
  const folder = await localFolder(folderPath);
  const [download, upload] = [await downloadAt(folder), uploadAt(folder)];
  return withFileLock(projectFile(dir), async () => {
    const holdings = await openHoldings(id);
    const { project, workflow, contents: before } = holdings;
    refuseDuringRun(workflow, "added");
    const { analysis, deliveries, misfits } = await planAddition(holdings, folder, choices);
    const skipped = [...analysis.skipped, ...(download?.skipped ?? []), ...misfits];
    if (analysis.files.length + skipped.length === 0) throw new NoxaraError("invalid", explainNoLights(analysis));
    const fresh = deliveries.flatMap(({ frames }) => frames);
    const added = describeProject(fresh).file_summary;
    if (fresh.length === 0) return { message: "No frames were added.", added, new_branches: [], skipped, warnings: [] };

    // Sorting takes a while, and a run may have begun meanwhile.
    refuseDuringRun(await loadWorkflow(dir), "added");
    const imported = await importFrames(dir, deliveries);
    const after = contentsOf(dir, [...before.files, ...imported], workflow.steps);
    const { additions = [] } = project;
    const addition = {
      id: Math.max(0, ...additions.map((each) => each.id)) + 1,
      added_at: new Date().toISOString(),
      source: basename(download?.url ?? folder),
      contents: describeContents(fresh),
      files: imported.map(({ path }) => pathInFolder(dir, path)),
    };
    const arrived = new Set(fresh.map(({ path }) => path));
    await recordHoldings(dir, after, {
      ...project,
      skipped: project.skipped.filter(({ path }) => !arrived.has(path)),
      warnings: [...new Set([...(project.warnings ?? []), ...analysis.warnings])],
      additions: [...additions, addition],
    });
    await editWorkflow(dir, "user", (workflow) => growWorkflow(workflow, before, after));
    await judgeAgain(dir);
    // What cannot be removed now is swept later.
    if (download) await removeDownload(download).catch(() => {});
    if (upload) await removeUpload(upload).catch(() => {});
    const newFolders = after.branches.map(({ folder }) => folder).filter((folder) => isNew(before, folder));
    const warnings = [...analysis.warnings, ...suggestCombining(after, newFolders)];
    const message = `Added ${addition.contents}.`;
    return { message, added, addition: addition.id, new_branches: newFolders, skipped, warnings };
  });
}

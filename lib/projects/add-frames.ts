// Adds another night's frames to a project.

import { existsSync } from "node:fs";
import { basename, posix } from "node:path";
import type { LeftOut } from "../decision";
import { NoxaraError } from "../errors";
import { analyzeFolder } from "../frames/analyze";
import type { Analysis, FrameInfo } from "../frames/frame";
import { groupBy } from "../frames/grouping";
import { foldName } from "../frames/header-fields";
import { groupLights } from "../frames/light-groups";
import { withFileLock, writeJsonFile } from "../json-file";
import { roleOf } from "../modules/info";
import { MODULES } from "../modules/registry";
import { diskPath } from "../paths";
import { absentInputs } from "../workflow/frameless";
import { type Contents, calibrationFolders, growWorkflow } from "../workflow/grow";
import { editWorkflow, judgeAgain } from "../workflow/history";
import { type Branch, isFinishedStack, planWorkflow, RAW_FOLDERS } from "../workflow/planner";
import { ADDED_FOLDERS, branchesOf, rawFrames } from "../workflow/raw-frames";
import { loadWorkflow } from "../workflow/store";
import { downloadAt, removeDownload } from "./bucket-source";
import { localFolder } from "./create";
import { describeContents, describeProject, explainNoLights } from "./describe";
import { type Delivery, importFrames } from "./import-frames";
import type { Project } from "./schema";
import { loadProject, projectDir, projectFile } from "./store";

export type AddedFrames = {
  /** A sentence on what was added. */
  message: string;
  added: Project["file_summary"];
  /** The project's folder of lights for each new stack. */
  new_branches: string[];
  skipped: LeftOut[];
  warnings: string[];
};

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
  const isNew = ({ folder }: Delivery): boolean => !before.branches.some((branch) => branch.folder === folder);
  const inUse = new Set(before.files.map(filterOf));
  const ownFlats = new Map([
    ...before.branches.flatMap(({ flats, lights: [light] }) => (flats ? [[filterOf(light), flats] as const] : [])),
    ...lights
      .filter((delivery) => isNew(delivery) && !inUse.has(filterOf(delivery.frames[0])))
      .map(({ folder, frames }) => [filterOf(frames[0]), `${ADDED_FOLDERS.FLAT}/${posix.basename(folder)}`] as const),
  ]);
  const folderOf = (frame: FrameInfo): string =>
    (frame.type === "FLAT" && ownFlats.get(filterOf(frame))) || RAW_FOLDERS[frame.type];
  return groupBy(fresh, folderOf).map((frames) => ({ folder: folderOf(frames[0]), frames }));
}

function placeFrames(dir: string, before: Contents, { files, skipped }: Analysis): Delivery[] {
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

/** Copies of frames that the project has are skipped. The steps that the new frames affect become outdated. */
export async function addFrames(id: string, folderPath: string): Promise<AddedFrames> {
  const dir = projectDir(id);
  const folder = await localFolder(folderPath);
  const download = await downloadAt(folder);
  return withFileLock(projectFile(dir), async () => {
    const [project, { status, steps }, known] = await Promise.all([loadProject(id), loadWorkflow(dir), rawFrames(dir)]);
    if (status === "running") {
      throw new NoxaraError("conflict", "Frames cannot be added during a run. Wait for it to end, or cancel it.");
    }
    if (absentInputs(steps, dir).length > 0) {
      const cause = "This project was shared without its raw frames, so new ones cannot be stacked with them.";
      throw new NoxaraError("conflict", `${cause} Copy the original's raw folder into it first.`);
    }
    const contentsOf = (files: FrameInfo[]): Contents => ({
      files,
      folders: calibrationFolders(dir),
      branches: branchesOf(dir, files.filter(isLight), steps),
    });
    const before = contentsOf(known.map(({ info }) => info));
    const analysis = await analyzeFolder(folder, known);
    const skipped = [...analysis.skipped, ...(download?.skipped ?? [])];
    if (analysis.files.length + skipped.length === 0) throw new NoxaraError("invalid", explainNoLights(analysis));
    const deliveries = placeFrames(dir, before, analysis);
    const fresh = deliveries.flatMap(({ frames }) => frames);
    const added = describeProject(fresh).file_summary;
    if (fresh.length === 0) return { message: "No frames were added.", added, new_branches: [], skipped, warnings: [] };

    const after = contentsOf([...before.files, ...(await importFrames(dir, deliveries))]);
    if (download) await removeDownload(download).catch(() => {});
    await editWorkflow(dir, "user", (workflow) => growWorkflow(workflow, before, after));
    await judgeAgain(dir);
    const { equipment, file_summary } = describeProject(after.files);
    await writeJsonFile(
      projectFile(dir),
      {
        ...project,
        equipment: { ...project.equipment, filters: equipment.filters },
        file_summary: { ...project.file_summary, ...file_summary },
        warnings: [...new Set([...(project.warnings ?? []), ...analysis.warnings])],
      },
      { keepCopy: true },
    );
    const isNew = (folder: string): boolean => !before.branches.some((branch) => branch.folder === folder);
    const newFolders = after.branches.map(({ folder }) => folder).filter(isNew);
    const warnings = [...analysis.warnings, ...suggestCombining(after, newFolders)];
    return { message: `Added ${describeContents(fresh)}.`, added, new_branches: newFolders, skipped, warnings };
  });
}

import { existsSync } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import { basename } from "node:path";
import { isS3Url } from "../compute/cluster/settings";
import { NoxaraError } from "../errors";
import { fileError } from "../file-error";
import type { Analysis, FrameInfo } from "../frames/frame";
import { groupLights } from "../frames/light-groups";
import { writeJsonFile } from "../json-file";
import { diskPath, homePath } from "../paths";
import { RAW_FOLDERS } from "../workflow/planner";
import { planAsAsked } from "../workflow/replan";
import type { Workflow } from "../workflow/schema";
import { isWithin } from "../workflow/step-paths";
import { workflowPath } from "../workflow/store";
import { downloadAt, fetchFromBucket, removeDownload } from "./bucket-source";
import { describeProject, explainNoLights, idStem, placeSkipped } from "./describe";
import { type Delivery, importFrames } from "./import-frames";
import { type Corrections, PROJECT_FORMAT_VERSION, type Project } from "./schema";
import { type Choices, sortImport } from "./sort-import";
import { checkedProjectName, projectFile, projectsFolder, scratchPath, sweepScratchFolders } from "./store";
import { onlyTarget, targetsIn } from "./target-split";
import { removeUpload, uploadAt } from "./uploads";

const MOST_TARGETS_NAMED = 3;

export type NewProject = Choices & {
  folderPath: string;
  name?: string;
  template?: string;
  corrections?: Corrections;
  /** Only this one of the folder's targets. */
  target?: string;
  /** An upload or a download stays, for the project of another target. */
  keepSource?: boolean;
};

type ImportOptions = Pick<NewProject, "name" | "template" | "corrections" | "target"> & { source?: string };
type ImportPlan = { project: Project; workflow: Workflow; files: FrameInfo[]; deliveries: Delivery[] };

/** Takes a path as people paste it: in quotes, or starting with ~. */
export function typedPath(text: string): string {
  if (!text.trim()) throw new NoxaraError("invalid", "folder_path: expected the path of a folder, but got nothing.");
  if (existsSync(diskPath(text))) return diskPath(text);
  const bare = text.trim().replace(/^(["'])(.*)\1$/, "$2");
  return homePath(bare);
}

/** The folder that was typed or, for a bucket, the one that its frames have been fetched into. */
export async function localFolder(text: string): Promise<string> {
  return isS3Url(text) ? fetchFromBucket(text) : typedPath(text);
}

/** Gives the finished folder the first free id. A rename never replaces a folder with files in it, so two cannot tie. */
export async function publish(scratch: string, project: Project, workflow: Workflow): Promise<Project> {
  for (let copy = 1; ; copy++) {
    const id = copy === 1 ? project.id : `${project.id}_${copy}`;
    const dir = diskPath(projectsFolder(), id);
    if (existsSync(dir)) continue;
    await Promise.all([
      writeJsonFile(projectFile(scratch), { ...project, id }, { keepCopy: true }),
      writeJsonFile(workflowPath(scratch), { ...workflow, project_id: id }, { keepCopy: true }),
    ]);
    try {
      await rename(scratch, dir);
      return { ...project, id };
    } catch (error) {
      if (!existsSync(dir)) throw error;
    }
  }
}

function corrected<Fields extends object>(fields: Fields, changes: Partial<Fields> = {}): Fields {
  return { ...fields, ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)) };
}

function listTargets(names: string[]): string {
  const more = names.length - MOST_TARGETS_NAMED;
  return new Intl.ListFormat("en-GB").format(
    more > 1 ? [...names.slice(0, MOST_TARGETS_NAMED), `${more} more`] : names,
  );
}

/** The project that a folder would become. Nothing is written. */
export function planImport(whole: Analysis, options: ImportOptions): ImportPlan {
  const analysis = options.target === undefined ? whole : onlyTarget(whole, options.target);
  const { groups, skipped: misfits } = groupLights(analysis.files);
  if (groups.length === 0) throw new NoxaraError("invalid", explainNoLights(analysis));
  const branches = groups.map(({ name, lights }) => ({
    folder: groups.length > 1 ? `${RAW_FOLDERS.LIGHT}/${name}` : RAW_FOLDERS.LIGHT,
    lights,
  }));
  const calibration = analysis.files.filter(({ type }) => type !== "LIGHT");
  const files = [...branches.flatMap(({ lights }) => lights), ...calibration];
  const workflow = planAsAsked(branches, files, options.template);
  const { equipment, ...facts } = options.corrections ?? {};
  // The project's picture is that of its first step, and so is its object.
  const first =
    branches.find(({ folder }) => isWithin(workflow.steps[0]?.inputs[0]?.path ?? "", folder)) ?? branches[0];
  const targets = targetsIn(files);
  const main = targets.find(({ lights }) => lights.includes(first.lights[0])) ?? targets[0];
  const found = { ...describeProject(files), object_name: describeProject(main.lights).object_name };
  const description = { ...corrected(found, facts), equipment: corrected(found.equipment, equipment) };
  const all = targets.length > 1 && listTargets([...new Set([main, ...targets])].map((target) => target.name));
  const unnamed = options.target === undefined ? basename(analysis.folder) : main.name;
  const name = options.name ?? (all || description.object_name || unnamed || "Untitled");
  const project: Project = {
    format_version: PROJECT_FORMAT_VERSION,
    id: idStem(name, description.date),
    name,
    ...description,
    created_at: new Date().toISOString(),
    source_folder: options.source,
    skipped: [
      ...analysis.skipped.map((file) => placeSkipped(file, branches, files)),
      ...misfits.map((file) => ({ lights_folder: branches[0].folder, ...placeSkipped(file, branches, files) })),
    ],
    warnings: [
      ...analysis.warnings,
      ...(all ? [`The folder holds ${targets.length} targets, ${all}. Each gets its own picture.`] : []),
    ],
  };
  const deliveries = [
    ...branches.map(({ folder, lights }) => ({ folder, frames: lights })),
    ...[...new Set(calibration.map(({ type }) => type))].map((type) => ({
      folder: RAW_FOLDERS[type],
      frames: calibration.filter((file) => file.type === type),
    })),
  ];
  return { project, workflow, files, deliveries };
}

function createFrom(analysis: Analysis, options: ImportOptions): Promise<Project> {
  const { project, workflow, deliveries } = planImport(analysis, options);
  return inScratchFolder("new", async (scratch) => {
    await importFrames(scratch, deliveries);
    return publish(scratch, project, workflow);
  });
}

/** `work` gets a hidden folder among the projects, which is removed afterwards unless it was published. */
export async function inScratchFolder<Result>(
  purpose: string,
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  const scratch = scratchPath(purpose);
  await mkdir(scratch, { recursive: true }).catch((error) => Promise.reject(fileError(error, projectsFolder())));
  try {
    // Tidying up must never stop an import.
    await sweepScratchFolders().catch(() => {});
    return await work(scratch);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** Imports a folder's frames and plans a workflow for them. A failure leaves nothing behind. */
export async function createProject({ folderPath, name, keepSource, ...options }: NewProject): Promise<Project> {
  const chosenName = name?.trim() ? checkedProjectName(name) : undefined;
  const analysis = await sortImport(await localFolder(folderPath), options);
  const download = await downloadAt(analysis.folder);
  analysis.skipped.push(...(download?.skipped ?? []));
  const upload = uploadAt(analysis.folder);
  const project = await createFrom(analysis, {
    ...options,
    name: chosenName,
    source: upload ? undefined : (download?.url ?? analysis.folder),
  });
  if (keepSource) return project;
  // What cannot be removed now is swept later.
  if (upload) await removeUpload(upload).catch(() => {});
  if (download) await removeDownload(download).catch(() => {});
  return project;
}

/** A project made from a simulated night, for someone with no frames of their own. */
export async function createSampleProject(): Promise<Project> {
  const { simulateSample } = await import("../frames/simulator/sample");
  return inScratchFolder("sample", async (scratch) => {
    const folder = diskPath(scratch, "night");
    await mkdir(folder);
    await simulateSample(folder);
    return createFrom(await sortImport(folder), { name: "Sample night" });
  });
}

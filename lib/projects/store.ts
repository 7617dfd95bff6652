import { randomBytes } from "node:crypto";
import { existsSync, lstatSync } from "node:fs";
import { readdir, rename, rm } from "node:fs/promises";
import { isNoxaraError, messageOf, NoxaraError } from "../errors";
import { readJsonFile, withFileLock, writeJsonFile } from "../json-file";
import { diskPath } from "../paths";
import { storageFolder } from "../settings";
import { processExists } from "../workflow/run-state";
import { cancelRun } from "../workflow/runs";
import { workflowPath } from "../workflow/store";
import { withLearnedSky } from "./learned-sky";
import { PROJECT_FORMAT_VERSION, type Project, projectSchema } from "./schema";

const LONGEST_NAME = 200;

export function projectsFolder(): string {
  return diskPath(storageFolder(), "projects");
}

/** A hidden name among the projects, for a folder that is being made or removed. */
export function scratchPath(purpose: string): string {
  return diskPath(projectsFolder(), `.${purpose}-${process.pid}-${randomBytes(4).toString("hex")}`);
}

/** Removes the scratch folders of processes that were killed, which may hold gigabytes of copied frames. */
export async function sweepScratchFolders(): Promise<void> {
  for (const name of await readdir(projectsFolder())) {
    const pid = /^\.[a-z]+-(\d+)-[0-9a-f]{8}$/.exec(name)?.[1];
    if (pid && !processExists(Number(pid)))
      await rm(diskPath(projectsFolder(), name), { recursive: true, force: true });
  }
}

function isFolderName(id: string): boolean {
  return /^[^./\\:\p{Cc}][^/\\:\p{Cc}]{0,199}$/u.test(id);
}

/** The absolute folder of a project that exists. A link is no project, since it could lead anywhere. */
export function projectDir(id: string): string {
  const dir = diskPath(projectsFolder(), id);
  if (isFolderName(id) && lstatSync(dir, { throwIfNoEntry: false })?.isDirectory()) return dir;
  throw new NoxaraError("not_found", `There is no project ${JSON.stringify(id)} in ${projectsFolder()}.`);
}

export function projectFile(dir: string): string {
  return diskPath(dir, "project.json");
}

/** The folder's name is the id, so a folder that was copied or renamed by hand is a project of its own. */
export async function loadProject(id: string): Promise<Project> {
  const dir = projectDir(id);
  const schema = projectSchema.partial({ id: true, name: true });
  const stored = await readJsonFile(projectFile(dir), schema, { newestFormat: PROJECT_FORMAT_VERSION }).catch(
    (error) => {
      if (isNoxaraError(error) && error.code === "not_found" && existsSync(workflowPath(dir))) return schema.parse({});
      throw error;
    },
  );
  return withLearnedSky({ ...stored, id, name: stored.name ?? id }, dir);
}

/** Newest first. A damaged project is listed with an `error`, so that it can be seen and mended. */
export async function listProjects(): Promise<Project[]> {
  if (!existsSync(projectsFolder())) return [];
  const entries = await readdir(projectsFolder(), { withFileTypes: true });
  const ids = entries
    .filter((entry) => entry.isDirectory() && isFolderName(entry.name))
    .map(({ name }) => name)
    .filter((id) => [projectFile, workflowPath].some((file) => existsSync(file(diskPath(projectsFolder(), id)))));
  const projects = await Promise.all(
    ids.map((id) => loadProject(id).catch((error) => projectSchema.parse({ id, name: id, error: messageOf(error) }))),
  );
  return projects.sort((a, b) => (b.created_at ?? "").localeCompare(a.created_at ?? "") || a.id.localeCompare(b.id));
}

export function checkedProjectName(name: string): string {
  const trimmed = name.trim();
  if (trimmed && trimmed.length <= LONGEST_NAME) return trimmed;
  throw new NoxaraError("invalid", `name: expected 1 to ${LONGEST_NAME} characters, but got ${trimmed.length}.`);
}

/** The id stays, so addresses keep working. */
export async function renameProject(id: string, name: string): Promise<Project> {
  const path = projectFile(projectDir(id));
  return withFileLock(path, async () => {
    const project = { ...(await loadProject(id)), name: checkedProjectName(name) };
    await writeJsonFile(path, project, { keepCopy: true });
    return project;
  });
}

/** Stops its run first. Links inside the project are removed, never followed. */
export async function deleteProject(id: string): Promise<void> {
  const dir = projectDir(id);
  // A project whose workflow cannot be read must still be deletable.
  await cancelRun(dir).catch(() => {});
  const doomed = scratchPath("deleted");
  await rename(dir, doomed);
  await rm(doomed, { recursive: true, force: true, maxRetries: 3 });
}

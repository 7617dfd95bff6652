// What goes into a project's archive.
import { posix } from "node:path";
import { NoxaraError } from "../errors";
import { ABSENT_LIST, type AbsentFrame, absentFrames } from "../workflow/absent-frames";
import type { Workflow } from "../workflow/schema";
import { isWithin, PROCESSED } from "../workflow/step-paths";
import { loadWorkflow } from "../workflow/store";
import { checkEntryCount, checkSize } from "./archive-limits";
import { namingFault } from "./archive-names";
import { isTransient, listEntries, type ProjectEntry } from "./project-files";
import { projectDir } from "./store";

/** Only these travel, with whatever else the steps read, so a stray settings file or key stays at home. */
const PARTS = [
  "project.json",
  "workflow.json",
  "history.json",
  "review.json",
  "imported.json",
  "chat",
  "raw",
  PROCESSED,
];
/** A trial's working folder. The pictures beside it are the chat's. */
const TRIAL_WORK = /^processed\/trials\/[^/]+\//;

export type ArchivePlan = {
  id: string;
  dir: string;
  files: ProjectEntry[];
  /** The raw frames that the archive lists in place of holding them. */
  absent: AbsentFrame[];
  /** Links, and files that are no part of a project. */
  leftOut: string[];
};

export function isRawFrame({ path, stats }: ProjectEntry): boolean {
  return stats.isFile() && path.startsWith("raw/") && !isTransient(path) && !/^raw\/(sorting|absent)\.json$/.test(path);
}

/** Sorts the files among `entries`, leaving transient ones out of both lists. */
export function chooseFiles(entries: ProjectEntry[], workflow?: Workflow): Pick<ArchivePlan, "files" | "leftOut"> {
  const inputs = workflow?.steps.flatMap((step) => step.inputs.map(({ path }) => path)) ?? [];
  const parts = [...new Set([...PARTS, ...inputs])];
  const travels = ({ path, stats }: ProjectEntry): boolean =>
    stats.isFile() && parts.some((part) => isWithin(path, part));
  const lasting = entries.filter(
    ({ path, stats }) => !stats.isDirectory() && !isTransient(path) && !TRIAL_WORK.test(path) && path !== ABSENT_LIST,
  );
  return {
    files: lasting.filter(travels),
    leftOut: lasting.filter((entry) => !travels(entry) && entry.path !== "report.html").map(({ path }) => path),
  };
}

/** Folder by folder, which is the order that step keys hash. */
function inKeyOrder([a]: AbsentFrame, [b]: AbsentFrame): number {
  return a.replaceAll("/", "\0") < b.replaceAll("/", "\0") ? -1 : 1;
}

function listAbsent(dir: string, frames: ProjectEntry[], withRaw: boolean): AbsentFrame[] {
  const filled = new Set(frames.map(({ path }) => posix.dirname(path)));
  const already = absentFrames(dir, "raw")
    .map(([name, bytes, modifiedMs]): AbsentFrame => [`raw${name}`, bytes, modifiedMs])
    .filter(([path]) => !filled.has(posix.dirname(path)));
  const now = frames.map(({ path, stats }): AbsentFrame => [path, stats.size, Math.round(stats.mtimeMs)]);
  return [...already, ...(withRaw ? [] : now)].sort(inKeyOrder);
}

/** Raises what can be known before the first byte is sent, including what an import would refuse. */
export async function planArchive(id: string, { raw }: { raw: boolean }): Promise<ArchivePlan> {
  const dir = projectDir(id);
  const workflow = await loadWorkflow(dir);
  if (workflow.status === "running") {
    throw new NoxaraError("conflict", "A project cannot be exported during a run. Wait for it to end, or cancel it.");
  }
  const { files: all, leftOut } = chooseFiles(await listEntries(dir), workflow);
  const files = raw ? all : all.filter((file) => !isRawFrame(file));
  const fault = namingFault(files.map(({ path }) => ({ path, isFolder: false })));
  if (fault) throw new NoxaraError("invalid", `${id} cannot be exported: ${fault}. Rename it.`);
  checkEntryCount(files.length + 1, id);
  checkSize(
    files.reduce((sum, { stats }) => sum + stats.size, 0),
    id,
  );
  return { id, dir, files, absent: listAbsent(dir, all.filter(isRawFrame), raw), leftOut };
}

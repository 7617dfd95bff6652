import { messageOf } from "../errors";
import type { Workflow } from "../workflow/schema";
import { PROCESSED } from "../workflow/step-paths";
import { loadWorkflow } from "../workflow/store";
import { chooseFiles, isRawFrame } from "./archive-plan";
import { type Clearing, clearProject, planClearing } from "./disk-clearing";
import { listEntries, type ProjectEntry } from "./project-files";
import { projectDir } from "./store";

/** A file with several names in the project counts once. */
export type DiskUse = {
  total_bytes: number;
  raw_bytes: number;
  /** The part of `raw_bytes` that is hard-linked to files elsewhere, and so takes no room of its own. */
  raw_linked_bytes: number;
  results_bytes: number;
  other_bytes: number;
  /** What clearing would free. */
  clearable_bytes: number;
  /** Why clearing would keep the results. */
  kept_reason: string | null;
  /** What an export would leave out: links, and files that are no part of a project. */
  not_exported: string[];
};

/** One list for each file on the disk, of its names among `entries`. */
function byContent(entries: ProjectEntry[]): ProjectEntry[][] {
  const names = new Map<string, ProjectEntry[]>();
  for (const entry of entries.filter(({ stats }) => stats.isFile())) {
    const key = entry.stats.nlink > 1 ? `${entry.stats.dev} ${entry.stats.ino}` : `/${entry.path}`;
    names.set(key, [...(names.get(key) ?? []), entry]);
  }
  return [...names.values()];
}

function bytesOf(files: ProjectEntry[][]): number {
  return files.reduce((sum, [{ stats }]) => sum + stats.size, 0);
}

function hasOtherNames(names: ProjectEntry[]): boolean {
  return names[0].stats.nlink > names.length;
}

/** A file stays on the disk until its last name goes. */
function bytesFreedBy(entries: ProjectEntry[]): number {
  return bytesOf(byContent(entries).filter((names) => !hasOtherNames(names)));
}

/** A project whose workflow cannot be read is measured too. */
export async function measureDiskUse(id: string): Promise<DiskUse> {
  const dir = projectDir(id);
  const entries = await listEntries(dir);
  let workflow: Workflow | undefined;
  let clearing: Clearing;
  try {
    workflow = await loadWorkflow(dir);
    clearing = await planClearing(id, workflow, entries);
  } catch (error) {
    clearing = { doomed: [], keptReason: messageOf(error) };
  }
  const files = byContent(entries);
  const raw = files.filter((names) => names.some(isRawFrame));
  const results = files.filter((names) => !names.some(isRawFrame) && names[0].path.startsWith(`${PROCESSED}/`));
  return {
    total_bytes: bytesOf(files),
    raw_bytes: bytesOf(raw),
    raw_linked_bytes: bytesOf(raw.filter(hasOtherNames)),
    results_bytes: bytesOf(results),
    other_bytes: bytesOf(files) - bytesOf(raw) - bytesOf(results),
    clearable_bytes: bytesFreedBy(clearing.doomed),
    kept_reason: clearing.keptReason,
    not_exported: chooseFiles(entries, workflow).leftOut,
  };
}

/** Clears what can be recomputed, and measures what is left. */
export async function freeDisk(id: string): Promise<DiskUse & { freed_bytes: number }> {
  const { doomed } = await clearProject(id);
  return { ...(await measureDiskUse(id)), freed_bytes: bytesFreedBy(doomed) };
}

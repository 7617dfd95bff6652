// Which of a project's files can be made again, and removing them.
import { rm, rmdir } from "node:fs/promises";
import { NoxaraError } from "../errors";
import { findFrameFaults, readFingerprints } from "../frames/fingerprints";
import { MODULES } from "../modules/registry";
import { diskPath } from "../paths";
import { absentInputs } from "../workflow/frameless";
import { bindPorts, moduleOf, producerOf } from "../workflow/graph";
import { computeKeys, listInputFiles } from "../workflow/keys";
import { judgeStep, withoutRecord } from "../workflow/records";
import type { Step, Workflow } from "../workflow/schema";
import { DETAILS, inputPathFault, isWithin, overlap, PROCESSED, resolveInProject } from "../workflow/step-paths";
import { updateWorkflow } from "../workflow/store";
import { isRawFrame } from "./archive-plan";
import { listEntries, type ProjectEntry } from "./project-files";
import { loadProject, projectDir } from "./store";

/** What is of no use to a result, and so can go even when the results must stay. */
const CACHES = /^processed\/trials\/|\/\.tmp-|\/reuse\.cache$/;

/** With a `keptReason`, only caches and trials are doomed. */
export type Clearing = { doomed: ProjectEntry[]; keptReason: string | null };

/** The inputs that no step makes. */
function sourcesOf(steps: Step[], step: Step): { path: string; isNeeded: boolean }[] {
  const bindings = bindPorts(moduleOf(step, MODULES)?.inputs ?? [], step.inputs);
  return step.inputs
    .filter(({ path }) => !producerOf(steps, path))
    .map((input) => ({
      path: input.path,
      isNeeded: !bindings.find(({ connection }) => connection === input)?.port.optional,
    }));
}

async function whyIrreplaceable(id: string, { steps }: Workflow, entries: ProjectEntry[]): Promise<string | null> {
  const dir = projectDir(id);
  const readers = steps.filter((step) => !step.disabled && sourcesOf(steps, step).length > 0);
  const empty = readers
    .flatMap((step) => sourcesOf(steps, step))
    .filter(({ path, isNeeded }) => isNeeded && listInputFiles(resolveInProject(dir, path)).length === 0)
    .map(({ path }) => path);
  const [missing] = [...empty, ...absentInputs(steps, dir)];
  if (missing) return `The results are kept, because they cannot be made again without the frames in ${missing}.`;
  // Frames that were removed before the latest run had no part in the results.
  const { lights, darks, flats, bias, darkflats } = (await loadProject(id)).file_summary;
  const shortfall = lights + darks + flats + bias + darkflats - entries.filter(isRawFrame).length;
  const known = Object.entries((await readFingerprints(dir)).frames).filter(([path]) => !inputPathFault(path));
  const lost = Math.max(shortfall, findFrameFaults(dir, Object.fromEntries(known)).length);
  if (lost <= 0) return null;
  const keys = computeKeys(steps, dir, MODULES);
  if (readers.every((step) => step.key === undefined || step.key === keys.get(step.id))) return null;
  const frames = lost > 1 ? `${lost} raw frames have` : "a raw frame has";
  return `The results are kept, because ${frames} gone or changed since they were made.`;
}

export async function planClearing(id: string, workflow: Workflow, entries: ProjectEntry[]): Promise<Clearing> {
  const keptReason = await whyIrreplaceable(id, workflow, entries);
  const given = workflow.steps.flatMap((step) => sourcesOf(workflow.steps, step));
  const doomed = entries
    .filter(({ path, stats }) => path.startsWith(`${PROCESSED}/`) && !stats.isSymbolicLink())
    .filter(({ path }) => (!keptReason || CACHES.test(path)) && !given.some((input) => overlap(path, input.path)));
  return { doomed, keptReason };
}

async function remove(dir: string, doomed: ProjectEntry[]): Promise<void> {
  // The steps' keys go first, so that outputs which a kill left half cleared are never taken for whole.
  const isDetail = ({ path }: ProjectEntry): number => Number(isWithin(path, DETAILS));
  for (const { path, stats } of doomed.toReversed().sort((a, b) => isDetail(b) - isDetail(a))) {
    // A folder that still holds a link stays.
    if (stats.isDirectory()) await rmdir(diskPath(dir, path)).catch(() => {});
    else await rm(diskPath(dir, path), { force: true });
  }
}

/** Removes what can be recomputed, under the workflow's lock, so that no run starts meanwhile. */
export async function clearProject(id: string): Promise<Clearing> {
  const dir = projectDir(id);
  let clearing: Clearing = { doomed: [], keptReason: null };
  await updateWorkflow(dir, async (workflow) => {
    if (workflow.status === "running") {
      throw new NoxaraError("conflict", "Results cannot be cleared during a run. Wait for it to end, or cancel it.");
    }
    clearing = await planClearing(id, workflow, await listEntries(dir));
    await remove(dir, clearing.doomed);
    if (clearing.keptReason) return workflow;
    const steps = workflow.steps.map((step) => judgeStep(withoutRecord(step), undefined));
    return { ...workflow, steps, status: workflow.status === "draft" ? "draft" : "ready", error: undefined };
  });
  return clearing;
}

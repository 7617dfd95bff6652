// Runs steps into scratch folders, so that the workflow and its results stay as they are.
import type { Executor } from "../../compute/task";
import { NoxaraError } from "../../errors";
import { MODULES } from "../../modules/registry";
import { scratchName, toScratch } from "../execution/destinations";
import { executeStep } from "../execution/execute";
import { keepSpare, type Spare } from "../execution/spares";
import { ancestorsOf, moduleOf, requireStep } from "../graph";
import { computeKeys } from "../keys";
import { redirect } from "../outputs";
import { inputsOf, placementsAfter } from "../run-step";
import type { Step } from "../schema";
import { hasOutputs } from "../staging";
import { PROCESSED, resolveInProject } from "../step-paths";
import type { TrialRequest } from "./schema";

type Engine = { executor: Executor; signal: AbortSignal; onProgress?(fraction: number, message: string): void };

export type Aside = {
  /** What the end step made. */
  file: string;
  /** With the decisions of those that had to run. */
  steps: Step[];
  /** The same steps, wired to where their results now lie, and with their placements. */
  wired: Step[];
  /** Keeps the results for a run to adopt. `file` has gone afterwards. */
  keep(): void;
};

/** Each step that runs has a folder whose path begins with the request's `scratch`. */
export async function runAside(request: TrialRequest, engine: Engine): Promise<Aside> {
  const { dir, steps, endId, scratch } = request;
  const keys = computeKeys(steps, dir, MODULES);
  const end = requireStep(steps, endId);
  const isCurrent = (step: Step): boolean => hasOutputs(dir, step, keys.get(step.id) ?? "");
  const due = [...ancestorsOf(steps, end), end].filter((step) => !step.disabled && !isCurrent(step));
  const folderOf = ({ id }: Step): string => resolveInProject(dir, `${scratch}-${id}`, PROCESSED);
  const made = new Map<Step, Spare>();
  let aside = steps;
  for (const [done, step] of due.entries()) {
    const module = moduleOf(step, MODULES);
    if (!module) throw new NoxaraError("invalid", `${step.name} uses "${step.module}", which is no module. Remove it.`);
    const job = { dir, steps: aside, modules: MODULES, step: requireStep(aside, step.id), module };
    const onProgress = (fraction: number): void => engine.onProgress?.((done + fraction) / due.length, step.name);
    const startedAt = performance.now();
    const work = { ...engine, dir, aside: due.map(folderOf), module, parameters: step.parameters, onProgress };
    const { notes } = await executeStep(work, toScratch(inputsOf(job), step.outputs, folderOf(step)));
    made.set(step, { notes, time_ms: performance.now() - startedAt });
    const moved = step.outputs.map((output) => ({ ...output, path: `${scratch}-${step.id}/${scratchName(output)}` }));
    aside = aside.map((other) =>
      other.id === step.id
        ? { ...other, outputs: moved, placements: placementsAfter(job, notes.moves) }
        : step.outputs.reduce((reader, { path }, index) => redirect(reader, path, moved[index]), other),
    );
  }
  // A list of lazy frames points into the folders of the steps before it, so it cannot be moved without them.
  const listsFrames = (step: Step): boolean => made.has(step) && step.outputs.some(({ type }) => type === "folder");
  const canMove = (step: Step): boolean =>
    !listsFrames(step) &&
    !(step.inputs.some(({ type }) => type === "folder") && ancestorsOf(steps, step).some(listsFrames));
  return {
    file: resolveInProject(dir, requireStep(aside, endId).outputs[0].path),
    steps: steps.map((step) => ({ ...step, decisions: made.get(step)?.notes.decisions ?? step.decisions })),
    wired: aside,
    keep(): void {
      for (const [step, spare] of made)
        if (canMove(step)) keepSpare(dir, keys.get(step.id) ?? "", folderOf(step), spare);
    },
  };
}

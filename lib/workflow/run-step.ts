// Runs a step of a workflow into its project, and says how that went.
import { existsSync } from "node:fs";
import type { Executor } from "../compute/task";
import { messageOf } from "../errors";
import { fileError, systemCodeOf } from "../file-error";
import { UNMOVED } from "../formats/geometry/affine";
import { type InputMove, type Module, readsFrames } from "../modules/module";
import { diskPath } from "../paths";
import { type Inputs, toProject } from "./execution/destinations";
import { executeStep } from "./execution/execute";
import { blankNotes, type Notes } from "./execution/notes";
import { adoptSpare } from "./execution/spares";
import { guardFrames } from "./frame-guard";
import { bindPorts, type Modules, sourceOf } from "./graph";
import { listInputFiles } from "./keys";
import { inputsInUse } from "./masks/links";
import { type Placements, placeBehind, placementsOf } from "./placements";
import type { StepRecord } from "./records";
import type { Step } from "./schema";
import { type Staging, stageOutputs, TEMPORARY_PREFIX } from "./staging";
import { detailsPath, resolveInProject } from "./step-paths";

export type StepJob = {
  dir: string;
  steps: Step[];
  modules: Modules;
  step: Step;
  module: Module;
  key: string;
  /** The user asked for this step to run again. */
  isForced?: boolean;
  /** What validation had to say about the step. */
  warnings: string[];
  executor: Executor;
  signal: AbortSignal;
  onProgress(fraction: number, message?: string): void;
};

type Wired = Pick<StepJob, "dir" | "steps" | "modules" | "step" | "module">;

/** Absolute paths by port. An optional input with nothing in it is left out. */
export function inputsOf({ dir, steps, modules, step }: Wired): Inputs {
  const found: Required<Inputs> = { inputs: {}, lists: {} };
  for (const { port, connection } of inputsInUse(steps, step, modules)) {
    const path = connection && resolveInProject(dir, sourceOf(steps, connection.path, modules).path);
    if (!path || (port.optional && listInputFiles(path).length === 0)) continue;
    found.inputs[port.name] ??= path;
    if (port.many) found.lists[port.name] = [...(found.lists[port.name] ?? []), path];
  }
  return found;
}

export function resolveInputs(job: Wired): Record<string, string> {
  return inputsOf(job).inputs;
}

/** Raw frames have no one grid, so the step that reads them is an origin. */
export function placementsAfter(
  { steps, modules, step, module }: Wired,
  reported: InputMove[],
): Placements | undefined {
  const bound = bindPorts(module.inputs, step.inputs).filter(
    ({ port, connection }) => connection && port.holds !== "raw",
  );
  const moves = reported.length > 0 ? reported : [{ port: bound[0]?.port.name, toInput: UNMOVED, index: 0 }];
  const entries = moves.flatMap(({ port, index = 0, toInput }) => {
    const connection = bound.filter((binding) => binding.port.name === port)[index]?.connection;
    if (!connection || !toInput) return [];
    const { path, producer } = sourceOf(steps, connection.path, modules);
    return Object.entries(placeBehind(toInput, producer ? placementsOf(producer) : { [path]: UNMOVED }));
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** A failed write names no file, or a temporary one. */
function explainFailure(error: unknown, { name, outputs }: Step): string {
  const isWrite = ["ENOSPC", "EDQUOT", "EFBIG"].includes(systemCodeOf(error) ?? "");
  return messageOf(fileError(error, isWrite ? (outputs[0]?.path ?? name) : undefined)).replace(TEMPORARY_PREFIX, "");
}

/** Validation foresees some of what the step then says itself. */
function recordOf({ moves: _moves, ...notes }: Notes, foreseen: string[]): StepRecord {
  const others = foreseen.filter((message) => !notes.warnings.some((said) => message.endsWith(said)));
  return { ...notes, warnings: [...others, ...notes.warnings] };
}

/** Runs one step and returns its record: completed, failed, or pending if it was cancelled. */
export async function runStep(job: StepJob): Promise<StepRecord> {
  const { dir, step, module, key, signal, isForced = false } = job;
  let startedAt = performance.now();
  let notes = blankNotes();
  const foreseen = [...job.warnings];
  let staging: Staging | undefined;
  try {
    signal.throwIfAborted();
    const guard = readsFrames(module) ? await guardFrames(dir, job.steps, step, isForced) : undefined;
    foreseen.push(...(guard?.warnings ?? []));
    staging = stageOutputs(dir, step);
    const spare = isForced ? undefined : adoptSpare(dir, step, key, staging);
    if (spare) {
      notes = spare.notes;
      startedAt -= spare.time_ms;
    } else {
      // Frames that went away are the likelier cause of a failure than whatever it was that met the gap.
      await executeStep({ ...job, parameters: step.parameters, notes }, toProject(inputsOf(job), staging)).finally(
        guard?.confirm,
      );
    }
    staging.publish(key);
  } catch (error) {
    staging?.discard();
    if (signal.aborted) return { status: "pending" };
    // The notes of an earlier run stay, since its outputs do.
    return { ...(step.key ? {} : recordOf(notes, foreseen)), status: "failed", error: explainFailure(error, step) };
  }
  const preview = `${detailsPath(step.id)}/preview.jpg`;
  return {
    ...recordOf(notes, foreseen),
    status: "completed",
    key,
    ran_with: step.parameters,
    outdated: undefined,
    placements: placementsAfter(job, notes.moves),
    execution_time_ms: Math.round(performance.now() - startedAt),
    preview: existsSync(diskPath(dir, preview)) ? preview : undefined,
  };
}

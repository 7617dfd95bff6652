import { existsSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import type { Executor } from "../compute/task";
import type { Decision, LeftOut, Measurements } from "../decision";
import { messageOf } from "../errors";
import { fileError, systemCodeOf } from "../file-error";
import type { Module, Recorder } from "../modules/module";
import { diskPath } from "../paths";
import { guardFrames } from "./frame-guard";
import { bindPorts, type Modules, sourceOf } from "./graph";
import { listInputFiles } from "./keys";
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

type Notes = { decisions: Decision[]; metrics: Measurements; warnings: string[]; frames_rejected: LeftOut[] };

/** JSON has no NaN or infinity. They are stored as null, which a list of numbers may not hold. */
function storable(measurements: Measurements): Measurements {
  return Object.fromEntries(Object.entries(measurements).map(([name, value]) => [name, storableValue(value)]));
}

function storableValue(value: Measurements[string]): Measurements[string] {
  return [value].flat().some((each) => typeof each === "number" && !Number.isFinite(each)) ? null : (value ?? null);
}

function createRecorder(job: StepJob, notes: Notes): Recorder {
  return {
    decide(decision) {
      notes.decisions.push({
        ...decision,
        value: storableValue(decision.value),
        evidence: storable(decision.evidence),
      });
      return decision.value;
    },
    measure: (metrics) => void Object.assign(notes.metrics, storable(metrics)),
    warn: (message) => void (notes.warnings.includes(message) || notes.warnings.push(message)),
    leaveOut({ path, reason }): void {
      const inProject = isAbsolute(path) ? relative(job.dir, path).split(sep).join("/") : path;
      const isKnown = notes.frames_rejected.some((frame) => frame.path === inProject);
      if (!isKnown) notes.frames_rejected.push({ path: inProject, reason });
    },
    progress(fraction, message): void {
      if (!job.signal.aborted) job.onProgress(Math.min(1, Math.max(0, fraction || 0)), message);
    },
  };
}

export function resolveInputs(
  job: Pick<StepJob, "dir" | "steps" | "modules" | "step" | "module">,
): Record<string, string> {
  const { dir, steps, modules, step, module } = job;
  const entries = bindPorts(module.inputs, step.inputs).flatMap(({ port, connection }) => {
    const path = connection && resolveInProject(dir, sourceOf(steps, connection.path, modules).path);
    return path && (!port.optional || listInputFiles(path).length > 0) ? [[port.name, path]] : [];
  });
  return Object.fromEntries(entries);
}

/** Settles as soon as the signal aborts, whether or not the work heeds it. */
function unlessAborted(work: Promise<void>, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal.reason);
    signal.addEventListener("abort", stop, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", stop));
  });
}

/** A failed write names no file, or a temporary one. */
function explainFailure(error: unknown, { name, outputs }: Step): string {
  const isWrite = ["ENOSPC", "EDQUOT", "EFBIG"].includes(systemCodeOf(error) ?? "");
  return messageOf(fileError(error, isWrite ? (outputs[0]?.path ?? name) : undefined)).replace(TEMPORARY_PREFIX, "");
}

/** Runs one step and returns its record: completed, failed, or pending if it was cancelled. */
export async function runStep(job: StepJob): Promise<StepRecord> {
  const { dir, step, module, key, executor, signal } = job;
  const startedAt = performance.now();
  const notes: Notes = { decisions: [], metrics: {}, warnings: [...job.warnings], frames_rejected: [] };
  let staging: Staging | undefined;
  try {
    signal.throwIfAborted();
    const readsFrames = module.inputs.some(({ holds }) => holds === "raw" || holds === "frames");
    const guard = readsFrames ? await guardFrames(dir, job.steps, step, job.isForced ?? false) : undefined;
    notes.warnings.push(...(guard?.warnings ?? []));
    staging = stageOutputs(dir, step);
    const { outputs, previous, detailsFolder } = staging;
    const parameters = module.parameters.parse(step.parameters);
    const context = { parameters, inputs: resolveInputs(job), outputs, previous, detailsFolder, executor, signal };
    // Frames that went away are the likelier cause of a failure than whatever it was that met the gap.
    await unlessAborted(module.run({ ...createRecorder(job, notes), ...context }), signal).finally(guard?.confirm);
    signal.throwIfAborted();
    staging.publish(key);
  } catch (error) {
    staging?.discard();
    if (signal.aborted) return { status: "pending" };
    // The notes of an earlier run stay, since its outputs do.
    return { ...(step.key ? {} : notes), status: "failed", error: explainFailure(error, step) };
  }
  const preview = `${detailsPath(step.id)}/preview.jpg`;
  return {
    ...notes,
    status: "completed",
    key,
    outdated: undefined,
    execution_time_ms: Math.round(performance.now() - startedAt),
    preview: existsSync(diskPath(dir, preview)) ? preview : undefined,
  };
}

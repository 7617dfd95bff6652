// The one way in which a step runs. Only the destination differs: the project, a scratch folder or memory.

import type { Executor } from "../../compute/task";
import type { Module } from "../../modules/module";
import { parseValue } from "../../parse";
import { detailsFolders } from "../step-paths";
import { blankNotes, type Notes, recordInto, type StepRecorder } from "./notes";

export type Work = {
  module: Module;
  /** As they are stored: only what was set. */
  parameters: Record<string, unknown>;
  executor: Executor;
  signal: AbortSignal;
  /** The project, if there is one. */
  dir?: string;
  /** The details folders of earlier steps that ran outside the project. */
  aside?: string[];
  /** Filled as the step goes, so that they outlast a failure. */
  notes?: Notes;
  onProgress?(fraction: number, message?: string): void;
};

export type Running = StepRecorder & Pick<Work, "parameters" | "executor" | "signal"> & { keptIn?: string[] };

/** Knows where a step's inputs are and where its results go. */
export type Destination<Result> = (module: Module, running: Running) => Promise<Result>;

export async function executeStep<Result>(
  work: Work,
  destination: Destination<Result>,
): Promise<{ result: Result; notes: Notes }> {
  const { module, executor, signal, notes = blankNotes() } = work;
  signal.throwIfAborted();
  const parameters = parseValue(module.parameters, work.parameters, module.title);
  const onProgress = (fraction: number, message?: string): void => {
    if (!signal.aborted) work.onProgress?.(fraction, message);
  };
  const result = await destination(module, {
    ...recordInto(notes, onProgress, work.dir),
    keptIn: [...(work.aside ?? []), ...(work.dir === undefined ? [] : detailsFolders(work.dir))],
    parameters,
    executor,
    signal,
  });
  signal.throwIfAborted();
  return { result, notes };
}

/** Settles as soon as the signal aborts, whether or not the work heeds it. */
export function unlessAborted(work: Promise<void>, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal.reason);
    signal.addEventListener("abort", stop, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", stop));
  });
}

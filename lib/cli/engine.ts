import type { Executor } from "../compute/task";
import { createRunExecutor } from "../workflow/executor";

export type Engine = { executor: Executor; controller: AbortController };

/** The shell's code for a program ended by Ctrl-C. */
const INTERRUPTED = 130;

/** Starts the worker threads, which last until the process exits. Ctrl-C cancels; a second one exits at once. */
export function startEngine(): Engine {
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.on(signal, () => (controller.signal.aborted ? process.exit(INTERRUPTED) : controller.abort()));
  }
  return { executor: createRunExecutor(controller.signal), controller };
}

import { setTimeout as sleep } from "node:timers/promises";
import type { Executor } from "../compute/task";
import { createRunExecutor } from "../workflow/executor";
import { beforeExit } from "./output";

export type Engine = { executor: Executor; controller: AbortController };

/** The shell's code for a program ended by Ctrl-C. */
const INTERRUPTED = 130;
const CLOSING_MS = 700;

/** Starts the worker threads, which last until the process exits. Ctrl-C cancels; a second one exits at once. */
export function startEngine(): Engine {
  const controller = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.on(signal, () => (controller.signal.aborted ? process.exit(INTERRUPTED) : controller.abort()));
  }
  const executor = createRunExecutor(controller.signal);
  beforeExit.push(async () => {
    if (!controller.signal.aborted) return;
    const hasClosed = await Promise.race([executor.close().then(() => true), sleep(CLOSING_MS, false)]);
    // An exit would wait for a picture's encoder, which nothing can interrupt.
    if (!hasClosed) process.removeAllListeners("SIGINT").kill(process.pid, "SIGINT");
  });
  return { executor, controller };
}

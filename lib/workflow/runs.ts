import type { ChildProcess } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { type ErrorCode, NoxaraError } from "../errors";
import { MODULES } from "../modules/registry";
import { launch } from "./execution/launch";
import { checkRunnable } from "./run-plan";
import { readRunState, requestCancel } from "./run-state";
import { INTERRUPTED, type Workflow, wasInterrupted } from "./schema";
import { loadWorkflow, updateWorkflow } from "./store";

export { watchStatus } from "./status";

export type EngineMessage = { type: "started" } | { type: "error"; code: ErrorCode; message: string };

/** An engine that is too busy to notice a cancel for this long is ended by force. */
const FORCE_AFTER_MS = 1000;
const CANCEL_PATIENCE_MS = 3000;

// Kept on the global object, which outlives a hot reload and is shared by the routes' bundles.
const shared: typeof globalThis & { noxaraEngines?: Set<ChildProcess> } = globalThis;
shared.noxaraEngines ??= new Set();
const engines = shared.noxaraEngines;

function explainCrash({ signalCode, exitCode }: ChildProcess): string {
  const cause = ["SIGKILL", "SIGABRT"].includes(signalCode ?? "")
    ? "It may have run out of memory; a lower NOXARA_MEMORY_MB helps then."
    : "The server's log has the cause.";
  const ending = signalCode ?? `exit code ${exitCode}`;
  return `The engine's process ended in mid-run (${ending}). ${cause} Earlier results are kept; run it again to resume.`;
}

/** Starts a run in an engine process, and resolves once the workflow shows as running. */
export async function startRun(
  dir: string,
  options: { fromStep?: string } = {},
): Promise<{ finished: Promise<Workflow> }> {
  checkRunnable(await loadWorkflow(dir), dir, options, MODULES);
  const engine = launch("engine", [dir, ...(options.fromStep ? [options.fromStep] : [])]);
  engines.add(engine);
  const closed = new Promise((resolve) => engine.once("close", resolve)).then(() => engines.delete(engine));
  let failure: NoxaraError | undefined;
  await new Promise<void>((resolve, reject) => {
    engine.on("message", (message: EngineMessage) => {
      if (message.type === "started") resolve();
      else failure = new NoxaraError(message.code, message.message);
    });
    engine.on("error", (error) => reject(new NoxaraError("failed", `The engine could not start: ${error.message}`)));
    const died = new NoxaraError("failed", "The engine ended before the run began. The server's log has the cause.");
    void closed.then(() => reject(failure ?? died));
  });
  const finished = closed.then(() => {
    if (engine.exitCode === 0) return loadWorkflow(dir);
    const error = failure?.message ?? explainCrash(engine);
    return updateWorkflow(dir, (workflow) => {
      if (!wasInterrupted(workflow)) return workflow;
      const steps = workflow.steps.map((step) => (step.error === INTERRUPTED ? { ...step, error } : step));
      return { ...workflow, steps, error };
    });
  });
  // Callers need not wait for the end, and the project may be deleted before it.
  finished.catch(() => {});
  return { finished };
}

/** Stops the run, whichever process has it, and waits a moment for it to end. Does nothing if there is none. */
export async function cancelRun(dir: string): Promise<void> {
  const isRunning = async (): Promise<boolean> => (await loadWorkflow(dir)).status === "running";
  if (!(await isRunning())) return;
  const pid = readRunState(dir)?.pid;
  requestCancel(dir);
  const askedAt = Date.now();
  while (Date.now() - askedAt < CANCEL_PATIENCE_MS && (await isRunning())) {
    if (Date.now() - askedAt > FORCE_AFTER_MS) [...engines].find((engine) => engine.pid === pid)?.kill("SIGKILL");
    await sleep(25);
  }
}

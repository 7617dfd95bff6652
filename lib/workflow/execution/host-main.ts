// The host's thread: see host.ts.
import { parentPort } from "node:worker_threads";
import { isNoxaraError, messageOf } from "../../errors";
import { systemCodeOf } from "../../file-error";
import { holdingScratch } from "../../formats/scratch";
import type { Failure, Order, Report } from "./host";
import { createLocalExecutor } from "./local-executor";
import type { StepRecorder } from "./notes";

const controller = new AbortController();
const { signal } = controller;
// The worker threads start up while the modules load.
const executor = createLocalExecutor(signal);
const [{ findModule }, { unlessAborted }] = await Promise.all([import("../../modules/registry"), import("./execute")]);

function tell(report: Report): void {
  parentPort?.postMessage(report);
}

function relay(method: keyof StepRecorder): (...values: unknown[]) => void {
  return (...values) => tell({ type: "note", method, values });
}

const recorder: StepRecorder = {
  decide(decision) {
    relay("decide")(decision);
    return decision.value;
  },
  measure: relay("measure"),
  warn: relay("warn"),
  leaveOut: relay("leaveOut"),
  progress: relay("progress"),
  moved: relay("moved"),
};

function failureOf(error: unknown): Failure {
  const path = error instanceof Error && "path" in error ? String(error.path) : undefined;
  return { message: messageOf(error), isOurs: isNoxaraError(error), code: systemCodeOf(error), path };
}

async function obey(order: Order): Promise<void> {
  if (order.type === "end_run") return executor.cluster?.endRun();
  if (order.type !== "perform") return executor.close().then(() => process.exit());
  const module = findModule(order.module);
  if (!module) throw new Error(`The engine has no module ${order.module}. Build it again with npm run build:engine.`);
  await unlessAborted(
    module.run({ ...recorder, ...order.files, parameters: order.parameters, executor, signal }),
    signal,
  );
}

// The thread lasts for one run, in which no file is decoded twice.
void holdingScratch(() => new Promise(() => {}));
executor.cluster?.watch((message) => tell({ type: "cluster", message }));
parentPort?.on("message", (order: Order) => {
  if (order.type === "abort") return controller.abort();
  obey(order).then(
    () => tell({ type: "done" }),
    (error) => tell({ type: "done", failure: failureOf(error) }),
  );
});

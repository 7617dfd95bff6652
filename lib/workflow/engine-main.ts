// The process that runs a workflow for the web server: engine.js PROJECT_DIR [FROM_STEP].
import { isNoxaraError, messageOf } from "../errors";
import { fileError } from "../file-error";
import { createRunExecutor } from "./executor";
import type { EngineMessage } from "./runs";

/** How long a cancelled run may take to write down that it was cancelled. */
const GRACE_MS = 2000;

const [dir, fromStep] = process.argv.slice(2);
const controller = new AbortController();

function stop(): void {
  controller.abort();
  setTimeout(() => process.exit(1), GRACE_MS).unref();
}

function tell(message: EngineMessage): Promise<void> {
  return new Promise((resolve) => (process.connected ? process.send?.(message, () => resolve()) : resolve()));
}

for (const event of ["SIGINT", "SIGTERM"]) process.on(event, stop);
// The server has died. Nobody cancelled the run, so it is left to read as interrupted.
process.on("disconnect", () => process.exit(1));
if (process.send && !process.connected) process.exit(1);

try {
  // The threads start up while the modules load.
  const executor = createRunExecutor(controller.signal);
  const { runWorkflow } = await import("./runner");
  await runWorkflow(dir, {
    fromStep,
    executor,
    controller,
    onEvent: ({ type }) => void (type === "started" && tell({ type })),
  });
  process.exit(0);
} catch (thrown) {
  const error = fileError(thrown);
  await tell({ type: "error", code: isNoxaraError(error) ? error.code : "failed", message: messageOf(error) });
  process.exit(1);
}

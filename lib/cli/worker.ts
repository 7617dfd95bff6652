import { startWorker } from "../compute/cluster/worker";
import { createThreadPool } from "../compute/pool";
import { scratchPath } from "../formats/scratch-folder";
import { REMOTE_TASKS } from "../frames/remote-tasks";
import { EXIT, printJson, tell } from "./output";

/** Works until it is told to stop, and then finishes the jobs in hand. A second signal ends it at once. */
export async function work(options: { json?: boolean }): Promise<number> {
  const worker = await startWorker({
    tasks: REMOTE_TASKS,
    threads: createThreadPool(),
    cachePath: scratchPath,
    log: tell,
  });
  const { name, threads, engine } = worker.state();
  let isStopping = false;
  await new Promise<void>((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM"])
      process.on(signal, () => (isStopping ? process.exit(EXIT.failure) : resolve()));
    tell(`Worker ${name} is ready, with ${threads} ${threads > 1 ? "threads" : "thread"} and engine ${engine}.`);
  });
  isStopping = true;
  await worker.stop();
  const state = worker.state();
  tell(
    `Stopped after ${state.jobs_done} jobs, for which it downloaded ${(state.downloaded_bytes / 1e6).toFixed(1)} MB.`,
  );
  if (options.json) printJson(state);
  return EXIT.success;
}

// Steps compute on a thread of their own, the host, which has the worker threads under it. So however busy a step is,
// the run keeps its heartbeat and hears a cancel, and a step that does not stop by itself is ended.
import { Worker } from "node:worker_threads";
import type { Executor } from "../../compute/task";
import { type ErrorCode, NoxaraError } from "../../errors";
import { clearScratchAtExit } from "../../formats/scratch-folder";
import { packagePath } from "../../paths";
import type { Files } from "./destinations";
import type { Running } from "./execute";
import type { StepRecorder } from "./notes";

/** How long a cancelled step has to stop by itself. */
const GRACE_MS = 300;

export type Order =
  | { type: "perform"; module: string; parameters: Record<string, unknown>; files: Files }
  | { type: "abort" | "end_run" | "close" };

/** `code` is Noxara's own where `isOurs`, and otherwise the system's. */
export type Failure = { message: string; isOurs: boolean; code?: string; path?: string };

export type Report =
  | { type: "note"; method: keyof StepRecorder; values: unknown[] }
  | { type: "cluster"; message: string }
  | { type: "done"; failure?: Failure };

export type Host = {
  /** One step at a time. */
  perform(module: string, files: Files, running: Running): Promise<void>;
  watchCluster(listener: (message: string) => void): void;
  /** Removes what the run has put on the cluster. Never rejects. */
  endRun(): Promise<void>;
  close(): Promise<void>;
};

export type HostedExecutor = Executor & { host: Host };

export function hostOf(executor: Executor | HostedExecutor): Host | undefined {
  return "host" in executor ? executor.host : undefined;
}

function errorOf({ message, isOurs, code, path }: Failure): Error {
  return isOurs
    ? new NoxaraError(code as ErrorCode, message)
    : Object.assign(new Error(message), code && { code }, path && { path });
}

/** The thread starts at once, so that it is ready by the first step. */
export function startHost(): Host {
  let thread: Worker | undefined;
  let present: { recorder?: StepRecorder; settle(error?: unknown): void } | undefined;
  let onCluster = (_message: string): void => {};

  function start(): Worker {
    const started = new Worker(packagePath("dist", "host.js"));
    function lose(error: unknown): void {
      if (thread !== started) return;
      thread = undefined;
      present?.settle(error);
    }
    started.on("message", (report: Report) => {
      if (thread !== started) return;
      if (report.type === "done") present?.settle(report.failure && errorOf(report.failure));
      else if (report.type === "cluster") onCluster(report.message);
      else if (present?.recorder) Reflect.apply(present.recorder[report.method], undefined, report.values);
    });
    started
      .on("error", lose)
      .on("exit", () => lose(new NoxaraError("failed", "The engine's thread ended in mid-step.")));
    started.unref();
    return started;
  }

  function ask(order: Order, recorder?: StepRecorder): Promise<void> {
    thread ??= start();
    const asked = thread;
    asked.ref();
    asked.postMessage(order);
    return new Promise<void>((resolve, reject) => {
      present = { recorder, settle: (error) => (error ? reject(error) : resolve()) };
    }).finally(() => {
      present = undefined;
      asked.unref();
    });
  }

  function end(reason: unknown): void {
    void thread?.terminate();
    thread = undefined;
    present?.settle(reason);
  }

  clearScratchAtExit();
  thread = start();
  return {
    async perform(module, files, running): Promise<void> {
      const { signal, parameters } = running;
      let grace: NodeJS.Timeout | undefined;
      function abort(): void {
        thread?.postMessage({ type: "abort" } satisfies Order);
        grace = setTimeout(() => end(signal.reason), GRACE_MS);
      }
      signal.addEventListener("abort", abort);
      try {
        await ask({ type: "perform", module, parameters, files }, running);
      } finally {
        signal.removeEventListener("abort", abort);
        clearTimeout(grace);
      }
    },
    watchCluster(listener): void {
      onCluster = listener;
    },
    endRun: async () => thread && ask({ type: "end_run" }).catch(() => {}),
    close: async () => thread && ask({ type: "close" }).catch(() => {}),
  };
}

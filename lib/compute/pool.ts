import { Piscina } from "piscina";
import { NoxaraError } from "../errors";
import { packagePath } from "../paths";
import { memoryBudgetBytes, threadCount } from "../settings";
import type { Reply } from "./serve-tasks";
import type { Executor, Task } from "./task";

/** What the main thread and each worker thread hold before any pixels are loaded. */
const MAIN_THREAD_BYTES = 128 * 2 ** 20;
const WORKER_THREAD_BYTES = 40 * 2 ** 20;
const SMALLEST_SLOT_BYTES = 96 * 2 ** 20;
/** Kernels address their memory with 32 bits. */
const LARGEST_SLOT_BYTES = 1536 * 2 ** 20;

/** Starts the worker threads. Aborting the signal stops the work in hand, and every `run` then rejects. */
export function createThreadPool(signal?: AbortSignal): Executor {
  const available = 0.8 * (memoryBudgetBytes() - MAIN_THREAD_BYTES);
  const affordable = Math.floor(available / (WORKER_THREAD_BYTES + SMALLEST_SLOT_BYTES));
  const slots = Math.max(1, Math.min(threadCount(), affordable));
  const pool = new Piscina({ filename: packagePath("dist", "worker.js"), minThreads: slots, maxThreads: slots });
  signal?.addEventListener("abort", () => void pool.destroy(), { once: true });

  async function run<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Output> {
    const cancelled = (): NoxaraError => new NoxaraError("cancelled", "The run was cancelled.");
    if (signal?.aborted) throw cancelled();
    const reply: Reply<Output> = await pool.run({ name: task.name, input }).catch((error: unknown) => {
      throw signal?.aborted ? cancelled() : error;
    });
    if ("failure" in reply) throw new NoxaraError(reply.failure.code, reply.failure.message);
    return reply.output;
  }

  const memoryPerSlotBytes = Math.floor(Math.min(available / slots - WORKER_THREAD_BYTES, LARGEST_SLOT_BYTES));
  return { slots, memoryPerSlotBytes, run, close: () => pool.destroy() };
}

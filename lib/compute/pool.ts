import { Piscina } from "piscina";
import { NoxaraError } from "../errors";
import { packagePath } from "../paths";
import { poolShape } from "./pool-shape";
import type { Reply } from "./serve-tasks";
import type { Executor, Task } from "./task";

/** Starts the worker threads. Aborting the signal stops the work in hand, and every `run` then rejects. */
export function createThreadPool(signal?: AbortSignal): Executor {
  const { slots, memoryPerSlotBytes } = poolShape();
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

  return { slots, memoryPerSlotBytes, run, close: () => pool.destroy() };
}

import { memoryBudgetBytes, threadCount } from "../settings";
import type { Executor } from "./task";

/** What the main thread and each worker thread hold before any pixels are loaded. */
const MAIN_THREAD_BYTES = 128 * 2 ** 20;
const WORKER_THREAD_BYTES = 40 * 2 ** 20;
const SMALLEST_SLOT_BYTES = 96 * 2 ** 20;
/** Kernels address their memory with 32 bits. */
const LARGEST_SLOT_BYTES = 1536 * 2 ** 20;

/** How many worker threads the settings allow, and how much each may hold. */
export function poolShape(): Pick<Executor, "slots" | "memoryPerSlotBytes"> {
  const available = 0.8 * (memoryBudgetBytes() - MAIN_THREAD_BYTES);
  const affordable = Math.floor(available / (WORKER_THREAD_BYTES + SMALLEST_SLOT_BYTES));
  const slots = Math.max(1, Math.min(threadCount(), affordable));
  return {
    slots,
    memoryPerSlotBytes: Math.floor(Math.min(available / slots - WORKER_THREAD_BYTES, LARGEST_SLOT_BYTES)),
  };
}

import { createClusterExecutor } from "../../compute/cluster/executor";
import { wantsCluster } from "../../compute/cluster/settings";
import { createThreadPool } from "../../compute/pool";
import type { Executor } from "../../compute/task";

/** Worker threads under the calling one and, where the settings name one, a cluster. */
export function createLocalExecutor(signal: AbortSignal): Executor {
  const threads = createThreadPool(signal);
  if (!wantsCluster()) return threads;
  return createClusterExecutor(threads, async () => (await import("../../frames/remote-tasks")).REMOTE_TASKS, signal);
}

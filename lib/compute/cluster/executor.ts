import { type Executor, runEach, type Task } from "../task";
import type { ClusterRun } from "./cluster-run";
import type { RemoteTask } from "./job";

/**
 * Sends batches of the remote tasks to the workers, and leaves all else to `local`. It loads and connects nothing until
 * the first such batch, so finishing steps need no cluster.
 */
export function createClusterExecutor(
  local: Executor,
  loadTasks: () => Promise<RemoteTask[]>,
  signal: AbortSignal,
): Executor {
  let joining: Promise<ClusterRun> | undefined;
  let onStatus = (_message: string): void => {};
  async function runAll<Input, Output>(
    task: Task<Input, Output>,
    inputs: Iterable<Input>,
    onResult: (output: Output, input: Input) => void,
  ): Promise<void> {
    const remote = (await loadTasks()).find((each) => each.task.name === task.name) as
      | RemoteTask<Input, Output>
      | undefined;
    let left = remote ? [...inputs] : inputs;
    if (remote && Array.isArray(left) && left.length > 0) {
      joining ??= import("./cluster-run").then(({ joinCluster }) => joinCluster(signal));
      left = await (await joining).runBatch({
        remote,
        inputs: left,
        onResult,
        onStatus: (message) => onStatus(message),
      });
    }
    await runEach(local, task, left, onResult);
  }
  async function endRun(): Promise<void> {
    const joined = joining;
    joining = undefined;
    await joined?.then((run) => run.end()).catch(() => {});
  }
  return {
    ...local,
    cluster: {
      runAll,
      endRun,
      watch(listener): void {
        onStatus = listener;
      },
    },
  };
}

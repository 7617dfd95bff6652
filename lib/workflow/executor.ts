import { wantsCluster } from "../compute/cluster/settings";
import { poolShape } from "../compute/pool-shape";
import { type Executor, runEach } from "../compute/task";
import { type HostedExecutor, startHost } from "./execution/host";

/** What one run computes on: a host for its steps, with this machine's threads and any cluster under it. */
export function createRunExecutor(signal: AbortSignal): Executor {
  const shape = poolShape();
  const hasCluster = wantsCluster();
  const host = startHost();
  // For tasks that a program hands over itself, and for modules that the host does not know.
  let started: Promise<Executor> | undefined;
  function direct(): Promise<Executor> {
    started ??= import("./execution/local-executor").then(({ createLocalExecutor }) => createLocalExecutor(signal));
    return started;
  }
  const cluster: Executor["cluster"] = {
    runAll: async (task, inputs, onResult) => runEach(await direct(), task, inputs, onResult),
    watch: host.watchCluster,
    endRun: async () => void (await Promise.all([host.endRun(), (await started)?.cluster?.endRun()])),
  };
  const executor: HostedExecutor = {
    ...shape,
    host,
    run: async (task, input) => (await direct()).run(task, input),
    close: async () => void (await Promise.all([host.close(), (await started)?.close()])),
    ...(hasCluster && { cluster }),
  };
  return executor;
}

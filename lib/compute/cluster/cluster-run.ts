// A run's side of the cluster: it uploads what its units read, queues them, and fetches their results.
import { randomBytes } from "node:crypto";
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { eachAtOnce } from "../../at-once";
import { NoxaraError } from "../../errors";
import { systemCodeOf } from "../../file-error";
import { parseValue } from "../../parse";
import { openBucket } from "./bucket";
import { fromBytes, toText } from "./codec";
import { createFlows } from "./flow";
import { type Answer, FILE_FIELDS, type JobData, type RemoteTask, runFolder } from "./job";
import { announceClusterRun, explainNoWorker, listWorkers } from "./presence";
import { connectRedis, patiently } from "./redis";
import { clusterSettings } from "./settings";
import { removeRunObjects, sweepDeadRuns } from "./tidy";
import { createUploader } from "./uploads";

const UNITS_PER_FLOW = 2000;
const LARGEST_INLINE_INPUT = 32_000;
/** Each holds a piece of a file, or a region of a stack, in memory. */
const TRANSFERS_AT_ONCE = 4;
/** A flow is queued again when Redis has lost it. */
const MOST_ROUNDS = 4;
const WORKER_WAIT_MS = 3000;

export type Batch<Input, Output> = {
  remote: RemoteTask<Input, Output>;
  inputs: Input[];
  onResult(output: Output, input: Input): void;
  onStatus(message: string): void;
};

export type ClusterRun = {
  /** Gives back the inputs with a file that cannot be read here, whose task knows best what to make of that. */
  runBatch<Input, Output>(batch: Batch<Input, Output>): Promise<Input[]>;
  /** Never rejects. */
  end(): Promise<void>;
};

function isMadeByRun(path: string): boolean {
  return path.split(/[\\/]/).findLast((part) => part === "raw" || part === "processed") === "processed";
}

/** Rejects within seconds if Redis, the bucket or a worker is not to be had. */
export async function joinCluster(signal: AbortSignal): Promise<ClusterRun> {
  const settings = clusterSettings();
  const ask = <Result>(command: Promise<Result>): Promise<Result> => patiently(settings.redisUrl, command);
  const bucket = await openBucket(settings.place);
  const redis = await connectRedis(settings.redisUrl);
  const run = randomBytes(8).toString("hex");
  async function begin(): Promise<() => Promise<unknown>> {
    await bucket.check();
    for (const started = Date.now(); ; await sleep(100, undefined, { signal })) {
      const workers = await ask(listWorkers(redis, settings));
      if (workers.some(({ refusal }) => !refusal)) return ask(announceClusterRun(redis, run));
      if (Date.now() - started > WORKER_WAIT_MS) throw new NoxaraError("failed", explainNoWorker(workers));
    }
  }
  const withdraw = await begin().catch((error: unknown) => {
    redis.disconnect();
    throw error;
  });
  const swept = ask(sweepDeadRuns(redis, bucket, settings)).catch(() => {});
  const [flows, upload] = [createFlows(redis, settings), createUploader(bucket, run, signal)];
  let units = 0;

  async function uploadAll(paths: string[], onStatus: (message: string) => void): Promise<Map<string, string>> {
    const names = new Map<string, string>();
    async function send(path: string): Promise<void> {
      signal.throwIfAborted();
      try {
        names.set(path, await upload(path, !isMadeByRun(path)));
      } catch (error) {
        if (signal.aborted || !systemCodeOf(error)?.startsWith("E")) throw error;
      }
      onStatus(`Uploading to the bucket: ${names.size} of ${paths.length} files`);
    }
    await eachAtOnce(paths, send, TRANSFERS_AT_ONCE);
    return names;
  }

  async function jobFor(task: string, input: unknown, names: Map<string, string>): Promise<JobData> {
    signal.throwIfAborted();
    const text = toText(input, (key, value) => {
      if (typeof value !== "string") return value;
      return FILE_FIELDS.includes(key) ? names.get(value) : key === "source" ? basename(value) : value;
    });
    const job = { engine: settings.engine, run, unit: units++, task };
    if (text.length <= LARGEST_INLINE_INPUT) return { ...job, input: text };
    await bucket.write(`${runFolder(run)}${job.unit}`, Buffer.from(text), signal);
    return { ...job, input: null };
  }

  async function runFlow<Input, Output>(
    { remote, inputs, onResult }: Batch<Input, Output>,
    names: Map<string, string>,
  ): Promise<void> {
    const open = new Map<number, { job: JobData; input: Input }>();
    await eachAtOnce(
      inputs,
      async (input) => {
        const job = await jobFor(remote.task.name, input, names);
        open.set(job.unit, { job, input });
      },
      TRANSFERS_AT_ONCE,
    );
    async function collect({ unit, output }: Answer): Promise<void> {
      const input = open.get(unit)?.input;
      if (input === undefined || output === null) return;
      const result = fromBytes(await bucket.read(runFolder(run) + output));
      signal.throwIfAborted();
      if (open.delete(unit))
        onResult(parseValue(remote.outputSchema(input), result, "A worker's result", "failed"), input);
    }
    for (let round = 0; open.size > 0; round++) {
      if (round === MOST_ROUNDS)
        throw new NoxaraError(
          "failed",
          "Redis keeps losing this run's jobs. Set its maxmemory-policy to noeviction, and run again.",
        );
      const jobs = [...open.values()].map(({ job }) => job);
      for await (const answers of flows.run(jobs, signal)) await eachAtOnce(answers, collect, TRANSFERS_AT_ONCE);
    }
  }

  return {
    async runBatch(batch) {
      const { remote, inputs, onStatus } = batch;
      const paths = new Set<string>();
      const filesOf = (input: (typeof inputs)[number]): string[] => remote.reads(input).map(({ file }) => file);
      for (const input of inputs) for (const path of filesOf(input)) paths.add(path);
      const names = await uploadAll([...paths], onStatus);
      const unsent = new Set(
        names.size < paths.size ? inputs.filter((input) => !filesOf(input).every((path) => names.has(path))) : [],
      );
      const sent = inputs.filter((input) => !unsent.has(input));
      onStatus("Waiting for the workers");
      for (let first = 0; first < sent.length; first += UNITS_PER_FLOW) {
        await runFlow({ ...batch, inputs: sent.slice(first, first + UNITS_PER_FLOW) }, names);
      }
      return [...unsent];
    },
    async end(): Promise<void> {
      // The key goes first, so that a worker that finishes after this removes its own result.
      await patiently(settings.redisUrl, withdraw(), 500).catch(() => {});
      await removeRunObjects(bucket, run).catch(() => {});
      await swept;
      redis.disconnect();
    },
  };
}

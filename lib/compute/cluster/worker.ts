// A worker's side of the cluster. BullMQ hands out the jobs, retries them, and takes them from a worker that has died.
import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import { UnrecoverableError, Worker } from "bullmq";
import { isNoxaraError, messageOf, NoxaraError } from "../../errors";
import { fileError } from "../../file-error";
import { parseValue } from "../../parse";
import { cacheBudgetBytes } from "../../settings";
import type { Executor } from "../task";
import { openBucket } from "./bucket";
import { fromText, toBytes } from "./codec";
import { type Answer, FILE_FIELDS, type JobData, jobSchema, type RemoteTask, runFolder } from "./job";
import { announceWorker, isClusterRunAlive, type WorkerState } from "./presence";
import { createRangeCache } from "./range-cache";
import { connectRedis, patiently } from "./redis";
import { clusterSettings, queueName } from "./settings";

/** Tasks run on other threads, so this one is always free to renew its locks. */
const STALLS = { lockDuration: 6000, stalledInterval: 2000, maxStalledCount: 3 };
const RUN_CHECK_MS = 1000;
const LEAVING_MS = 1000;

export type WorkerParts = {
  tasks: RemoteTask[];
  threads: Executor;
  /** A path in a folder that only this worker uses. */
  cachePath(name: string): string;
  log(line: string): void;
};

/** `stop` lets the jobs in hand finish. */
export type RunningWorker = { state(): WorkerState; stop(): Promise<void> };

export async function startWorker({ tasks, threads, cachePath, log }: WorkerParts): Promise<RunningWorker> {
  const settings = clusterSettings();
  const bucket = await openBucket(settings.place);
  const cache = createRangeCache(bucket, cacheBudgetBytes(), cachePath);
  await bucket.check();
  const redis = await connectRedis(settings.redisUrl);
  const name = `${hostname()}:${process.pid}`;
  const counts = { jobs_active: 0, jobs_done: 0 };

  async function compute({ run, unit, task, input: inline }: JobData, signal: AbortSignal): Promise<Buffer> {
    const remote = tasks.find((each) => each.task.name === task);
    if (!remote) throw new NoxaraError("invalid", `No task is named ${JSON.stringify(task)}.`);
    const text = inline ?? (await bucket.read(runFolder(run) + unit)).toString();
    const named = parseValue(remote.inputSchema, fromText(text), "The job's input");
    return cache.holding(remote.reads(named), run, signal, async (paths) => {
      // A file that the unit names but does not read, such as a frame that misses its region, has no copy.
      const input = fromText(text, (key, value) =>
        FILE_FIELDS.includes(key) ? (paths.get(String(value)) ?? "") : value,
      );
      const heeding: Executor = {
        ...threads,
        run: (...unit) => (signal.aborted ? Promise.reject(signal.reason) : threads.run(...unit)),
      };
      return toBytes(await (remote.spread?.(input, heeding) ?? heeding.run(remote.task, input)));
    });
  }

  async function answer(job: JobData): Promise<Answer> {
    const { run, unit } = job;
    const gone = new AbortController();
    const look = async (): Promise<void> => void ((await isClusterRunAlive(redis, run)) || gone.abort());
    await look();
    const timer = setInterval(() => look().catch(() => {}), RUN_CHECK_MS);
    try {
      gone.signal.throwIfAborted();
      // A job that was taken for stalled may be done twice, so each result has a name of its own.
      const output = `${unit}-${randomBytes(4).toString("hex")}`;
      await bucket.write(runFolder(run) + output, await compute(job, gone.signal));
      await look();
      if (gone.signal.aborted) await bucket.remove(runFolder(run) + output);
      return { unit, output: gone.signal.aborted ? null : output };
    } catch (error) {
      if (gone.signal.aborted) return { unit, output: null };
      throw error;
    } finally {
      clearInterval(timer);
    }
  }

  async function take({ data }: { data: unknown }): Promise<Answer> {
    counts.jobs_active++;
    try {
      const job = parseValue(jobSchema, data, "The job");
      if (job.engine !== settings.engine) throw new NoxaraError("invalid", "The job is for another version of Noxara.");
      const startedAt = Date.now();
      const result = await answer(job);
      if (result.output) counts.jobs_done++;
      log(
        `${job.task} ${job.unit} of run ${job.run}: ${result.output ? `done in ${Date.now() - startedAt} ms` : "dropped, since the run has ended"}`,
      );
      return result;
    } catch (thrown) {
      const error = fileError(thrown);
      const message = `Worker ${name}: ${messageOf(error)}`;
      log(message);
      // Another try would meet the same data.
      throw isNoxaraError(error) && ["invalid", "bad_file"].includes(error.code)
        ? new UnrecoverableError(message)
        : new Error(message);
    } finally {
      counts.jobs_active--;
    }
  }

  // One more job than threads, so that one can download while the others compute.
  const queue = new Worker(queueName(settings), take, {
    connection: redis,
    concurrency: threads.slots + 1,
    runRetryDelay: 1000,
    ...STALLS,
  });
  queue.on("error", () => {});
  let isConnected = true;
  function noteConnection(now: boolean): void {
    if (now !== isConnected) log(now ? "Redis is back." : "The connection to Redis was lost. Trying again.");
    isConnected = now;
  }
  redis.on("reconnecting", () => noteConnection(false)).on("ready", () => noteConnection(true));
  await queue.waitUntilReady();
  const { engine, store } = settings;
  const state = (): WorkerState => ({
    name,
    engine,
    store,
    threads: threads.slots,
    ...counts,
    downloaded_bytes: cache.downloadedBytes(),
  });
  const withdraw = await announceWorker(redis, randomBytes(8).toString("hex"), state);
  return {
    state,
    async stop(): Promise<void> {
      if (isConnected) await queue.close();
      await patiently(settings.redisUrl, withdraw(), LEAVING_MS).catch(() => {});
      redis.disconnect();
    },
  };
}

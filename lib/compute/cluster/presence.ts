// Who is there: workers and runs each keep a key in Redis that lapses when they die.
import type { Redis } from "ioredis";
import { z } from "zod";
import type { ClusterSettings } from "./settings";

const BEAT_MS = 1000;
const WORKER_LAPSE_MS = 6000;
/** A run's own thread may be busy with an image for some seconds. */
const RUN_LAPSE_MS = 60_000;
const WORKERS_KEY = "noxara:workers";

const workerSchema = z.object({
  name: z.string().max(300),
  engine: z.string(),
  store: z.string(),
  threads: z.number(),
  jobs_active: z.number(),
  jobs_done: z.number(),
  downloaded_bytes: z.number(),
});
export type WorkerState = z.infer<typeof workerSchema>;

/** `refusal` says why it takes no work from this Noxara. */
export type ListedWorker = WorkerState & { refusal: string | null };

/** Beats once before it resolves. Returns the function that stops it and takes the key away. */
async function keepBeating(redis: Redis, key: string, beat: () => Promise<unknown>): Promise<() => Promise<unknown>> {
  await beat();
  const again = (): void => void (redis.status === "ready" && beat().catch(() => {}));
  const timer = setInterval(again, BEAT_MS).unref();
  redis.on("ready", again);
  return () => {
    clearInterval(timer);
    return redis.off("ready", again).del(key);
  };
}

export function announceWorker(redis: Redis, id: string, stateNow: () => WorkerState): Promise<() => Promise<unknown>> {
  const key = `${WORKERS_KEY}:${id}`;
  return keepBeating(redis, key, () =>
    redis.multi().set(key, JSON.stringify(stateNow()), "PX", WORKER_LAPSE_MS).sadd(WORKERS_KEY, key).exec(),
  );
}

function parseWorker(text: string): WorkerState[] {
  try {
    return [workerSchema.parse(JSON.parse(text))];
  } catch {
    return [];
  }
}

export async function listWorkers(redis: Redis, { engine, store }: ClusterSettings): Promise<ListedWorker[]> {
  const keys = await redis.smembers(WORKERS_KEY);
  const texts = keys.length > 0 ? await redis.mget(keys) : [];
  const lapsed = keys.filter((_, index) => texts[index] === null);
  if (lapsed.length > 0) await redis.srem(WORKERS_KEY, lapsed);
  const refusalOf = (worker: WorkerState): string | null =>
    worker.engine !== engine
      ? "runs another version of Noxara"
      : worker.store !== store
        ? "has another NOXARA_S3_URL"
        : null;
  return texts
    .flatMap((text) => (text === null ? [] : parseWorker(text)))
    .map((worker) => ({ ...worker, refusal: refusalOf(worker) }))
    .sort((a, b) => a.name.localeCompare(b.name));
}

export function explainNoWorker(workers: ListedWorker[]): string {
  const others = workers.slice(0, 3).map(({ name, refusal }) => ` ${name} ${refusal}.`);
  return `No worker can take this run.${others.join("")} Start \`noxara worker\` with the same version and settings, or unset NOXARA_REDIS_URL and NOXARA_S3_URL to run on this machine.`;
}

function runKey(run: string): string {
  return `noxara:run:${run}`;
}

export function announceClusterRun(redis: Redis, run: string): Promise<() => Promise<unknown>> {
  return keepBeating(redis, runKey(run), () => redis.set(runKey(run), "", "PX", RUN_LAPSE_MS));
}

export async function isClusterRunAlive(redis: Redis, run: string): Promise<boolean> {
  return (await redis.exists(runKey(run))) === 1;
}

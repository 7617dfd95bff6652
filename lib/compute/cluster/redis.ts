import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { messageOf, NoxaraError } from "../../errors";

const CONNECT_MS = 3000;
const RECONNECT_MS = 250;
/** Long enough for Redis to restart. */
const PATIENCE_MS = 10_000;

function unreachable(url: string, cause: string): NoxaraError {
  const advice = "Start it, or correct NOXARA_REDIS_URL, and run again.";
  return new NoxaraError(
    "failed",
    `Redis at ${new URL(url).host} cannot be reached (${cause.replace(/\.$/, "")}). ${advice}`,
  );
}

async function within<Result>(ms: number, work: Promise<Result>, late: () => Error): Promise<Result> {
  const timer = new AbortController();
  const deadline = sleep(ms, undefined, { signal: timer.signal }).then(() => Promise.reject(late()));
  try {
    return await Promise.race([work, deadline]);
  } finally {
    timer.abort();
  }
}

/** Rejects at once if Redis is not there. Later it reconnects for ever, and holds commands meanwhile, as BullMQ asks. */
export async function connectRedis(url: string): Promise<Redis> {
  const { Redis } = await import("ioredis");
  const redis = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: () => RECONNECT_MS });
  const ready = new Promise<void>((resolve, reject) => {
    redis
      .once("ready", resolve)
      .on("error", (error) => reject(unreachable(url, messageOf(error) || "connection refused")));
  });
  await within(CONNECT_MS, ready, () => unreachable(url, "it does not answer")).catch((error: unknown) => {
    redis.disconnect();
    throw error;
  });
  return redis;
}

/** Gives up on a command that Redis has not answered in time. */
export function patiently<Result>(url: string, command: Promise<Result>, ms: number = PATIENCE_MS): Promise<Result> {
  return within(ms, command, () => unreachable(url, `no answer for ${ms / 1000} s`));
}

// One batch of units as a BullMQ flow: a parent that no worker takes, and a child for each unit.
import { setTimeout as sleep } from "node:timers/promises";
import { FlowProducer, type Job } from "bullmq";
import type { Redis } from "ioredis";
import { NoxaraError } from "../../errors";
import { type Answer, answerSchema, type JobData } from "./job";
import { explainNoWorker, listWorkers } from "./presence";
import { patiently } from "./redis";
import { type ClusterSettings, queueName } from "./settings";

const POLL_MS = 100;
/** Time for a worker that has died to be started again. */
const WORKERLESS_MS = 8000;
const ATTEMPTS = 4;
const FIRST_RETRY_MS = 500;
const TIDYING_MS = 500;

export type Flows = {
  /** Yields the answers as they come. Ends early if Redis has lost the flow, as in a restart with no persistence. */
  run(jobs: JobData[], signal: AbortSignal): AsyncIterable<Answer[]>;
};

export function createFlows(redis: Redis, settings: ClusterSettings): Flows {
  const producer = new FlowProducer({ connection: redis });
  producer.on("error", () => {});
  const queue = queueName(settings);
  const ask = <Result>(command: Promise<Result>): Promise<Result> => patiently(settings.redisUrl, command);

  async function* follow(parent: Job, count: number, signal: AbortSignal): AsyncIterable<Answer[]> {
    const seen = new Set<string>();
    let staffedAt = Date.now();
    while (seen.size < count) {
      await sleep(POLL_MS, undefined, { signal });
      const { processed = 0, unprocessed = 0, ignored = 0 } = await ask(parent.getDependenciesCount());
      if (ignored > 0)
        throw new NoxaraError("failed", Object.values(await ask(parent.getIgnoredChildrenFailures()))[0]);
      if (processed > seen.size) {
        const fresh = Object.entries(await ask(parent.getChildrenValues())).filter(([key]) => !seen.has(key));
        for (const [key] of fresh) seen.add(key);
        yield fresh.map(([, value]) => answerSchema.parse(value));
        staffedAt = Date.now();
      } else if (unprocessed === 0) return;
      const workers = await ask(listWorkers(redis, settings));
      if (workers.some(({ refusal }) => !refusal)) staffedAt = Date.now();
      else if (Date.now() - staffedAt > WORKERLESS_MS) throw new NoxaraError("failed", explainNoWorker(workers));
    }
  }

  async function* run(jobs: JobData[], signal: AbortSignal): AsyncIterable<Answer[]> {
    const opts = {
      attempts: ATTEMPTS,
      backoff: { type: "exponential", delay: FIRST_RETRY_MS },
      // The parent keeps each child's answer or failure, so the child itself can go.
      ignoreDependencyOnFailure: true,
      removeOnComplete: true,
      removeOnFail: true,
    };
    const children = jobs.map((data) => ({ name: data.task, queueName: queue, data, opts }));
    const { job: parent } = await ask(
      producer.add({ name: jobs[0].run, queueName: batchQueueName(settings), children }),
    );
    try {
      yield* follow(parent, jobs.length, signal);
    } finally {
      await patiently(settings.redisUrl, removeFlow(parent), TIDYING_MS).catch(() => {});
    }
  }
  return { run };
}

/** Its jobs are named after their runs. */
export function batchQueueName(settings: ClusterSettings): string {
  return `${queueName(settings)}-batches`;
}

/** Children that are being worked on stay, and end by themselves when they find their run gone. */
export async function removeFlow(parent: Job): Promise<void> {
  await parent.removeUnprocessedChildren();
  await parent.remove({ removeChildren: false });
}

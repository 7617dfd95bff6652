// Removes what runs leave in the bucket and in Redis.
import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { eachAtOnce } from "../../at-once";
import type { Bucket } from "./bucket";
import { batchQueueName, removeFlow } from "./flow";
import { runFolder } from "./job";
import { isClusterRunAlive } from "./presence";
import type { ClusterSettings } from "./settings";

async function namesIn(bucket: Bucket, folder: string): Promise<string[]> {
  const names: string[] = [];
  for await (const { name } of bucket.list(folder)) names.push(name);
  return names;
}

export async function removeRunObjects(bucket: Bucket, run: string): Promise<void> {
  await eachAtOnce(await namesIn(bucket, runFolder(run)), (name) => bucket.remove(name));
}

/** A run that was killed could not tidy up, so the next one does. */
export async function sweepDeadRuns(redis: Redis, bucket: Bucket, settings: ClusterSettings): Promise<void> {
  const runs = new Set(
    (await namesIn(bucket, "runs/")).flatMap((name) => /^runs\/([0-9a-f]{16})\//.exec(name)?.[1] ?? []),
  );
  for (const run of runs) if (!(await isClusterRunAlive(redis, run))) await removeRunObjects(bucket, run);
  const batches = new Queue(batchQueueName(settings), { connection: redis }).on("error", () => {});
  for (const parent of await batches.getJobs(["waiting", "waiting-children"])) {
    if (!(await isClusterRunAlive(redis, parent.name))) await removeFlow(parent);
  }
  await batches.close();
}

import { messageOf } from "../../errors";
import { type ListedWorker, listWorkers } from "./presence";
import { connectRedis, patiently } from "./redis";
import { clusterSettings, wantsCluster } from "./settings";

const ANSWER_MS = 3000;

export type ClusterStatus = { enabled: boolean; workers: ListedWorker[]; error?: string };

export async function readClusterStatus(): Promise<ClusterStatus> {
  if (!wantsCluster()) return { enabled: false, workers: [] };
  try {
    const settings = clusterSettings();
    const redis = await connectRedis(settings.redisUrl);
    const workers = await patiently(settings.redisUrl, listWorkers(redis, settings), ANSWER_MS).finally(() =>
      redis.disconnect(),
    );
    return { enabled: true, workers };
  } catch (error) {
    return { enabled: true, workers: [], error: messageOf(error) };
  }
}

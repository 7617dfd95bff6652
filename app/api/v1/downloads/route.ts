import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { messageOf } from "../../../../lib/errors";
import { type FetchProgress, fetchFromBucket } from "../../../../lib/projects/bucket-source";
import { eventStream, readBody, route } from "../respond";

const REPORT_MS = 200;

async function* follow(url: string, signal: AbortSignal): AsyncIterable<object> {
  let progress: FetchProgress | undefined;
  function note(latest: FetchProgress): void {
    progress = latest;
  }
  const ending = fetchFromBucket(url, note, signal).then(
    (folder_path) => ({ folder_path }),
    (error: unknown) => ({ error: messageOf(error) }),
  );
  for (;;) {
    const result = await Promise.race([ending, sleep(REPORT_MS)]);
    yield result ?? { progress };
    if (result) return;
  }
}

export const POST = route<unknown>(async (request) => {
  const { url } = await readBody(request, z.object({ url: z.string() }));
  return eventStream(follow(url, request.signal));
});

import { isS3Url } from "../compute/cluster/settings";
import { tell } from "./output";

const PROGRESS_EVERY_MS = 5000;

/** A local folder as it is, or a bucket's frames once they have been fetched. */
export async function localSource(folder: string, signal?: AbortSignal): Promise<string> {
  if (!isS3Url(folder)) return folder;
  const { fetchFromBucket } = await import("../projects/bucket-source");
  let shownAt = 0;
  return fetchFromBucket(
    folder,
    ({ files, files_done, bytes }) => {
      if (Date.now() - shownAt < PROGRESS_EVERY_MS) return;
      shownAt = Date.now();
      tell(`Fetching ${Math.ceil(bytes / 1e6)} MB: ${files_done} of ${files} files`);
    },
    signal,
  );
}

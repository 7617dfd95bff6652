import { CloudDownload } from "lucide-react";
import { type ReactNode, useEffect, useRef, useState } from "react";
import { formatCount } from "../../lib/client/format";
import { formatBytes } from "../../lib/client/format-bytes";
import { requestEvents } from "../../lib/client/http";
import { useAction } from "../../lib/client/use-action";
import type { FetchProgress } from "../../lib/projects/bucket-source";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";

type FetchEvent = { progress?: FetchProgress; folder_path?: string; error?: string };

/** A bucket may hold hundreds of gigabytes, so nothing is fetched until the user says so. */
export function BucketFetch({ url, onFetched }: { url: string; onFetched: (folder: string) => void }): ReactNode {
  const { busy, error, run } = useAction();
  const [progress, setProgress] = useState<FetchProgress>();
  const leaving = useRef<AbortController>(undefined);
  useEffect(() => () => leaving.current?.abort(), []);
  async function fetchFrames(): Promise<void> {
    leaving.current = new AbortController();
    for await (const event of requestEvents<FetchEvent>("/downloads", {
      body: { url },
      signal: leaving.current.signal,
    })) {
      if (event.error) throw new Error(event.error);
      if (event.folder_path) return onFetched(event.folder_path);
      setProgress(event.progress);
    }
    throw new Error("The connection was lost. Try again to resume.");
  }
  const doing = progress
    ? `${progress.files_done} of ${formatCount(progress.files, "file")}, ${formatBytes(progress.bytes_done)} of ${formatBytes(progress.bytes)}`
    : "Listing the bucket…";
  const offer = `The frames in ${url} are copied to this computer, and then sorted. A fetch that is cut short resumes.`;
  return (
    <div role="status" className="flex">
      <EmptyState
        icon={CloudDownload}
        title={error ? "The frames could not be fetched" : "Frames in a bucket"}
        message={error ?? (busy ? doing : offer)}
      >
        <Button variant="primary" busy={busy} onClick={() => run(fetchFrames)}>
          Fetch the frames
        </Button>
      </EmptyState>
    </div>
  );
}

import clsx from "clsx";
import { type ChangeEvent, type ReactNode, useRef } from "react";
import { formatCount } from "../../lib/client/format";
import { formatBytes } from "../../lib/client/format-bytes";
import { chosenFiles } from "../../lib/client/picked-files";
import { LARGEST_UPLOAD_BYTES } from "../../lib/projects/schema";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { Progress } from "../ui/progress";
import type { Uploading } from "./use-upload";

const MOST_PROBLEMS_SHOWN = 3;

/** `onUse` is given while something other than the upload is shown. */
type Props = { upload: Uploading; dragging: boolean; onDiscard: () => void; onUse?: () => void };

export function UploadZone({ upload, dragging, onDiscard, onUse }: Props): ReactNode {
  const { progress, batches, count, problems, send, cancel } = upload;
  const files = useRef<HTMLInputElement>(null);
  const folder = useRef<HTMLInputElement>(null);
  function pick({ target }: ChangeEvent<HTMLInputElement>): void {
    void send(chosenFiles(target.files));
    target.value = "";
  }
  const unshown = problems.length - MOST_PROBLEMS_SHOWN;
  return (
    <div
      className={clsx(
        "grid shrink-0 gap-2 rounded-lg border border-dashed p-3 text-xs",
        dragging ? "border-accent bg-accent/10" : "border-line-strong",
      )}
    >
      {progress ? (
        <>
          <div className="flex items-center justify-between gap-2 tabular-nums">
            File {progress.file} of {progress.files} · {formatBytes(progress.sentBytes)} of{" "}
            {formatBytes(progress.totalBytes)}
            <Button size="small" onClick={cancel}>
              Cancel
            </Button>
          </div>
          <Progress label="Upload" fraction={progress.sentBytes / (progress.totalBytes || 1)} />
          {batches > 1 && <p className="text-faint">Then {formatCount(batches - 1, "more drop")}.</p>}
          {count > 0 && <p className="text-faint">Cancel keeps the {formatCount(count, "file")} from before.</p>}
        </>
      ) : (
        <>
          <p>
            {count > 0
              ? `${formatCount(count, "file")} received. Drop more to add them.`
              : "Or drop files or a folder here."}{" "}
            <span className="block text-faint">They are copied, up to {formatBytes(LARGEST_UPLOAD_BYTES)} each.</span>
          </p>
          <div className="flex flex-wrap gap-2">
            <Button size="small" onClick={() => files.current?.click()}>
              Pick files
            </Button>
            <Button size="small" onClick={() => folder.current?.click()}>
              Pick a folder
            </Button>
            {count > 0 && onUse && (
              <Button size="small" onClick={onUse}>
                Use them
              </Button>
            )}
            {count > 0 && (
              <Button size="small" variant="ghost" onClick={onDiscard}>
                Discard
              </Button>
            )}
          </div>
        </>
      )}
      <input ref={files} hidden type="file" multiple aria-label="Files to upload" onChange={pick} />
      <input
        ref={folder}
        hidden
        type="file"
        {...{ webkitdirectory: "" }}
        aria-label="Folder to upload"
        onChange={pick}
      />
      <Notice severity="error">
        {[
          ...problems.slice(0, MOST_PROBLEMS_SHOWN),
          ...(unshown > 0 ? [`${unshown} more could not be sent.`] : []),
        ].join("\n")}
      </Notice>
    </div>
  );
}

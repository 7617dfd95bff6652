import clsx from "clsx";
import { FolderSearch } from "lucide-react";
import { type DragEvent, Fragment, type ReactNode, type SyntheticEvent, useCallback, useId, useState } from "react";
import { droppedFiles } from "../../lib/client/picked-files";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";
import { Input } from "../ui/input";
import { BucketFetch } from "./bucket-fetch";
import { FolderBrowser } from "./folder-browser";
import type { AnalysisOrder } from "./new-project-analysis";
import { UploadZone } from "./upload-zone";
import { useUpload } from "./use-upload";

/** A path that was `typed` or browsed to, the `upload`, or the folder that a bucket was `fetched` into. */
type Source = { kind: "typed" | "upload" | "fetched"; order?: AnalysisOrder };

type Props = {
  as?: "main" | "div";
  className?: string;
  /** What shows until a folder is chosen, in place of the usual advice. */
  placeholder?: ReactNode;
  /** What shows for the chosen folder. `waiting` is set while more files arrive in it. */
  children: (order: AnalysisOrder, waiting: boolean) => ReactNode;
};

export function SourceAdvice({ title }: { title: string }): ReactNode {
  return (
    <EmptyState
      icon={FolderSearch}
      title={title}
      message="Noxara sorts the lights, darks, flats and bias frames in a folder and its subfolders, and shows you what it found before it makes anything. Your files are never changed."
    />
  );
}

/** The ways to choose frames: a path, the disk, an upload or a bucket. The latest choice shows, and an upload stays meanwhile. */
export function FrameSource({ as: Root = "div", className, placeholder, children }: Props): ReactNode {
  const id = useId();
  const [typed, setTyped] = useState("");
  const [{ kind, order }, setSource] = useState<Source>({ kind: "typed" });
  const [dragging, setDragging] = useState(false);
  const upload = useUpload(
    useCallback((path) => setSource((now) => (now.kind === "upload" ? { ...now, order: { path } } : now)), []),
  );
  const isInBucket = /^\s*s3:\/\//i.test(order?.path ?? "");

  function choose(path: string): void {
    setTyped(path);
    setSource({ kind: "typed", order: { path } });
  }

  function chooseUpload(): void {
    setTyped("");
    if (kind !== "upload")
      setSource({ kind: "upload", order: upload.received && { path: upload.received.folderPath } });
  }

  const send: typeof upload.send = (picked) => {
    chooseUpload();
    return upload.send(picked);
  };

  function type(text: string): void {
    // A pasted path is read at once. One being typed passes through folders that may hold a whole disk.
    const isPasted = text.trim().length > 1 && !typed.startsWith(text) && Math.abs(text.length - typed.length) !== 1;
    if (isPasted) choose(text);
    else {
      setTyped(text);
      if (kind === "typed") setSource({ kind });
    }
  }

  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    choose(typed);
  }

  function drag(event: DragEvent): void {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    setDragging(event.type === "dragover");
    if (event.type === "drop") void send(droppedFiles(event.dataTransfer));
  }

  function discard(): void {
    upload.discard();
    if (kind === "upload") setSource({ kind: "typed" });
  }

  return (
    <Root
      onDragOver={drag}
      onDragLeave={drag}
      onDrop={drag}
      className={clsx("grid min-h-0 grid-cols-1 md:grid-cols-[23rem_minmax(0,1fr)] md:grid-rows-1", className)}
    >
      <div className="flex min-h-0 flex-col gap-3 overflow-y-auto border-r bg-panel p-4">
        <form onSubmit={submit} className="grid grid-cols-[minmax(0,1fr)_auto] gap-x-2 gap-y-1.5">
          <label htmlFor={id} className="col-span-2 text-xs font-medium">
            Folder path
          </label>
          <Input
            id={id}
            value={typed}
            onChange={({ target }) => type(target.value)}
            placeholder="Paste a path, or browse below"
          />
          <Button type="submit" className="h-9!" disabled={!typed.trim()}>
            Analyse
          </Button>
        </form>
        <FolderBrowser start={order && kind === "typed" && !isInBucket ? order.path : ""} onChoose={choose} />
        <UploadZone
          upload={{ ...upload, send }}
          dragging={dragging}
          onDiscard={discard}
          onUse={kind === "upload" ? undefined : chooseUpload}
        />
      </div>
      {order && isInBucket ? (
        <BucketFetch
          key={order.path}
          url={order.path}
          onFetched={(path) => setSource({ kind: "fetched", order: { path } })}
        />
      ) : order ? (
        <Fragment key={order.path}>{children(order, kind === "upload" && upload.batches > 0)}</Fragment>
      ) : (
        <div className="flex min-h-0 flex-col overflow-y-auto">
          {placeholder ?? <SourceAdvice title="Choose the frames of a night" />}
        </div>
      )}
    </Root>
  );
}

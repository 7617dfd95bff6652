"use client";

import { FolderSearch } from "lucide-react";
import { type DragEvent, type ReactNode, type SyntheticEvent, useId, useState } from "react";
import { droppedFiles } from "../../lib/client/picked-files";
import { AppHeader } from "../ui/app-header";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";
import { Input } from "../ui/input";
import { BucketFetch } from "./bucket-fetch";
import { FolderBrowser } from "./folder-browser";
import type { AnalysisOrder } from "./new-project-analysis";
import { NewProjectForm } from "./new-project-form";
import { UploadZone } from "./upload-zone";
import { useUpload } from "./use-upload";

export function NewProjectScreen(): ReactNode {
  const id = useId();
  const [typed, setTyped] = useState("");
  const [order, setOrder] = useState<AnalysisOrder & { uploaded?: boolean }>();
  const [dragging, setDragging] = useState(false);
  const upload = useUpload((path) => {
    setTyped("");
    setOrder({ path, uploaded: true });
  });

  const isInBucket = /^\s*s3:\/\//i.test(order?.path ?? "");

  function choose(path: string): void {
    upload.discard();
    setTyped(path);
    setOrder({ path });
  }

  function type(text: string): void {
    // A pasted path is read at once. One being typed passes through folders that may hold a whole disk.
    const isPasted = text.trim().length > 1 && !typed.startsWith(text) && Math.abs(text.length - typed.length) !== 1;
    if (isPasted) choose(text);
    else {
      setTyped(text);
      if (!order?.uploaded) setOrder(undefined);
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
    if (event.type === "drop") void upload.send(droppedFiles(event.dataTransfer));
  }

  function discard(): void {
    upload.discard();
    if (order?.uploaded) setOrder(undefined);
  }

  return (
    <div className="flex min-h-dvh flex-col md:h-dvh">
      <AppHeader>
        <span aria-hidden className="text-line-strong">
          /
        </span>
        <h1 className="font-medium">New project</h1>
      </AppHeader>
      <main
        onDragOver={drag}
        onDragLeave={drag}
        onDrop={drag}
        className="grid min-h-0 flex-1 grid-cols-1 md:grid-cols-[23rem_minmax(0,1fr)] md:grid-rows-1"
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
          <FolderBrowser start={order && !order.uploaded && !isInBucket ? order.path : ""} onChoose={choose} />
          <UploadZone upload={upload} dragging={dragging} onDiscard={discard} />
        </div>
        {order && isInBucket ? (
          <BucketFetch key={order.path} url={order.path} onFetched={(path) => setOrder({ path, uploaded: true })} />
        ) : order ? (
          <NewProjectForm key={order.path} order={order} waiting={Boolean(upload.progress)} />
        ) : (
          <div className="flex">
            <EmptyState
              icon={FolderSearch}
              title="Choose the frames of a night"
              message="Noxara sorts the lights, darks, flats and bias frames in a folder and its subfolders, and shows you what it found before it makes anything. Your files are never changed."
            />
          </div>
        )}
      </main>
    </div>
  );
}

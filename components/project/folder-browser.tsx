import { ArrowUp, Folder, House } from "lucide-react";
import { type ReactNode, useCallback, useRef, useState } from "react";
import { formatCount } from "../../lib/client/format";
import { fetchFolder } from "../../lib/client/projects-api";
import { useLatest } from "../../lib/client/use-latest";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { Loading, Spinner } from "../ui/spinner";

type Props = { start: string; onChoose: (path: string) => void };

function describeFiles({ frames, videos }: { frames: number; videos: number }): string {
  const counts = [videos > 0 && formatCount(videos, "video"), frames > videos && formatCount(frames - videos, "frame")];
  return counts.filter(Boolean).join(" and ");
}

/** An empty `start` is the home folder. */
export function FolderBrowser({ start, onChoose }: Props): ReactNode {
  const [place, setPlace] = useState({ start, path: start, previous: "" });
  const path = place.start === start ? place.path : start;
  const { value, error, loading } = useLatest(useCallback((signal: AbortSignal) => fetchFolder(path, signal), [path]));
  const list = useRef<HTMLDivElement>(null);
  function open(next: string): void {
    setPlace({ start, path: next, previous: value?.path ?? "" });
    // The button that was pressed is about to go.
    list.current?.focus();
    list.current?.scrollTo(0, 0);
  }
  return (
    <section
      aria-label="Browse the disk"
      className="flex min-h-48 flex-1 flex-col overflow-hidden rounded-lg border bg-page text-xs"
    >
      <div className="flex h-9 shrink-0 items-center border-b px-1">
        <Button variant="ghost" size="icon" icon={House} aria-label="Home folder" onClick={() => open("")} />
        <Button
          variant="ghost"
          size="icon"
          icon={ArrowUp}
          aria-label="Up one folder"
          disabled={value?.parent === null}
          onClick={() => open(value?.parent ?? place.previous)}
        />
        <p dir="rtl" title={value?.path} className="min-w-0 flex-1 truncate px-1 text-left text-muted">
          <bdi dir="ltr">{value?.path ?? path}</bdi>
        </p>
        {loading && value && <Spinner />}
      </div>
      <div ref={list} tabIndex={-1} className="min-h-0 flex-1 overflow-y-auto p-1 outline-none max-md:max-h-64">
        <Notice severity="warning">{error}</Notice>
        {!value && !error && <Loading>Opening the folder…</Loading>}
        {value?.folders.length === 0 && <p className="p-6 text-center text-faint">No folders in here.</p>}
        {value?.folders.map(({ name, path: inner, frames, videos, more }) => (
          <button
            key={inner}
            type="button"
            onClick={() => open(inner)}
            className="flex h-7 w-full items-center gap-2 rounded px-2 -outline-offset-2 hover:bg-raised"
          >
            <Folder aria-hidden className={`size-3.5 shrink-0 ${frames > 0 ? "text-accent" : "text-faint"}`} />
            <span className="flex-1 truncate text-left">{name}</span>{" "}
            {frames > 0 && (
              <span className="text-faint tabular-nums">
                {more && "at least "}
                {describeFiles({ frames, videos })}
              </span>
            )}
          </button>
        ))}
        {value && value.unlisted > 0 && (
          <p className="p-2 text-faint">{formatCount(value.unlisted, "more folder")}. Paste a path to reach one.</p>
        )}
      </div>
      <div className="flex shrink-0 items-center justify-between gap-2 border-t p-1.5 pl-3">
        <span className="text-faint">{value && value.frames > 0 && `${describeFiles(value)} directly in here`}</span>
        <Button size="small" disabled={!value || loading} onClick={() => value && onChoose(value.path)}>
          Use this folder
        </Button>
      </div>
    </section>
  );
}

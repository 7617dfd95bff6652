import { CircleAlert, Download, Images } from "lucide-react";
import { type ReactNode, useCallback, useMemo, useState } from "react";
import { formatCount } from "../../lib/client/format";
import { describeUse, type FrameSort, isUnusable, isUsed, rowKey, sortRows } from "../../lib/client/frame-rows";
import { fetchFrames, framesCsvUrl } from "../../lib/client/frames-api";
import { useSession, useWorkflow } from "../../lib/client/session";
import { useLatest } from "../../lib/client/use-latest";
import { roleOf } from "../../lib/modules/info";
import type { FrameRow } from "../../lib/workflow/frame-table";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";
import { Notice } from "../ui/notice";
import { Select } from "../ui/select";
import { Loading } from "../ui/spinner";
import { AddFrames } from "./add-frames";
import { FrameTable } from "./frame-table";
import { FrameViews } from "./frame-views";
import { useTicks } from "./use-ticks";
import { VideoFrames } from "./video-frames";

type Props = { frames: FrameRow[]; revision: number };

function Frames({ frames, revision }: Props): ReactNode {
  const { id } = useSession().project;
  const steps = useWorkflow((state) => state.workflow?.steps);
  const [stackId, setStackId] = useState<string>();
  const [sort, setSort] = useState<FrameSort>({ key: "name", descending: false });
  const [selectedKey, setSelectedKey] = useState<string>();
  const { rows: ticked, toggle, refusal } = useTicks(frames, revision);
  const stackIds = useMemo(() => [...new Set(frames.map(({ step_id }) => step_id))].sort(), [frames]);
  // Filters differ in sky and stars, so their frames are not compared with one another.
  const shownId = stackIds.find((each) => each === stackId) ?? stackIds[0];
  const rows = useMemo(() => ticked.filter(({ step_id }) => step_id === shownId), [ticked, shownId]);
  const sorted = useMemo(() => sortRows(rows, sort), [rows, sort]);
  const selected = useMemo(() => rows.find((row) => rowKey(row) === selectedKey) ?? rows[0], [rows, selectedKey]);
  const select = useCallback((row: FrameRow): void => setSelectedKey(rowKey(row)), []);
  const stacks = stackIds.map((value) => ({ value, label: steps?.find((step) => step.id === value)?.name ?? value }));
  return (
    <div className="grid min-h-0 flex-1 grid-cols-1 grid-rows-[minmax(17.5rem,3fr)_minmax(11rem,2fr)] @5xl:grid-cols-[minmax(0,1fr)_34rem] @5xl:grid-rows-1">
      <FrameViews rows={rows} sorted={sorted} selected={selected} onSelect={select}>
        {stacks.length > 1 && (
          <Select aria-label="Stack" className="min-w-0" value={shownId} options={stacks} onValueChange={setStackId} />
        )}
        <AddFrames />
        <Button asChild variant="ghost" size="small" icon={Download}>
          <a href={framesCsvUrl(id)} download={`${id}-frames.csv`}>
            Export CSV
          </a>
        </Button>
      </FrameViews>
      <div className="flex min-h-0 flex-col border-t @5xl:border-t-0 @5xl:border-l">
        <div className="shrink-0 space-y-1 border-b bg-panel px-3 py-1.5 text-xs">
          <div className="flex min-h-12 items-center gap-3">
            <div role="status" aria-label="Selected frame" className="min-w-0 flex-1">
              <p className="truncate font-medium">{selected.name}</p>
              <p title={describeUse(selected)} className="line-clamp-2 text-muted wrap-anywhere">
                {describeUse(selected) ??
                  (selected.weight === null ? "It goes into the next run." : "It is in the stack.")}
              </p>
            </div>
            <div className="flex shrink-0 items-center gap-x-3 @max-lg:flex-col @max-lg:items-end">
              <span className="text-faint tabular-nums">
                {rows.filter(isUsed).length} of {formatCount(rows.length, "light")} used
              </span>
              <Button size="small" disabled={isUnusable(selected)} onClick={() => toggle(selected)}>
                {isUsed(selected) ? "Leave out" : "Take back"}
              </Button>
            </div>
          </div>
          <Notice severity="error">{refusal}</Notice>
        </div>
        <FrameTable
          rows={sorted}
          selected={selected}
          sort={sort}
          onSort={setSort}
          onSelect={select}
          onToggle={toggle}
        />
      </div>
    </div>
  );
}

/** The project's lights. They are read again after each edit, and whenever a step ends. */
export function FramesPane(): ReactNode {
  const {
    project: { id },
    modules,
  } = useSession();
  const version = useWorkflow(({ workflow }) => `${workflow?.revision} ${workflow?.steps.map(({ status }) => status)}`);
  const rankings =
    useWorkflow(({ workflow }) => workflow?.steps)?.filter((step) => roleOf(step, modules) === "rank") ?? [];
  const [attempt, setAttempt] = useState(0);
  const reload = useCallback((): void => setAttempt((count) => count + 1), []);
  // biome-ignore lint/correctness/useExhaustiveDependencies: a new version or attempt asks again.
  const load = useCallback((signal: AbortSignal) => fetchFrames(id, signal), [id, version, attempt]);
  const { value, error } = useLatest(load);
  return (
    <section aria-label="Frames" className="@container flex size-full min-h-0 min-w-0 flex-1 flex-col overflow-y-auto">
      {error && (
        <EmptyState icon={CircleAlert} title="The frames could not be listed" message={error}>
          <Button onClick={reload}>Try again</Button>
        </EmptyState>
      )}
      {!value && !error && <Loading>Listing the frames…</Loading>}
      {value?.frames.length === 0 && rankings.length > 0 && <VideoFrames rankings={rankings} />}
      {value?.frames.length === 0 && rankings.length === 0 && (
        <EmptyState icon={Images} title="No frames" message="The lights of each Stack step are listed here.">
          <AddFrames />
        </EmptyState>
      )}
      {value && value.frames.length > 0 && <Frames {...value} />}
    </section>
  );
}

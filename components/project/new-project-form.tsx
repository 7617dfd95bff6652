import { type ReactNode, type SyntheticEvent, useCallback, useState } from "react";
import type { FolderAnalysis } from "../../lib/agent/analysis/schema";
import { postProject } from "../../lib/client/api";
import { fetchSummary } from "../../lib/client/projects-api";
import { useLatest } from "../../lib/client/use-latest";
import type { FrameTypes, NewProjectBody } from "../../lib/projects/schema";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { Loading, Spinner } from "../ui/spinner";
import { DiskSpace, FoundFrames, Part } from "./import-summary";
import { type AnalysisOrder, useFolderAnalysis } from "./new-project-analysis";
import { AnalysedFields, type Entries, entriesOf } from "./new-project-fields";
import { useCreateProject } from "./use-create-project";

function detailsOf(entries: Entries): Partial<NewProjectBody> {
  const text = (field: keyof Entries): string | null => entries[field].trim() || null;
  return {
    name: text("name"),
    template: entries.template,
    object_name: text("object"),
    date: text("date"),
    equipment: {
      camera: text("camera"),
      telescope: text("telescope"),
      focal_length_mm: Number(entries.focalLength) || null,
    },
  };
}

function creditOf({ filled_by: source }: FolderAnalysis): string {
  if (source.kind === "model") return `Filled in by ${source.name}, and checked against the headers.`;
  return `Filled in from the frames' headers. ${source.reason ?? ""}`;
}

/** What one folder holds, and the project's details. `waiting` is set while more files arrive. */
export function NewProjectForm({ order, waiting }: { order: AnalysisOrder; waiting: boolean }): ReactNode {
  const [types, setTypes] = useState<FrameTypes>({});
  const [corrections, setCorrections] = useState<Partial<Entries>>({});
  const load = useCallback((signal: AbortSignal) => fetchSummary(order.path, types, signal), [order, types]);
  const { value: summary, error, loading } = useLatest(load);
  const isRetyped = Object.keys(types).length > 0;
  // The agent's tools see the folder as it is, so its answer holds only until a type is corrected.
  const streamed = useFolderAnalysis(isRetyped ? undefined : order);
  const { busy, error: createError, create } = useCreateProject();
  const analysis = summary?.analysis && (streamed.analysis ?? summary.analysis);
  const entries = analysis && { ...entriesOf(analysis), ...corrections };

  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    if (entries) void create(() => postProject({ ...detailsOf(entries), folder_path: order.path, frame_types: types }));
  }

  if (!summary && !error) return <Loading>Reading the headers…</Loading>;
  return (
    <div className="@container flex min-h-0 min-w-0 flex-col">
      <div className="grid min-h-0 flex-1 content-start gap-6 overflow-y-auto p-5 @3xl:grid-cols-[minmax(0,1fr)_minmax(18rem,36%)]">
        <div aria-busy={loading} className="min-w-0 space-y-5">
          <Notice severity="error">{error ?? summary?.problem}</Notice>
          {summary && (
            <FoundFrames
              summary={summary}
              onRetype={(change) => setTypes({ ...types, ...change })}
              onReset={isRetyped ? () => setTypes({}) : undefined}
            />
          )}
          {error && isRetyped && <Button onClick={() => setTypes({})}>Undo the corrections</Button>}
        </div>
        {entries && (
          <Part title="Project">
            <form id="new-project" onSubmit={submit} className="space-y-3">
              <AnalysedFields
                analysis={analysis}
                entries={entries}
                onChange={(change) => setCorrections({ ...corrections, ...change })}
              />
              <p role="status" className="flex items-center gap-2 text-xs wrap-anywhere text-faint">
                {streamed.activity && <Spinner />}
                {streamed.activity ? `${streamed.activity}…` : creditOf(analysis)}
              </p>
            </form>
          </Part>
        )}
      </div>
      <div className="shrink-0 space-y-2 border-t bg-panel px-5 py-3">
        <Notice severity="error">{createError}</Notice>
        <div className="flex items-center gap-4">
          {summary?.analysis && <DiskSpace disk={summary.disk} />}
          <Button
            type="submit"
            form="new-project"
            variant="primary"
            size="large"
            className="ml-auto"
            busy={busy}
            disabled={!entries || loading || waiting}
          >
            {busy ? "Importing the frames…" : "Create project"}
          </Button>
        </div>
      </div>
    </div>
  );
}

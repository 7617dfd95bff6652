import { type ReactNode, type SyntheticEvent, useState } from "react";
import type { FolderAnalysis } from "../../lib/agent/analysis/schema";
import type { FolderSummary, TargetSummary } from "../../lib/agent/analysis/summary";
import { postProject } from "../../lib/client/api";
import { fetchSummary } from "../../lib/client/projects-api";
import type { NewProjectBody, Project, SourceBody } from "../../lib/projects/schema";
import { Button } from "../ui/button";
import { Select } from "../ui/select";
import { Loading, Spinner } from "../ui/spinner";
import { FoundFrames, ImportBar, Part } from "./import-summary";
import { type AnalysisOrder, useFolderAnalysis } from "./new-project-analysis";
import { AnalysedFields, type Entries, entriesOf } from "./new-project-fields";
import { TargetFrames } from "./target-frames";
import { useCreateProject } from "./use-create-project";
import { useSorting } from "./use-sorting";

function askSummary(
  { folder_path, frame_types, frame_stacks }: SourceBody,
  signal: AbortSignal,
): Promise<FolderSummary> {
  return fetchSummary(folder_path, frame_types, signal, frame_stacks);
}

function diskFor(targets: TargetSummary[]): TargetSummary["disk"] | undefined {
  if (targets.length === 0) return undefined;
  return targets
    .map(({ disk }) => disk)
    .reduce((sum, disk) => ({
      free_bytes: sum.free_bytes,
      frames_bytes: sum.frames_bytes + disk.frames_bytes,
      copy_bytes: sum.copy_bytes + disk.copy_bytes,
      results_bytes: sum.results_bytes + disk.results_bytes,
    }));
}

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

/** What one folder holds, and the details of each target's project. `waiting` is set while more files arrive. */
export function NewProjectForm({ order, waiting }: { order: AnalysisOrder; waiting: boolean }): ReactNode {
  const sorting = useSorting(order, askSummary);
  const { summary, body } = sorting;
  const targets = summary?.targets ?? [];
  const hasSeveral = targets.length > 1;
  const [states, setStates] = useState(new Map<string, "wanted" | "unwanted" | "made">());
  const [corrections, setCorrections] = useState(new Map<string, Partial<Entries>>());
  const [shownName, setShownName] = useState<string>();
  // The agent's tools see the whole folder as it is, so its answer holds only for one target and until a correction.
  const streamed = useFolderAnalysis(sorting.reset || targets.length !== 1 ? undefined : order);
  const { busy, error, create } = useCreateProject();
  const [attempt, setAttempt] = useState<string>();

  const stateOf = ({ name }: TargetSummary): "wanted" | "unwanted" | "made" =>
    (hasSeveral && states.get(name)) || "wanted";
  const wanted = targets.filter((target) => stateOf(target) === "wanted");
  const shown = wanted.find(({ name }) => name === shownName) ?? wanted.at(0);
  const analysisOf = (target: TargetSummary): FolderAnalysis => streamed.analysis ?? target.analysis;
  // A lone target's name may change as frames arrive, and what was typed for it must stay.
  const keyOf = ({ name }: TargetSummary): string => (hasSeveral ? name : "");
  const entriesFor = (target: TargetSummary): Entries => ({
    ...entriesOf(analysisOf(target)),
    ...corrections.get(keyOf(target)),
  });
  const canTakeAll = hasSeveral && wanted.length === targets.length;
  const whole = canTakeAll &&
    shown &&
    summary?.analysis && { ...entriesOf(summary.analysis), ...corrections.get(keyOf(shown)) };
  const request = JSON.stringify([body, [...corrections]]);
  const isReady = !sorting.loading && !waiting && !busy;

  async function createEach(): Promise<Project[]> {
    const projects: Project[] = [];
    for (const target of wanted) {
      const choice = hasSeveral && { target: target.name, keep_source: target !== wanted.at(-1) };
      projects.push(await postProject({ ...detailsOf(entriesFor(target)), ...body, ...choice }));
      // If a later one fails, a second try must not make this one again.
      if (target !== wanted.at(-1)) setStates((old) => new Map(old).set(target.name, "made"));
    }
    return projects;
  }

  function start(work: () => Promise<Project | Project[]>): void {
    setAttempt(request);
    void create(work);
  }

  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    if (isReady && shown) start(createEach);
  }

  if (!summary && !sorting.error) return <Loading>Reading the headers…</Loading>;
  return (
    <div className="@container flex min-h-0 min-w-0 flex-col">
      <div className="grid min-h-0 flex-1 content-start gap-6 overflow-y-auto p-5 @3xl:grid-cols-[minmax(0,1fr)_minmax(18rem,36%)]">
        <FoundFrames sorting={sorting}>
          {hasSeveral && (
            <Part title={`${targets.length} targets found`}>
              <p className="text-xs text-muted">Each ticked target gets a project of its own.</p>
              {targets.map((target) => (
                <TargetFrames
                  key={target.name}
                  target={target}
                  state={stateOf(target)}
                  onToggle={() =>
                    setStates(new Map(states).set(target.name, wanted.includes(target) ? "unwanted" : "wanted"))
                  }
                  onRetype={(frame_types) => sorting.correct({ frame_types })}
                />
              ))}
            </Part>
          )}
        </FoundFrames>
        {shown && (
          <Part title="Project">
            {wanted.length > 1 && (
              <Select
                aria-label="Project to show"
                className="w-full"
                value={shown.name}
                options={wanted.map(({ name }, index) => ({
                  value: name,
                  label: `${index + 1} of ${wanted.length}: ${name}`,
                }))}
                onValueChange={setShownName}
              />
            )}
            <form id="new-project" onSubmit={submit} className="space-y-3">
              <AnalysedFields
                analysis={analysisOf(shown)}
                entries={entriesFor(shown)}
                onChange={(change) =>
                  setCorrections(
                    new Map(corrections).set(keyOf(shown), { ...corrections.get(keyOf(shown)), ...change }),
                  )
                }
              />
              <p role="status" className="flex items-center gap-2 text-xs wrap-anywhere text-faint">
                {streamed.activity && <Spinner />}
                {streamed.activity ? `${streamed.activity}…` : creditOf(analysisOf(shown))}
              </p>
            </form>
          </Part>
        )}
      </div>
      <ImportBar error={attempt === request ? error : undefined} disk={diskFor(wanted)}>
        {whole && (
          <Button
            size="large"
            disabled={!isReady}
            onClick={() => start(() => postProject({ ...detailsOf(whole), ...body }))}
          >
            One project for all
          </Button>
        )}
        <Button
          type="submit"
          form="new-project"
          variant="primary"
          size="large"
          busy={busy}
          disabled={!shown || !isReady}
        >
          {busy ? "Importing the frames…" : wanted.length > 1 ? `Create ${wanted.length} projects` : "Create project"}
        </Button>
      </ImportBar>
    </div>
  );
}

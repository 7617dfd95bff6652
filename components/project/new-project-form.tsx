import { type MouseEvent, type ReactNode, type SyntheticEvent, useId, useState } from "react";
import type { FolderAnalysis } from "../../lib/agent/analysis/schema";
import { postProject } from "../../lib/client/api";
import type { NewProjectBody } from "../../lib/projects/schema";
import { Button } from "../ui/button";
import { Input } from "../ui/input";
import { Notice } from "../ui/notice";
import { Spinner } from "../ui/spinner";
import { type AnalysisOrder, useFolderAnalysis } from "./new-project-analysis";
import { AnalysedFields, type Entries, entriesOf, Field } from "./new-project-fields";
import { useCreateProject } from "./use-create-project";

/** File managers put quotes around a copied path. */
function barePath(text: string): string {
  return text.trim().replace(/^(["'])(.+)\1$/, "$2");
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

/** Keeps the focus in the path, since leaving it starts an analysis that could move a button from under the click. */
function keepFocus(event: MouseEvent): void {
  event.preventDefault();
}

export function NewProjectForm(): ReactNode {
  const id = useId();
  const [folder, setFolder] = useState("");
  const [order, setOrder] = useState<AnalysisOrder>();
  const [corrections, setCorrections] = useState<Partial<Entries>>({});
  const [submitted, setSubmitted] = useState<string>();
  const { analysis, activity, error: analysisError } = useFolderAnalysis(order);
  const { busy, error: createError, create } = useCreateProject();
  const path = barePath(folder);
  const error = (submitted === path && createError) || analysisError;
  const entries = analysis && { ...entriesOf(analysis), ...corrections };
  const correct = (change: Partial<Entries>): void => setCorrections((known) => ({ ...known, ...change }));

  function changeFolder(text: string): void {
    setFolder(text);
    const next = barePath(text);
    if (next === path) return;
    setCorrections(({ name }) => (name === undefined ? {} : { name }));
    // A pasted path is read at once. One being typed passes through folders that may hold a whole disk.
    const isPasted = next.length > 1 && !folder.startsWith(text) && Math.abs(text.length - folder.length) !== 1;
    setOrder(isPasted ? { path: next } : undefined);
  }

  function read(): void {
    setSubmitted(undefined);
    setOrder({ path });
  }

  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    setSubmitted(path);
    const details = entries ? detailsOf(entries) : { name: corrections.name?.trim() || undefined };
    void create(() => postProject({ ...details, folder_path: path }));
  }

  return (
    <form onSubmit={submit} className="space-y-3">
      <div className="grid gap-1.5">
        <label htmlFor={id} className="text-xs font-medium">
          Folder path
        </label>
        <div className="flex gap-2">
          <Input
            id={id}
            className="flex-1"
            value={folder}
            onChange={(event) => changeFolder(event.target.value)}
            onBlur={() => path && !order && document.hasFocus() && read()}
            placeholder="The full path of a folder on this computer"
            aria-invalid={Boolean(error)}
          />
          <Button className="h-9!" disabled={!path} onMouseDown={keepFocus} onClick={read}>
            Analyse
          </Button>
        </div>
        <Notice severity="error">{error}</Notice>
      </div>
      <Field
        label="Name"
        value={entries?.name ?? corrections.name ?? ""}
        onChange={(event) => correct({ name: event.target.value })}
        placeholder="Optional: taken from the frames' headers"
      />
      {entries && <AnalysedFields analysis={analysis} entries={entries} onChange={correct} />}
      <div className="flex items-center justify-between gap-4 pt-1">
        <p role="status" className="flex min-w-0 items-center gap-2 text-xs wrap-anywhere text-faint">
          {activity && <Spinner />}
          {activity ? `${activity}…` : analysis && creditOf(analysis)}
        </p>
        <Button type="submit" variant="primary" busy={busy} disabled={!path} onMouseDown={keepFocus}>
          {busy ? "Importing the frames…" : "Create project"}
        </Button>
      </div>
    </form>
  );
}

import { type ComponentProps, type ReactNode, useId } from "react";
import type { FolderAnalysis } from "../../lib/agent/analysis/schema";
import { Input } from "../ui/input";
import { Select } from "../ui/select";

/** What the form's fields hold, as typed. */
export type Entries = Record<"name" | "object" | "date" | "camera" | "telescope" | "focalLength" | "template", string>;

export function entriesOf({ name, object_name, date, equipment, template }: FolderAnalysis): Entries {
  return {
    name,
    object: object_name ?? "",
    date: date ?? "",
    camera: equipment.camera ?? "",
    telescope: equipment.telescope ?? "",
    focalLength: equipment.focal_length_mm ? String(equipment.focal_length_mm) : "",
    template,
  };
}

function Field({ label, ...input }: ComponentProps<"input"> & { label: string }): ReactNode {
  const id = useId();
  return (
    <div className="grid min-w-0 gap-1.5">
      <label htmlFor={id} className="text-xs font-medium">
        {label}
      </label>
      <Input id={id} placeholder="Not in the headers" {...input} />
    </div>
  );
}

type Props = { analysis: FolderAnalysis; entries: Entries; onChange: (change: Partial<Entries>) => void };

/** What the analysis found, for the user to check and correct. */
export function AnalysedFields({ analysis, entries, onChange }: Props): ReactNode {
  const id = useId();
  const { templates, notes } = analysis;
  const chosen = templates.find(({ name }) => name === entries.template);
  const bind = (field: keyof Entries): ComponentProps<"input"> => ({
    value: entries[field],
    onChange: (event) => onChange({ [field]: event.target.value }),
  });
  return (
    <>
      <div className="grid grid-cols-2 gap-3">
        <div className="col-span-2">
          <Field label="Name" placeholder="Optional" {...bind("name")} />
        </div>
        <Field label="Object" {...bind("object")} />
        <Field label="Date" type="date" {...bind("date")} />
        <Field label="Camera" {...bind("camera")} />
        <Field label="Telescope" {...bind("telescope")} />
        <Field label="Focal length (mm)" type="number" min={0} step="any" {...bind("focalLength")} />
        <div className="col-span-2 grid min-w-0 gap-1.5">
          <label htmlFor={id} className="text-xs font-medium">
            Workflow
          </label>
          <Select
            id={id}
            className="h-9! min-w-0 px-3!"
            value={entries.template}
            options={templates.map(({ name, title }) => ({ value: name, label: title }))}
            onValueChange={(template) => template && onChange({ template })}
          />
        </div>
      </div>
      {chosen?.reason && <p className="text-xs wrap-anywhere">{chosen.reason}</p>}
      <p className="text-xs text-muted">{chosen?.steps.join(" → ")}</p>
      {notes.length > 0 && <p className="text-xs wrap-anywhere text-muted">The model notes: {notes.join(" ")}</p>}
    </>
  );
}

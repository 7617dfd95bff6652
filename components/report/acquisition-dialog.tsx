import { Check, Copy, Download, ListOrdered } from "lucide-react";
import { type ReactNode, useCallback, useId, useState } from "react";
import { z } from "zod";
import { acquisitionUrl, fetchAcquisition } from "../../lib/client/api";
import { useSession } from "../../lib/client/session";
import { useAction } from "../../lib/client/use-action";
import { useLatest } from "../../lib/client/use-latest";
import { useStored } from "../../lib/client/use-stored";
import { Button } from "../ui/button";
import { Dialog } from "../ui/dialog";
import { Input } from "../ui/input";
import { Notice } from "../ui/notice";
import { Select } from "../ui/select";

const numbersSchema = z.array(z.tuple([z.string(), z.string()]));

/** A caption is for one picture, so of several targets the first is shown until another is chosen. */
async function fetchOfOneTarget(projectId: string, target?: string): ReturnType<typeof fetchAcquisition> {
  const details = await fetchAcquisition(projectId, target);
  return target === undefined && details.targets.length > 1 ? fetchAcquisition(projectId, details.targets[0]) : details;
}

function FilterNumber({
  filter,
  value,
  onChange,
}: {
  filter: string;
  value: string;
  onChange(value: string): void;
}): ReactNode {
  const id = useId();
  return (
    <div className="flex items-center gap-2">
      <label htmlFor={id} className="max-w-32 truncate text-xs">
        {filter}
      </label>
      <Input
        compact
        id={id}
        inputMode="numeric"
        className="w-20"
        value={value}
        onChange={({ target }) => onChange(target.value.replace(/\D/g, "").replace(/^0+/, "").slice(0, 9))}
      />
    </div>
  );
}

function Details(): ReactNode {
  const { id } = useSession().project;
  const [target, setTarget] = useState<string>();
  // The same filters serve every project.
  const [stored, store] = useStored("noxara-astrobin-filters", numbersSchema);
  const [copied, setCopied] = useState<string>();
  const copying = useAction();
  const { value: details, error } = useLatest(useCallback(() => fetchOfOneTarget(id, target), [id, target]));
  if (!details)
    return error ? <Notice severity="error">{error}</Notice> : <p className="text-faint">Reading the headers…</p>;

  const { targets, sessions, text } = details;
  const shown = sessions[0].target ?? undefined;
  const numbers = new Map(stored);
  const filters = [...new Set(sessions.flatMap(({ filter, lucky }) => (lucky ? [] : (filter ?? []))))];
  const filterIds = filters.flatMap((filter) => (numbers.get(filter) ? `${filter}=${numbers.get(filter)}` : []));
  async function copy(): Promise<void> {
    if (!navigator.clipboard) throw new Error("The browser lets only a secure page copy. Select the text, or save it.");
    await navigator.clipboard.writeText(text);
    setCopied(text);
  }
  return (
    <div className="space-y-4">
      {targets.length > 1 && (
        <Select
          aria-label="Target"
          value={shown ?? targets[0]}
          options={targets.map((name) => ({ value: name, label: name }))}
          onValueChange={setTarget}
        />
      )}
      <pre className="rounded-md border bg-stage p-3 font-sans text-xs leading-relaxed wrap-anywhere whitespace-pre-wrap">
        {text}
      </pre>
      <div className="flex flex-wrap gap-2">
        <Button size="small" icon={copied === text ? Check : Copy} onClick={() => copying.run(copy)}>
          {copied === text ? "Copied" : "Copy"}
        </Button>
        <Button asChild size="small" icon={Download}>
          <a download href={acquisitionUrl(id, "text", shown)}>
            Save as text
          </a>
        </Button>
      </div>
      <Notice severity="error">{error ?? copying.error}</Notice>
      <section aria-label="AstroBin" className="space-y-3 border-t pt-4">
        <p className="text-xs text-muted">
          AstroBin's acquisition form imports a CSV.
          {filters.length > 0 &&
            " It knows a filter by the number in the address of its page there. Those that you give are kept in this browser."}
        </p>
        {filters.length > 0 && (
          <div className="flex flex-wrap gap-x-4 gap-y-2">
            {filters.map((filter) => (
              <FilterNumber
                key={filter}
                filter={filter}
                value={numbers.get(filter) ?? ""}
                onChange={(value) => store([...numbers.set(filter, value)])}
              />
            ))}
          </div>
        )}
        <Button asChild size="small" icon={Download}>
          <a download href={acquisitionUrl(id, "csv", shown, filterIds)}>
            Save AstroBin's CSV
          </a>
        </Button>
      </section>
    </div>
  );
}

export function AcquisitionDialog(): ReactNode {
  return (
    <Dialog
      title="Acquisition details"
      description="From the headers of the lights that are in use. They say nothing of where you were."
      trigger={
        <Button variant="ghost" size="small" icon={ListOrdered}>
          <span className="@max-lg:sr-only">Acquisition</span>
        </Button>
      }
    >
      <Details />
    </Dialog>
  );
}

import { type ReactNode, useEffect, useEffectEvent, useState } from "react";
import { FIELD_LABELS, type SettingsDraft } from "../../lib/agent/models/schema";
import { formatCount } from "../../lib/client/format";
import { fetchModelNames } from "../../lib/client/settings-api";
import { Button } from "../ui/button";
import { Input } from "../ui/input";
import { Notice } from "../ui/notice";
import { Select } from "../ui/select";
import { Spinner } from "../ui/spinner";
import { SettingRow } from "./setting-row";
import { useProbe } from "./use-probe";

type Props = { draft: SettingsDraft; suggested: string[]; offered?: string[]; onChange: (model: string) => void };

async function listModels(draft: SettingsDraft, signal: AbortSignal): Promise<string[]> {
  const names = (await fetchModelNames(draft, signal)).filter(Boolean);
  if (names.length === 0) throw new Error("The server has no models yet. Install one there, or type its name.");
  return names;
}

export function ModelRow({ draft, suggested, offered, onChange }: Props): ReactNode {
  const [listed, setListed] = useState<string[]>();
  const { busy, value: names, error, start, cancel } = useProbe(draft, listModels);
  const offer = useEffectEvent((found: string[]): void => {
    setListed(found);
    if (!draft.model) onChange(found[0]);
  });
  useEffect(() => names && offer(names), [names]);
  useEffect(() => offered && offer(offered), [offered]);

  const options = [...new Set([draft.model, ...(listed ?? [])])].map((name) => ({ value: name, label: name }));
  const help = listed ? `The server lists ${formatCount(listed.length, "model")}.` : "It must be able to call tools.";
  return (
    <div>
      <SettingRow label={FIELD_LABELS.model} help={help}>
        {(id) =>
          listed ? (
            <>
              <Select
                id={id}
                value={draft.model}
                options={options}
                onValueChange={onChange}
                className="min-w-0 flex-1"
              />
              <Button size="small" onClick={() => setListed(undefined)}>
                Type a name
              </Button>
            </>
          ) : (
            <>
              <Input
                compact
                id={id}
                list={`${id}-suggested`}
                value={draft.model}
                onChange={(event) => onChange(event.target.value)}
                className="flex-1"
              />
              <datalist id={`${id}-suggested`}>
                {suggested.map((name) => (
                  <option key={name} value={name} />
                ))}
              </datalist>
              <Button size="small" onClick={busy ? cancel : start}>
                {busy && <Spinner />}
                {busy ? "Stop listing" : "List models"}
              </Button>
            </>
          )
        }
      </SettingRow>
      <div className="px-4 pb-2.5 empty:hidden">
        <Notice severity="error">{error}</Notice>
      </div>
    </div>
  );
}

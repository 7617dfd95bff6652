import { type ReactNode, useState } from "react";
import type { SettingsDraft } from "../../lib/agent/models/schema";
import { formatCount } from "../../lib/client/format";
import { fetchModelNames } from "../../lib/client/settings-api";
import { useAction } from "../../lib/client/use-action";
import { Button } from "../ui/button";
import { Input } from "../ui/input";
import { Notice } from "../ui/notice";
import { Select } from "../ui/select";
import { SettingRow } from "./setting-row";

type Props = { draft: SettingsDraft; suggested: string[]; onChange: (model: string) => void };

export function ModelRow({ draft, suggested, onChange }: Props): ReactNode {
  const [listed, setListed] = useState<string[]>();
  const { busy, error, run } = useAction();

  async function list(): Promise<void> {
    const names = (await fetchModelNames(draft)).filter(Boolean);
    if (names.length === 0) throw new Error("The server has no models yet. Install one there, or type its name.");
    setListed(names);
    if (!draft.model) onChange(names[0]);
  }

  const options = [...new Set([draft.model, ...(listed ?? [])])].map((name) => ({ value: name, label: name }));
  const help = listed ? `The server lists ${formatCount(listed.length, "model")}.` : "It must be able to call tools.";
  return (
    <div>
      <SettingRow label="Model" help={help}>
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
              <Button size="small" busy={busy} onClick={() => run(list)}>
                List models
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

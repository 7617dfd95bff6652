import type { ReactNode } from "react";
import { FIELD_LABELS, type SettingsDraft, wireFormatSchema } from "../../lib/agent/models/schema";
import { Input } from "../ui/input";
import { Select } from "../ui/select";
import { Switch } from "../ui/switch";
import { SettingRow } from "./setting-row";

const PRICES = [
  { field: "input_price", help: "With prices, each answer shows its cost." },
  { field: "output_price", help: undefined },
] as const;

const FORMATS = [
  { value: "automatic", label: "Automatic" },
  { value: "chat_completions", label: "Chat Completions" },
  { value: "responses", label: "Responses" },
];

type Props = { draft: SettingsDraft; isCompactByDefault: boolean; onChange: (change: Partial<SettingsDraft>) => void };

export function OptionRows({ draft, isCompactByDefault, onChange }: Props): ReactNode {
  return (
    <>
      {PRICES.map(({ field, help }) => (
        <SettingRow key={field} label={FIELD_LABELS[field]} help={help}>
          {(id) => (
            <>
              <span className="text-xs text-faint">US$ per million tokens</span>
              <Input
                compact
                id={id}
                type="number"
                min={0}
                step="any"
                value={draft[field] ?? ""}
                onChange={({ target }) => onChange({ [field]: target.value === "" ? null : target.valueAsNumber })}
                className="w-24"
              />
            </>
          )}
        </SettingRow>
      ))}
      <SettingRow label="Allow pictures" help="Sends a step's preview when the model looks at it.">
        {(id) => (
          <Switch id={id} checked={draft.allow_pictures} onCheckedChange={(on) => onChange({ allow_pictures: on })} />
        )}
      </SettingRow>
      <SettingRow label="Compact mode" help="Shorter requests, for a context of 4,096 tokens.">
        {(id) => (
          <Switch
            id={id}
            checked={draft.compact ?? isCompactByDefault}
            onCheckedChange={(compact) => onChange({ compact })}
          />
        )}
      </SettingRow>
      <SettingRow label="Protocol" help="Change it if the server refuses tools.">
        {(id) => (
          <Select
            id={id}
            value={draft.format ?? "automatic"}
            options={FORMATS}
            onValueChange={(value) => onChange({ format: wireFormatSchema.safeParse(value).data ?? null })}
            className="w-44"
          />
        )}
      </SettingRow>
    </>
  );
}

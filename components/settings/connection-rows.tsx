import type { ReactNode } from "react";
import { FIELD_LABELS, type ProviderView, type SettingsDraft } from "../../lib/agent/models/schema";
import { Input } from "../ui/input";
import { KeyRow } from "./key-row";
import { ModelRow } from "./model-row";
import { SettingRow } from "./setting-row";

type Props = {
  draft: SettingsDraft;
  provider: ProviderView;
  /** A key is saved for the endpoint that the draft names. */
  hasKey: boolean;
  /** What the server listed when it refused the model. */
  offered?: string[];
  onChange: (change: Partial<SettingsDraft>) => void;
};

function keyPlaceholder({ draft, provider }: Props): string | undefined {
  if (provider.has_environment_key && !draft.base_url) return `Taken from ${provider.key_variable}`;
  return provider.needs_key ? "Paste your key" : undefined;
}

export function ConnectionRows(props: Props): ReactNode {
  const { draft, provider, hasKey, offered, onChange } = props;
  return (
    <>
      <SettingRow
        label={FIELD_LABELS.base_url}
        help={`${provider.url ? "Optional. " : ""}Changing it drops the saved key.`}
      >
        {(id) => (
          <Input
            compact
            id={id}
            value={draft.base_url}
            placeholder={provider.url ?? "The server's http or https address"}
            onChange={(event) => onChange({ base_url: event.target.value })}
            className="flex-1"
          />
        )}
      </SettingRow>
      <KeyRow
        label={FIELD_LABELS.key}
        value={draft.key}
        hasKey={hasKey}
        placeholder={keyPlaceholder(props)}
        onChange={(key) => onChange({ key })}
      />
      <ModelRow
        key={`${provider.name} ${draft.base_url}`}
        draft={draft}
        offered={offered}
        suggested={provider.models}
        onChange={(model) => onChange({ model })}
      />
    </>
  );
}

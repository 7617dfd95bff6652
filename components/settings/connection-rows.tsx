import type { ReactNode } from "react";
import { FIELD_LABELS, type ProviderView, type SettingsDraft } from "../../lib/agent/models/schema";
import { Button } from "../ui/button";
import { Input } from "../ui/input";
import { ModelRow } from "./model-row";
import { SettingRow } from "./setting-row";

type Props = {
  draft: SettingsDraft;
  provider: ProviderView;
  /** A key is saved for the endpoint that the draft names. */
  hasKey: boolean;
  onChange: (change: Partial<SettingsDraft>) => void;
};

function keyPlaceholder({ draft, provider, hasKey }: Props): string {
  if (hasKey) return "Saved. Type to replace it";
  if (provider.has_environment_key && !draft.base_url) return `Taken from ${provider.key_variable}`;
  return provider.needs_key ? "Paste your key" : "Only if the server asks for one";
}

export function ConnectionRows(props: Props): ReactNode {
  const { draft, provider, hasKey, onChange } = props;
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
      <SettingRow label={FIELD_LABELS.key} help="Kept on this computer, and sent only to that address.">
        {(id) => (
          <>
            <Input
              compact
              id={id}
              type="password"
              autoComplete="new-password"
              value={draft.key ?? ""}
              placeholder={keyPlaceholder(props)}
              onChange={(event) => onChange({ key: event.target.value || undefined })}
              className="flex-1"
            />
            {hasKey && (
              <Button size="small" onClick={() => onChange({ key: "" })}>
                Remove
              </Button>
            )}
          </>
        )}
      </SettingRow>
      <ModelRow
        key={`${provider.name} ${draft.base_url}`}
        draft={draft}
        suggested={provider.models}
        onChange={(model) => onChange({ model })}
      />
    </>
  );
}

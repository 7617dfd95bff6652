import { type ReactNode, useState } from "react";
import type { LocalServer, SettingsDraft } from "../../lib/agent/models/schema";
import { findLocalServers } from "../../lib/client/settings-api";
import { useAction } from "../../lib/client/use-action";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { SettingRow } from "./setting-row";

type Props = { draft: SettingsDraft; onPick: (server: LocalServer, model: string) => void };

export function LocalRow({ draft, onPick }: Props): ReactNode {
  const [servers, setServers] = useState<LocalServer[]>([]);
  const { busy, error, run } = useAction();
  return (
    <div>
      <SettingRow label="Find local models" help="Asks Ollama and LM Studio on this computer for their models.">
        {(id) => (
          <Button id={id} size="small" busy={busy} onClick={() => run(() => findLocalServers().then(setServers))}>
            Find local models
          </Button>
        )}
      </SettingRow>
      <div aria-live="polite" className="space-y-2 px-4 pb-2.5 text-xs empty:hidden">
        <Notice severity="error">{error}</Notice>
        {servers.map((server) => (
          <div key={server.provider} className="flex flex-wrap items-center gap-1.5">
            <span className="w-20 font-medium">{server.title}</span>
            {server.problem && <span className="text-muted wrap-anywhere">{server.problem}</span>}
            {server.models.map((model) => (
              <Button
                key={model}
                size="small"
                aria-pressed={draft.provider === server.provider && draft.model === model}
                onClick={() => onPick(server, model)}
                className="max-w-full aria-pressed:border-accent"
              >
                <span className="truncate">{model}</span>
              </Button>
            ))}
          </div>
        ))}
      </div>
    </div>
  );
}

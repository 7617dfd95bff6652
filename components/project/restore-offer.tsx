import { History } from "lucide-react";
import { type ReactNode, useCallback } from "react";
import type { Damage } from "../../lib/agent/recovery";
import { requestJson } from "../../lib/client/http";
import { useAction } from "../../lib/client/use-action";
import { useLoad } from "../../lib/client/use-load";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";

function offerOf({ file, good_version_at, can_restore }: Damage): string {
  if (!can_restore) return `${file} is damaged, and there is no earlier version. Mend it in a text editor.`;
  const outcome = good_version_at
    ? `Its last good version is from ${new Date(good_version_at).toLocaleString()}.`
    : "There is no earlier version, but it can start afresh.";
  return `${file} is damaged. ${outcome} The damaged file will be kept beside it.`;
}

/** Renders nothing while the project's files are whole. */
export function RestoreOffer({ projectId }: { projectId: string }): ReactNode {
  const path = `/projects/${encodeURIComponent(projectId)}/restore`;
  const { value } = useLoad(useCallback(() => requestJson<{ damaged: Damage[] }>(path), [path]));
  const action = useAction();
  async function restore({ file }: Damage): Promise<void> {
    await requestJson(path, { body: { file } });
    window.location.reload();
  }
  return value?.damaged.map((damage) => (
    <Notice key={damage.file} severity="warning">
      <p>{action.error ?? offerOf(damage)}</p>
      {damage.can_restore && (
        <Button
          size="small"
          className="mt-2"
          icon={History}
          busy={action.busy}
          onClick={() => action.run(() => restore(damage))}
        >
          {damage.good_version_at ? "Restore the last good version" : "Set it aside"}
        </Button>
      )}
    </Notice>
  ));
}

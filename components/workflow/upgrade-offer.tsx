import { Sparkles } from "lucide-react";
import type { ReactNode } from "react";
import { z } from "zod";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { fetchTemplates } from "../../lib/client/templates-api";
import { useAction } from "../../lib/client/use-action";
import { useLoad } from "../../lib/client/use-load";
import { useStored } from "../../lib/client/use-stored";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";

/** Renders nothing unless the workflow was planned before its template gained its present finishing. */
export function UpgradeOffer(): ReactNode {
  const workflow = useWorkflow((state) => state.workflow);
  const edit = useWorkflow((state) => state.edit);
  const running = useRunning();
  const [isDeclined, decline] = useStored(`noxara.upgrade-declined.${useSession().project.id}`, z.boolean());
  const { value } = useLoad(fetchTemplates);
  const { busy, error, run } = useAction();
  const { name = "", upgrade } = value?.templates.find((each) => each.name === workflow?.template) ?? {};
  if (!upgrade || isDeclined || workflow?.steps.some(({ module }) => upgrade.unless.includes(module))) return null;
  return (
    <aside aria-label="A newer plan" className="space-y-2 rounded-lg border border-accent/60 bg-card px-3 py-2 text-xs">
      <p className="text-muted">
        {upgrade.reason} It replaces the finishing steps, and keeps the stack, the crop and the exports. Undo brings the
        old ones back.
      </p>
      <div className="flex gap-2">
        <Button
          size="small"
          icon={Sparkles}
          busy={busy}
          disabled={running}
          onClick={() => run(() => edit({ type: "template", name, finishing_only: true }))}
        >
          Use the new plan
        </Button>
        <Button size="small" variant="ghost" onClick={() => decline(true)}>
          Keep mine
        </Button>
      </div>
      <Notice severity="error">{error}</Notice>
    </aside>
  );
}

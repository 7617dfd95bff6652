import { Check } from "lucide-react";
import type { ReactNode } from "react";
import type { CardPicture } from "../../lib/agent/schema";
import type { WorkflowEdit } from "../../lib/client/api";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { useAction } from "../../lib/client/use-action";
import type { Step } from "../../lib/workflow/schema";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";

type Pick = NonNullable<CardPicture["pick"]>;

function stepsFor({ module, step_ids: ids }: Pick, steps: Step[] = []): Step[] {
  return steps.filter((step) => step.module === module && (ids.length === 0 || ids.includes(step.id)));
}

/** Makes a variant's settings the workflow's, as the user's own edit, and runs it. */
export function PickButton({ label, pick }: { label: string; pick: Pick }): ReactNode {
  const { workflow: store, modules } = useSession();
  const present = stepsFor(
    pick,
    useWorkflow((state) => state.workflow?.steps),
  );
  const running = useRunning();
  const { busy, error, run } = useAction();
  const { module, parameters, disabled } = pick;
  const declared = modules.find(({ name }) => name === module)?.parameters;
  const holds = (step: Step): boolean =>
    Boolean(step.disabled) === disabled &&
    Object.entries(parameters).every(([name, value]) => {
      const usual = declared?.find((parameter) => parameter.name === name)?.default;
      return JSON.stringify(step.parameters[name] ?? usual) === JSON.stringify(value ?? usual);
    });
  const isInUse = present.length > 0 ? present.every(holds) : disabled;

  async function apply(): Promise<void> {
    const { edit, execute } = store.getState();
    const changes = present.map(({ id }): WorkflowEdit => ({ type: "modify", step_id: id, parameters, disabled }));
    await edit(present.length === 0 ? { type: "add", module, parameters } : { type: "several", edits: changes });
    await execute();
  }
  const text = isInUse ? "In use" : "Use this";
  return (
    <>
      <Button
        size="small"
        icon={isInUse ? Check : undefined}
        aria-label={`${text}: ${label}`}
        busy={busy}
        disabled={isInUse || running}
        onClick={() => run(apply)}
      >
        {text}
      </Button>
      <Notice severity="error">{error}</Notice>
    </>
  );
}

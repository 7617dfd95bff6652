import { ArrowDown, ArrowUp, Columns2, Eye, EyeOff, StarOff, StepForward, Trash2 } from "lucide-react";
import type { KeyboardEvent } from "react";
import type { WorkflowEdit } from "../../lib/client/api";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { withoutMaskSteps } from "../../lib/client/step-masks";
import { useAction } from "../../lib/client/use-action";
import { makerOf } from "../../lib/client/viewer-source";
import type { Step } from "../../lib/workflow/schema";
import type { MenuItem } from "../ui/menu";
import { useReview } from "./review-controls";

type StepActions = { items: MenuItem[]; error?: string; onKeyDown: (event: KeyboardEvent) => void };

/** What can be done to a step as a whole. Alt with an arrow moves it. */
export function useStepActions(step: Step): StepActions {
  // Masks keep to their steps, so a move goes past them.
  const steps = withoutMaskSteps(useWorkflow((state) => state.workflow?.steps) ?? [], useSession().modules, step);
  const edit = useWorkflow((state) => state.edit);
  const execute = useWorkflow((state) => state.execute);
  const running = useRunning();
  const { error, run } = useAction();
  const review = useReview();
  const index = steps.findIndex(({ id }) => id === step.id);
  const step_id = step.id;
  const editing = (change: WorkflowEdit, impossible: boolean = false): Pick<MenuItem, "disabled" | "onSelect"> => ({
    disabled: running || impossible,
    onSelect: () => void run(() => edit(change)),
  });
  const up = editing({ type: "move", step_id, after: steps[index - 2]?.id ?? null }, index === 0);
  const down = editing({ type: "move", step_id, after: steps[index + 1]?.id ?? null }, index === steps.length - 1);
  const maker = makerOf(step, steps);
  const returnsStars = useSession().modules.some(
    ({ name, inputs }) => name === step.module && inputs.some(({ partner }) => partner),
  );
  const items: MenuItem[] = [
    { label: "Run from here", icon: StepForward, disabled: running, onSelect: () => void run(() => execute(step_id)) },
    { label: "Move up", icon: ArrowUp, shortcut: "Alt ↑", ...up },
    { label: "Move down", icon: ArrowDown, shortcut: "Alt ↓", ...down },
    {
      label: step.disabled ? "Enable" : "Disable",
      icon: step.disabled ? Eye : EyeOff,
      ...editing({ type: "modify", step_id, disabled: !step.disabled }),
    },
    {
      label: "Compare with and without",
      icon: Columns2,
      disabled: !review.isReady || step.inputs[0]?.type !== "file" || !step.outputs[0]?.path.endsWith(".fits"),
      onSelect: () =>
        review.ask(`Compare with and without ${step.name}`, {
          kind: "compare",
          step: step_id,
          variants: [{}, { disabled: true }],
        }),
    },
    ...(maker && returnsStars
      ? [
          {
            label: "Export without the stars",
            icon: StarOff,
            ...editing({ type: "add", module: "export", name: "Export without stars", after: maker.id }),
          },
        ]
      : []),
    { label: "Remove", icon: Trash2, ...editing({ type: "remove", step_id }) },
  ];
  function onKeyDown(event: KeyboardEvent): void {
    const move = event.altKey && { ArrowUp: up, ArrowDown: down }[event.key];
    if (!move || move.disabled) return;
    event.preventDefault();
    move.onSelect();
  }
  return { items, error, onKeyDown };
}

import { Eye } from "lucide-react";
import { type ReactNode, useId, useRef } from "react";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { maskMakerOf } from "../../lib/client/step-masks";
import { formatParameter, parameterValue } from "../../lib/client/step-parameters";
import { useAction } from "../../lib/client/use-action";
import { finishingChain, livePreviewOf } from "../../lib/client/viewer-source";
import { MASK_INPUT, roleOf } from "../../lib/modules/info";
import type { Step } from "../../lib/workflow/schema";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { Select } from "../ui/select";
import { ParameterForm } from "./parameter-form";

/** No choice has a space or a bracket. */
const [NO_MASK, BY_HAND] = ["(none)", "(by hand)"];

/** Before that, a preview of a mask would cost as much as the run, and hold its pictures up. */
function hasRun(steps: Step[]): boolean {
  return steps.some(({ preview }) => preview);
}

export function ShowMask({ mask }: { mask: Step }): ReactNode {
  const { modules } = useSession();
  const steps = useWorkflow((state) => state.workflow?.steps) ?? [];
  const view = useWorkflow((state) => state.view);
  const isShown = useWorkflow((state) => state.viewedStepId === mask.id);
  const hasPicture =
    mask.preview || (hasRun(steps) && livePreviewOf(finishingChain(mask, steps, modules), null, { steps, modules }));
  if (mask.disabled) return <p className="text-2xs text-faint">The mask is turned off, so the step acts everywhere.</p>;
  if (!hasPicture) return <p className="text-2xs text-faint">Run the workflow to see the mask and draw on it.</p>;
  return (
    <Button
      size="small"
      icon={Eye}
      aria-pressed={isShown}
      onClick={() => view(isShown ? undefined : mask.id)}
      className="aria-pressed:border-accent/50 aria-pressed:text-accent"
    >
      Show the mask
    </Button>
  );
}

/** Chooses where a step acts, and holds the settings of its mask. Nothing for a step that takes none. */
export function MaskField({ step }: { step: Step }): ReactNode {
  const id = useId();
  const field = useRef<HTMLFieldSetElement>(null);
  const { modules, workflow } = useSession();
  const steps = useWorkflow((state) => state.workflow?.steps) ?? [];
  const running = useRunning();
  const { error, run } = useAction();
  const [selection, ...settings] = modules.find(({ role }) => role === "mask")?.parameters ?? [];
  const ports = modules.find(({ name }) => name === step.module)?.inputs ?? [];
  if (!selection || !ports.some(({ name }) => name === MASK_INPUT)) return null;

  const maker = maskMakerOf(step, steps);
  const mask = maker && roleOf(maker, modules) === "mask" ? maker : undefined;
  const byHand = mask ? undefined : step.inputs.find(({ name }) => name === MASK_INPUT);
  const options = [
    { value: NO_MASK, label: "None" },
    ...Object.keys(selection.choices ?? {}).map((value) => ({ value, label: formatParameter(selection, value) })),
    ...(byHand ? [{ value: BY_HAND, label: maker?.name ?? byHand.path }] : []),
  ];

  async function choose(value: string): Promise<void> {
    const { edit, view } = workflow.getState();
    await edit({ type: "mask", step_id: step.id, mask: value === NO_MASK ? null : { [selection.name]: value } });
    const after = workflow.getState().workflow?.steps ?? [];
    const made = maskMakerOf(after.find((each) => each.id === step.id) ?? step, after);
    if (made && hasRun(after)) view(made.id);
    // The mask's own card has come in above, and its settings below.
    requestAnimationFrame(() => field.current?.scrollIntoView({ block: "center" }));
  }

  return (
    <fieldset ref={field} aria-label={`Mask of ${step.name}`} className="mt-3 min-w-0 space-y-3 border-t pt-3">
      <div className="grid grid-cols-[minmax(0,1fr)_auto] items-center gap-x-2 gap-y-1">
        <label htmlFor={id} className="text-xs font-medium">
          Mask
        </label>
        <Select
          id={id}
          value={mask ? String(parameterValue(mask, selection)) : byHand ? BY_HAND : NO_MASK}
          options={options}
          disabled={running}
          onValueChange={(value) => run(() => choose(value))}
          className="w-38"
        />
        <p className="col-span-2 text-2xs text-faint">Confines this step to a part of the picture.</p>
      </div>
      <Notice severity="error">{error}</Notice>
      {mask && <ShowMask mask={mask} />}
      {mask && <ParameterForm step={mask} parameters={settings} />}
    </fieldset>
  );
}

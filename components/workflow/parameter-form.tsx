import { Columns3, RotateCcw } from "lucide-react";
import { type ReactNode, useEffect, useId, useState } from "react";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { autoChoice, formatParameter, parameterValue } from "../../lib/client/step-parameters";
import { useAction } from "../../lib/client/use-action";
import { valuesAround } from "../../lib/client/variants";
import { hasEffect, type ParameterInfo } from "../../lib/modules/info";
import type { Step } from "../../lib/workflow/schema";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { ToggleRow } from "../ui/toggle-row";
import { CONTROLS } from "./parameter-controls";
import { useReview } from "./review-controls";

function ParameterField({ step, parameter }: { step: Step; parameter: ParameterInfo }): ReactNode {
  const id = useId();
  const edit = useWorkflow((state) => state.edit);
  const setDraft = useWorkflow((state) => state.setDraft);
  const running = useRunning();
  const { error, run } = useAction();
  const value = parameterValue(step, parameter);
  const Control = CONTROLS[parameter.editor ?? parameter.kind];
  const resetLabel = `Reset ${parameter.label} to ${formatParameter(parameter, parameter.default)}`;

  const review = useReview();
  const values = valuesAround(parameter, value === "auto" ? autoChoice(step, parameter) : value);
  const compareLabel = `Compare values of ${parameter.label}`;
  function compare(): void {
    const shown = values.map((each) => formatParameter(parameter, each)).join(", ");
    const variants = values.map((each) => ({ [parameter.name]: each }));
    review.ask(`Compare ${parameter.label} of ${step.name}: ${shown}`, { kind: "compare", step: step.id, variants });
  }

  function change(next: unknown): Promise<void> {
    return run(() => edit({ type: "modify", step_id: step.id, parameters: { [parameter.name]: next } }));
  }

  return (
    <div className="grid grid-cols-[minmax(0,1fr)_auto] items-center gap-x-2 gap-y-1">
      <div className="flex min-h-7 items-center gap-0.5">
        <label htmlFor={id} className="text-xs font-medium">
          {parameter.label}
        </label>
        {JSON.stringify(value) !== JSON.stringify(parameter.default) && (
          <Button
            variant="ghost"
            size="icon"
            icon={RotateCcw}
            aria-label={resetLabel}
            title={resetLabel}
            disabled={running}
            onClick={() => change(null)}
          />
        )}
        {review.isReady && values.length > 1 && (
          <Button
            variant="ghost"
            size="icon"
            icon={Columns3}
            aria-label={compareLabel}
            title={compareLabel}
            onClick={compare}
          />
        )}
      </div>
      <Control
        field={{ id, disabled: running, "aria-describedby": `${id}-help` }}
        step={step}
        parameter={parameter}
        value={value}
        chosen={autoChoice(step, parameter)}
        onChange={change}
        onDrag={(next) =>
          setDraft(next === undefined ? null : { step_id: step.id, parameters: { [parameter.name]: next } })
        }
      />
      <div className="col-span-2 space-y-1">
        <p id={`${id}-help`} className="text-2xs text-faint">
          {parameter.help}
        </p>
        <Notice severity="error">{error}</Notice>
      </div>
    </div>
  );
}

export function ParameterForm({ step, parameters }: { step: Step; parameters: ParameterInfo[] }): ReactNode {
  const { workflow, modules } = useSession();
  const declared = modules.find(({ name }) => name === step.module)?.parameters ?? [];
  useEffect(() => workflow.setState({ tunedStepId: step.id }), [workflow, step.id]);
  const groups = [...new Set(parameters.flatMap(({ group }) => group ?? []))];
  const [chosen, choose] = useState(
    parameters.find(({ group, name }) => group && name in step.parameters)?.group ?? groups[0],
  );
  const shown = parameters.filter((each) => (!each.group || each.group === chosen) && hasEffect(step, each, declared));
  if (parameters.length === 0) return <p className="text-xs text-faint">This step has no parameters.</p>;
  return (
    <div className="space-y-3">
      {groups.length > 0 && <ToggleRow label="Settings for" names={groups} chosen={chosen} onChoose={choose} />}
      {shown.map((parameter) => (
        <ParameterField key={parameter.name} step={step} parameter={parameter} />
      ))}
    </div>
  );
}

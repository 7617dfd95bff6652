import { StepForward } from "lucide-react";
import type { ReactNode } from "react";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { useAction } from "../../lib/client/use-action";
import { type ParameterInfo, roleOf } from "../../lib/modules/info";
import type { Step } from "../../lib/workflow/schema";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { Tabs } from "../ui/tabs";
import { MaskField, ShowMask } from "./mask-field";
import { ParameterForm } from "./parameter-form";
import { StepFiles } from "./step-files";
import { StepResults } from "./step-results";

export function StepDetails({ step, parameters }: { step: Step; parameters: ParameterInfo[] }): ReactNode {
  const execute = useWorkflow((state) => state.execute);
  const running = useRunning();
  const { busy, error, run } = useAction();
  const isMask = roleOf(step, useSession().modules) === "mask";
  const form = (
    <>
      {isMask && (
        <div className="mb-3">
          <ShowMask mask={step} />
        </div>
      )}
      <ParameterForm step={step} parameters={parameters} />
      <MaskField step={step} />
    </>
  );
  return (
    <>
      <Tabs
        label={`Details of ${step.name}`}
        tabs={[
          { title: "Parameters", content: form },
          { title: "Results", content: <StepResults step={step} parameters={parameters} /> },
          { title: "Inputs and outputs", content: <StepFiles step={step} /> },
        ]}
      />
      <div className="sticky -bottom-2 space-y-2 rounded-b-lg border-t bg-card px-3 py-2">
        <Button
          size="small"
          icon={StepForward}
          busy={busy}
          disabled={running}
          onClick={() => run(() => execute(step.id))}
        >
          Run from here
        </Button>
        <Notice severity="error">{error}</Notice>
      </div>
    </>
  );
}

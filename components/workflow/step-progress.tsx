import type { ReactNode } from "react";
import { useWorkflow } from "../../lib/client/session";
import type { Step } from "../../lib/workflow/schema";
import { Progress } from "../ui/progress";

export function StepProgress({ step }: { step: Step }): ReactNode {
  const activity = useWorkflow((state) => (state.activity?.stepId === step.id ? state.activity : undefined));
  const fraction = activity?.progress ?? 0;
  return (
    <div>
      <div className="flex justify-between gap-3 text-2xs text-accent">
        <span className="truncate">{activity?.message ?? "Starting…"}</span>
        <span className="tabular-nums">{Math.round(100 * fraction)}%</span>
      </div>
      <Progress label={`${step.name} progress`} fraction={fraction} />
    </div>
  );
}

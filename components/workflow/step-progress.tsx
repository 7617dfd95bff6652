import { type ReactNode, useState } from "react";
import { formatDuration } from "../../lib/client/format";
import { useWorkflow } from "../../lib/client/session";
import type { Step } from "../../lib/workflow/schema";
import { Progress } from "../ui/progress";

/** Less progress than this says too little about the pace. */
const TELLING_PROGRESS = 0.05;

export function StepProgress({ step }: { step: Step }): ReactNode {
  const activity = useWorkflow((state) => (state.activity?.stepId === step.id ? state.activity : undefined));
  const fraction = activity?.progress ?? 0;
  // After a reload the step is already under way, so the pace is taken from where it was first seen.
  const [first] = useState(() => ({ fraction, atMs: Date.now() }));
  const gained = fraction - first.fraction;
  const secondsLeft = Math.ceil(((1 - fraction) * (Date.now() - first.atMs)) / gained / 1000);
  return (
    <div>
      <div className="flex justify-between gap-3 text-2xs text-accent">
        <span className="truncate">{activity?.message ?? "Starting…"}</span>
        <span className="shrink-0 tabular-nums">
          {Math.round(100 * fraction)}%
          {gained > TELLING_PROGRESS && secondsLeft > 0 && ` · ${formatDuration(secondsLeft)} left`}
        </span>
      </div>
      <Progress label={`${step.name} progress`} fraction={fraction} />
    </div>
  );
}

import { Workflow as WorkflowIcon } from "lucide-react";
import type { ReactNode } from "react";
import { branchNameOf, layOutLanes } from "../../lib/client/lanes";
import type { Step } from "../../lib/workflow/schema";
import { EmptyState } from "../ui/empty-state";
import { LaneGutter } from "./lane-gutter";
import { StepCard } from "./step-card";

/** More cards than this no longer fit a small screen with their reasons showing. */
const MOST_FULL_CARDS = 6;

export function StepList({ steps }: { steps: Step[] }): ReactNode {
  if (steps.length === 0) {
    return (
      <EmptyState icon={WorkflowIcon} title="No steps" message="Add a step, or ask in chat for those that you want." />
    );
  }
  const rows = layOutLanes(steps);
  const lanes = Math.max(...rows.map(({ lane }) => lane)) + 1;
  const branches = steps.map(branchNameOf);
  return (
    <ol>
      {steps.map((step, index) => (
        <li key={step.id}>
          {branches[index] !== branches[index - 1] && (
            <div className="flex gap-1">
              <LaneGutter row={rows[index]} lanes={lanes} />
              <h3 className="eyebrow py-1.5 normal-case">
                {branches[index] ? `Branch: ${branches[index]}` : "Main line"}
              </h3>
            </div>
          )}
          <div className="flex gap-1">
            <LaneGutter row={rows[index]} lanes={lanes} status={step.status} />
            <div className="min-w-0 flex-1 pb-1.5">
              <StepCard step={step} number={index + 1} compact={steps.length > MOST_FULL_CARDS} />
            </div>
          </div>
        </li>
      ))}
    </ol>
  );
}

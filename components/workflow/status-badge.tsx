import type { ReactNode } from "react";
import type { Step, StepStatus, WorkflowStatus } from "../../lib/workflow/schema";
import { Badge, type Tone } from "../ui/badge";

const STATUSES: Record<
  StepStatus | WorkflowStatus | "outdated" | "disabled" | "interrupted",
  { label: string; tone: Tone }
> = {
  draft: { label: "Draft", tone: "neutral" },
  ready: { label: "Ready", tone: "neutral" },
  pending: { label: "Pending", tone: "neutral" },
  running: { label: "Running", tone: "accent" },
  completed: { label: "Completed", tone: "good" },
  failed: { label: "Failed", tone: "danger" },
  cancelled: { label: "Cancelled", tone: "warning" },
  interrupted: { label: "Interrupted", tone: "warning" },
  skipped: { label: "Skipped", tone: "neutral" },
  outdated: { label: "Outdated", tone: "warning" },
  disabled: { label: "Disabled", tone: "neutral" },
};

export function WorkflowStatusBadge({ status }: { status: WorkflowStatus | "interrupted" }): ReactNode {
  return <Badge tone={STATUSES[status].tone}>{STATUSES[status].label}</Badge>;
}

function shownStatus({ status, disabled, outdated }: Step): keyof typeof STATUSES {
  if (disabled) return "disabled";
  return outdated && status !== "running" && status !== "failed" ? "outdated" : status;
}

export function StepStatusBadge({ step }: { step: Step }): ReactNode {
  const { tone, label } = STATUSES[shownStatus(step)];
  return <Badge tone={tone}>{label}</Badge>;
}

import { Play, Square, Workflow as WorkflowIcon } from "lucide-react";
import type { ReactNode } from "react";
import { useRunning, useWorkflow } from "../../lib/client/session";
import { useAction } from "../../lib/client/use-action";
import type { Workflow } from "../../lib/workflow/schema";
import { Button } from "../ui/button";
import { EmptyState } from "../ui/empty-state";
import { Notice } from "../ui/notice";
import { PaneHeader } from "../ui/pane-header";
import { Loading } from "../ui/spinner";
import { ProblemList } from "./problem-list";
import { WorkflowStatusBadge } from "./status-badge";
import { StepCard } from "./step-card";

function StepList({ workflow }: { workflow: Workflow }): ReactNode {
  if (workflow.steps.length === 0) {
    return <EmptyState icon={WorkflowIcon} title="No steps" message="Ask in chat for the steps that you want." />;
  }
  return (
    <ol className="space-y-1.5">
      {workflow.steps.map((step, index) => (
        <li key={step.id}>
          <StepCard step={step} number={index + 1} />
        </li>
      ))}
    </ol>
  );
}

export function WorkflowPane(): ReactNode {
  const workflow = useWorkflow((state) => state.workflow);
  const streamError = useWorkflow((state) => state.streamError);
  const invalid = useWorkflow((state) => state.problems.some(({ severity }) => severity === "error"));
  const execute = useWorkflow((state) => state.execute);
  const cancel = useWorkflow((state) => state.cancel);
  const running = useRunning();
  const action = useAction();
  // A step's failure shows on its card.
  const runError = workflow?.status === "failed" && !workflow.steps.some((step) => step.error) && workflow.error;

  return (
    <section aria-label="Workflow" className="flex min-h-0 flex-col border-r bg-panel">
      <PaneHeader title="Workflow">
        <span role="status" className="mr-auto flex">
          {workflow && <WorkflowStatusBadge status={workflow.status} />}
        </span>
        <Button
          size="small"
          variant={running ? "secondary" : "primary"}
          icon={running ? Square : Play}
          busy={action.busy}
          disabled={!running && (invalid || !workflow?.steps.length)}
          onClick={() => action.run(running ? cancel : execute)}
        >
          {running ? "Cancel" : "Execute Workflow"}
        </Button>
      </PaneHeader>
      <div className="space-y-2 px-2 pt-2 empty:hidden">
        <Notice severity="warning">{streamError && `${streamError} Reconnecting…`}</Notice>
        <Notice severity="error">{action.error ?? runError}</Notice>
      </div>
      <div className="relative flex min-h-0 flex-1 flex-col gap-2 overflow-y-auto p-2">
        <ProblemList />
        {workflow ? <StepList workflow={workflow} /> : <Loading>Loading the workflow…</Loading>}
      </div>
    </section>
  );
}

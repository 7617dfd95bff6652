import { Play, Square } from "lucide-react";
import type { ReactNode } from "react";
import { formatBytes } from "../../lib/client/format-bytes";
import { useRunning, useSession, useWorkflow } from "../../lib/client/session";
import { useAction } from "../../lib/client/use-action";
import { wasInterrupted } from "../../lib/workflow/schema";
import { RestoreOffer } from "../project/restore-offer";
import { Button } from "../ui/button";
import { Notice } from "../ui/notice";
import { PaneHeader } from "../ui/pane-header";
import { Loading } from "../ui/spinner";
import { AddStep } from "./add-step";
import { HistoryControls } from "./history-controls";
import { ProblemList } from "./problem-list";
import { ReviewControls } from "./review-controls";
import { WorkflowStatusBadge } from "./status-badge";
import { StepList } from "./step-list";
import { TemplateDialog } from "./template-dialog";
import { UpgradeOffer } from "./upgrade-offer";
import { WorkerList } from "./worker-list";

export function WorkflowPane(): ReactNode {
  const workflow = useWorkflow((state) => state.workflow);
  const streamError = useWorkflow((state) => state.streamError);
  const fileError = useWorkflow((state) => state.fileError);
  const projectId = useSession().project.id;
  const invalid = useWorkflow((state) => state.problems.some(({ severity }) => severity === "error"));
  const execute = useWorkflow((state) => state.execute);
  const cancel = useWorkflow((state) => state.cancel);
  const running = useRunning();
  const action = useAction();
  const travel = useAction();
  // A step's failure shows on its card.
  const runError = workflow?.status === "failed" && !workflow.steps.some((step) => step.error) && workflow.error;

  return (
    <section aria-label="Workflow" className="flex min-h-0 flex-col border-r bg-panel">
      <PaneHeader title="Workflow">
        <span role="status" className="mr-auto flex">
          {workflow && <WorkflowStatusBadge status={wasInterrupted(workflow) ? "interrupted" : workflow.status} />}
        </span>
        <Button
          size="small"
          variant={running ? "secondary" : "primary"}
          icon={running ? Square : Play}
          busy={action.busy}
          disabled={!running && (invalid || !workflow?.steps.length)}
          onClick={() => action.run(running ? cancel : execute)}
        >
          {running ? "Cancel" : workflow && wasInterrupted(workflow) ? "Resume" : "Execute Workflow"}
        </Button>
      </PaneHeader>
      <div className="flex h-9 shrink-0 items-center gap-0.5 border-b px-1.5">
        <AddStep />
        <HistoryControls action={travel} />
      </div>
      <div className="space-y-2 px-2 pt-2 empty:hidden">
        <Notice severity="warning">{streamError && `${streamError} Reconnecting…`}</Notice>
        <Notice severity="error">{fileError ?? action.error ?? travel.error ?? runError}</Notice>
        <RestoreOffer key={fileError} projectId={projectId} />
        {running && workflow?.estimate && (
          <p className="px-1 text-xs text-muted">
            This run needs about {formatBytes(workflow.estimate.disk_bytes)} of disk and{" "}
            {formatBytes(workflow.estimate.memory_bytes)} of memory.
          </p>
        )}
      </div>
      <div className="relative flex min-h-0 flex-1 flex-col gap-2 overflow-y-auto p-2 pl-1.5">
        {workflow && <TemplateDialog />}
        {workflow && <UpgradeOffer />}
        <ProblemList />
        {workflow ? <StepList steps={workflow.steps} /> : !fileError && <Loading>Loading the workflow…</Loading>}
      </div>
      <WorkerList />
      <ReviewControls />
    </section>
  );
}

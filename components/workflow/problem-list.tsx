import type { ReactNode } from "react";
import { useWorkflow } from "../../lib/client/session";
import { Notice } from "../ui/notice";

/** What validation found in one step or, without `stepId`, in the workflow as a whole. */
export function ProblemList({ stepId }: { stepId?: string }): ReactNode {
  const problems = useWorkflow((state) => state.problems);
  return problems
    .filter((problem) => problem.step_id === stepId)
    .map(({ severity, message }) => (
      <Notice key={message} severity={severity}>
        {message}
      </Notice>
    ));
}

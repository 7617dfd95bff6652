import { useSession, useWorkflow } from "../../../lib/client/session";
import { fetchInfo, pictureRoute, useNewest } from "../../../lib/client/viewer-api";
import { finishingChain, livePreviewOf } from "../../../lib/client/viewer-source";
import type { Step } from "../../../lib/workflow/schema";

/** With no points at all, a step would choose a contrast of its own. */
const STRAIGHT = "0,0 1,1";

/** Of what the curve is applied to: the step's result with a straight curve. Absent until there is such a picture. */
export function useCurveHistogram(step: Step, parameterName: string): number[][] | undefined {
  const { project, modules } = useSession();
  const steps = useWorkflow((state) => state.workflow?.steps) ?? [];
  const draft = { step_id: step.id, parameters: { [parameterName]: STRAIGHT } };
  const file = step.disabled
    ? undefined
    : livePreviewOf(finishingChain(step, steps, modules), draft, { steps, modules });
  return useNewest(file && pictureRoute(project.id, file, false), fetchInfo, true).value?.histogram;
}

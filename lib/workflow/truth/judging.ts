// Which steps are up to date, and so what the workflow's status is. Edits and the end of a run both ask here.
import { isDeepStrictEqual } from "node:util";
import type { Modules } from "../graph";
import { computeKeys } from "../keys";
import { judgeStep } from "../records";
import type { Problem, Step, WorkflowStatus } from "../schema";
import { errorsIn } from "../validate";
import { liesElsewhere } from "./manifest";

/** `steps` carry their records. A failure stands for as long as its step has the key that it had in `before`. */
export function judgeSteps(
  dir: string,
  before: Step[],
  steps: Step[],
  modules: Modules,
): { steps: Step[]; affectsResults: boolean } {
  const [oldKeys, keys] = [before, steps].map((list) => computeKeys(list, dir, modules));
  const judged = steps.map((step) => {
    const stillFails = step.status === "failed" && !step.disabled && oldKeys.get(step.id) === keys.get(step.id);
    if (step.status === "running" || stillFails) return step;
    // A key says nothing of where the result lies, so one that is wanted elsewhere is not there yet.
    return judgeStep(step, liesElsewhere(dir, step) ? undefined : keys.get(step.id));
  });
  const statuses = (list: Step[]): string[] => list.map(({ status }) => status);
  return { steps: judged, affectsResults: !isDeepStrictEqual([oldKeys, statuses(before)], [keys, statuses(judged)]) };
}

export function statusOf(steps: Step[], problems: Problem[]): WorkflowStatus {
  if (errorsIn(problems).length > 0) return "draft";
  return steps.every(({ status }) => status === "completed" || status === "skipped") ? "completed" : "ready";
}

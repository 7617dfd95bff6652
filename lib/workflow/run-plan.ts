import { NoxaraError } from "../errors";
import { framelessFault } from "./frameless";
import { ancestorsOf, type Modules, moduleOf, requireStep } from "./graph";
import type { Problem, Step, Workflow } from "./schema";
import { errorsIn, unknownModule, validateWorkflow } from "./validate";

export type RunScope = {
  /** Runs this step, and those that depend on it, even if they are up to date. */
  fromStep?: string;
  /** Stops after this module on every branch. */
  until?: string;
};

/** Throws if the run cannot start, and otherwise returns the warnings. */
export function checkRunnable(workflow: Workflow, dir: string, scope: RunScope, modules: Modules): Problem[] {
  if (workflow.status === "running") {
    throw new NoxaraError("conflict", "This workflow is already running. Wait for it to finish, or cancel it.");
  }
  if (scope.fromStep !== undefined) requireStep(workflow.steps, scope.fromStep, "from_step");
  if (scope.until !== undefined && !moduleOf({ module: scope.until }, modules)) {
    throw new NoxaraError("invalid", unknownModule(scope.until, modules));
  }
  const problems = validateWorkflow(workflow, dir, modules);
  const errors = errorsIn(problems);
  if (errors.length > 0) throw new NoxaraError("invalid", `The workflow cannot run. ${errors.join(" ")}`);
  for (const step of workflow.steps.filter((each) => isForced(workflow.steps, each, scope))) {
    const fault = framelessFault(workflow.steps, step, dir, modules);
    if (fault) throw new NoxaraError("invalid", `${step.name}: ${fault}`);
  }
  return problems;
}

export function isForced(steps: Step[], step: Step, { fromStep }: RunScope): boolean {
  return [step, ...ancestorsOf(steps, step)].some(({ id }) => id === fromStep);
}

/** A branch without the `until` module stops where that module would have been. */
export function stepsInScope(steps: Step[], { until }: RunScope, modules: Modules): Step[] {
  const enabled = steps.filter(({ disabled }) => !disabled);
  if (until === undefined) return enabled;
  const position = (module: string): number => moduleOf({ module }, modules)?.position ?? 0;
  const needed = steps.filter(({ module }) => module === until).flatMap((step) => [step, ...ancestorsOf(steps, step)]);
  const comesEarlier = ({ module }: Step): boolean => position(module) < position(until);
  return enabled.filter((step) => needed.includes(step) || [step, ...ancestorsOf(steps, step)].every(comesEarlier));
}

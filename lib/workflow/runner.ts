import type { Executor } from "../compute/task";
import { holdingScratch } from "../formats/scratch";
import { sweepUnfinishedWrites } from "../json-file";
import { MODULES } from "../modules/registry";
import { diskPath } from "../paths";
import { flushOutputs } from "./durability";
import { estimateRun, memoryWarning, requireRoom } from "./estimate";
import { dropSpares } from "./execution/spares";
import { ancestorsOf, type Modules, moduleOf } from "./graph";
import { computeKeys } from "./keys";
import { alignOutputs } from "./outputs";
import { isSameStep, judgeStep, type StepRecord, withoutRecord } from "./records";
import { checkRunnable, isForced, type RunScope, stepsInScope } from "./run-plan";
import { announceRun, type Presence } from "./run-state";
import { runStep } from "./run-step";
import { type Estimate, type Problem, type Step, type Workflow, wasInterrupted } from "./schema";
import { hasOutputs, sweepLeftovers } from "./staging";
import { detailsPath, PROCESSED, resolveInProject } from "./step-paths";
import { updateWorkflow, workflowPath } from "./store";
import { judgeSteps, statusOf } from "./truth/judging";
import { validateWorkflow } from "./validate";

export type RunEvent =
  | { type: "started"; estimate?: Estimate /** Where an interrupted run is taken up. */; resumesAt?: Step }
  | { type: "progress"; step: Step; fraction: number; message?: string }
  | { type: "finished" | "unchanged"; step: Step };

export type RunOptions = RunScope & {
  /** The caller starts it, as early as it can, and closes it. */
  executor: Executor;
  /** Aborting it cancels the run. The runner aborts it when another process asks for that. */
  controller: AbortController;
  modules?: Modules;
  onEvent?(event: RunEvent): void;
};

/** A run works from the workflow as it was at the start, whatever is edited meanwhile. */
type Run = {
  dir: string;
  modules: Modules;
  workflow: Workflow;
  keys: Map<string, string>;
  due: Step[];
  warnings: Problem[];
  presence: Presence;
};

function prepare(dir: string, before: Workflow, options: RunOptions): Omit<Run, "presence"> {
  const modules = options.modules ?? MODULES;
  const warnings = checkRunnable(before, dir, options, modules);
  const aligned = alignOutputs(before.steps, modules);
  const keys = computeKeys(aligned, dir, modules);
  const steps = aligned.map((step): Step => {
    const isWhole = step.key !== undefined && hasOutputs(dir, step, step.key);
    const judged = judgeStep(isWhole ? step : withoutRecord(step), keys.get(step.id));
    return !step.disabled && isForced(aligned, step, options) ? { ...judged, status: "pending" } : judged;
  });
  const due = stepsInScope(steps, options, modules).filter(({ status }) => status !== "completed");
  return { dir, modules, keys, due, warnings, workflow: { ...before, steps, status: "running", error: undefined } };
}

/** Writes a step's record into the workflow as it is now. An edit made meanwhile may leave the step outdated. */
async function saveRecord(run: Run, step: Step, record: StepRecord): Promise<void> {
  function update(present: Workflow): Workflow {
    const needsJudging = present.revision !== run.workflow.revision && record.status === "completed";
    const key = needsJudging ? computeKeys(present.steps, run.dir, run.modules).get(step.id) : undefined;
    const steps = present.steps.map((other) => {
      if (!isSameStep(other, step)) return other;
      return needsJudging ? judgeStep({ ...other, ...record }, key) : { ...other, ...record };
    });
    return { ...present, steps };
  }
  await updateWorkflow(run.dir, update);
}

/** Returns what went wrong, one message for each step that failed. */
async function runSteps(run: Run, options: RunOptions): Promise<string[]> {
  const { executor, onEvent } = options;
  const { signal } = options.controller;
  const { dir, modules } = run;
  const { steps } = run.workflow;
  // A step is placed by where those before it lie after this run.
  const ran = new Map<Step, Step>();
  const failures = new Map<Step, string>();
  const flushes: Promise<void>[] = [];
  for (const step of steps) {
    const [module, key] = [moduleOf(step, modules), run.keys.get(step.id)];
    if (signal.aborted) break;
    if (step.status === "completed") onEvent?.({ type: "unchanged", step });
    const isBlocked = ancestorsOf(steps, step).some((ancestor) => failures.has(ancestor));
    if (!module || !key || !run.due.includes(step) || isBlocked) continue;
    let reached = 0;
    function onProgress(fraction: number, message?: string): void {
      reached = fraction;
      run.presence.report({ step_id: step.id, progress: fraction, message });
      onEvent?.({ type: "progress", step, fraction, message });
    }
    onProgress(0);
    executor.cluster?.watch((message) => signal.aborted || onProgress(reached, message));
    await saveRecord(run, step, { status: "running" });
    const warnings = run.warnings.filter(({ step_id }) => step_id === step.id).map(({ message }) => message);
    const job = {
      dir,
      steps: steps.map((each) => ran.get(each) ?? each),
      modules,
      step,
      module,
      key,
      warnings,
      executor,
      signal,
      onProgress,
    };
    const record = await runStep({ ...job, isForced: isForced(steps, step, options) });
    await saveRecord(run, step, record);
    ran.set(step, { ...step, ...record });
    if (record.status === "completed") {
      const outputs = step.outputs.map(({ path }) => resolveInProject(dir, path));
      flushes.push(flushOutputs(outputs, resolveInProject(dir, detailsPath(step.id))));
    }
    if (record.status === "failed") failures.set(step, `${step.name} failed: ${record.error}`);
    onEvent?.({ type: "finished", step: { ...step, ...record } });
  }
  await Promise.all(flushes);
  if (!signal.aborted && failures.size === 0 && ran.size > 0) dropSpares(dir);
  return [...failures.values()];
}

/** A run is complete only if the workflow, with whatever was edited meanwhile, has nothing left to do. */
function concluded(dir: string, present: Workflow, ran: Workflow, failures: string[], options: RunOptions): Workflow {
  const modules = options.modules ?? MODULES;
  const wasEdited = present.revision !== ran.revision;
  const { steps } = wasEdited ? judgeSteps(dir, ran.steps, present.steps, modules) : present;
  const ended = { ...present, steps, error: undefined };
  if (options.controller.signal.aborted) return { ...ended, status: "cancelled" };
  if (steps.some(({ status }) => status === "failed") && failures.length > 0)
    return { ...ended, status: "failed", error: failures.join(" ") };
  if (!wasEdited) return { ...ended, status: "completed" };
  return { ...ended, status: statusOf(stepsInScope(steps, options, modules), validateWorkflow(ended, dir, modules)) };
}

/** Runs what is due, in this process. Rejects if the run cannot start; a failed step shows in the result. */
export async function runWorkflow(dir: string, options: RunOptions): Promise<Workflow> {
  const { controller } = options;
  let run: Run | undefined;
  let resumesAt: Step | undefined;
  async function claim(before: Workflow): Promise<Workflow> {
    const prepared = prepare(dir, before, options);
    resolveInProject(dir, `${PROCESSED}/steps`, PROCESSED);
    sweepLeftovers(diskPath(dir, PROCESSED));
    await sweepUnfinishedWrites(workflowPath(dir));
    const estimate = await estimateRun({ ...prepared, steps: prepared.workflow.steps }, options.executor.slots);
    await requireRoom(estimate, dir);
    const message = memoryWarning(estimate);
    if (message) prepared.warnings.push({ severity: "warning", step_id: prepared.due[0]?.id, message });
    if (wasInterrupted(before)) resumesAt = prepared.due[0];
    const workflow = { ...prepared.workflow, estimate };
    run = { ...prepared, workflow, presence: announceRun(dir, () => controller.abort()) };
    return run.workflow;
  }
  let failures: string[] = [];
  try {
    await updateWorkflow(dir, claim);
    options.onEvent?.({ type: "started", estimate: run?.workflow.estimate, resumesAt });
    failures = await holdingScratch(async () => (run ? runSteps(run, options) : []));
  } finally {
    await options.executor.cluster?.endRun();
    run?.presence.end();
  }
  const ran = run?.workflow;
  return updateWorkflow(dir, (present) => concluded(dir, present, ran ?? present, failures, options));
}

// Runs steps into a scratch folder, so that the workflow and its results stay as they are.
import { mkdirSync } from "node:fs";
import { posix } from "node:path";
import type { Executor } from "../../compute/task";
import type { Decision } from "../../decision";
import { NoxaraError } from "../../errors";
import { MODULES } from "../../modules/registry";
import { ancestorsOf, moduleOf, requireStep } from "../graph";
import { computeKeys } from "../keys";
import { redirect } from "../outputs";
import { resolveInputs } from "../run-step";
import type { Step } from "../schema";
import { hasOutputs } from "../staging";
import { PROCESSED, resolveInProject } from "../step-paths";
import type { TrialRequest } from "./schema";

type Engine = { executor: Executor; signal: AbortSignal };

function ignore(): void {}

async function runOne(dir: string, steps: Step[], step: Step, folder: string, engine: Engine): Promise<Decision[]> {
  const module = moduleOf(step, MODULES);
  if (!module) throw new NoxaraError("invalid", `${step.name} uses "${step.module}", which is no module. Remove it.`);
  const place = (path: string): string => resolveInProject(dir, path, PROCESSED);
  const details = `${folder}/details`;
  for (const path of [details, ...step.outputs.flatMap(({ type, path }) => (type === "folder" ? path : []))]) {
    mkdirSync(place(path), { recursive: true });
  }
  const decisions: Decision[] = [];
  await module.run({
    ...engine,
    parameters: module.parameters.parse(step.parameters),
    inputs: resolveInputs({ dir, steps, modules: MODULES, step, module }),
    outputs: Object.fromEntries(step.outputs.map(({ name, path }) => [name, place(path)])),
    detailsFolder: place(details),
    decide(decision) {
      decisions.push(decision);
      return decision.value;
    },
    measure: ignore,
    warn: ignore,
    leaveOut: ignore,
    progress: ignore,
  });
  return decisions;
}

/** Gives the file that the end step made, and the steps with the decisions of those that had to run. */
export async function runAside(request: TrialRequest, engine: Engine): Promise<{ file: string; steps: Step[] }> {
  const { dir, steps, endId, scratch } = request;
  const keys = computeKeys(steps, dir, MODULES);
  const end = requireStep(steps, endId);
  const isCurrent = (step: Step): boolean => hasOutputs(dir, step, keys.get(step.id) ?? "");
  const due = [...ancestorsOf(steps, end), end].filter((step) => !step.disabled && !isCurrent(step));
  const decided = new Map<string, Decision[]>();
  let aside = steps;
  for (const { id, outputs } of due) {
    const folder = `${scratch}/${id}`;
    const moved = outputs.map((output) => ({ ...output, path: `${folder}/${posix.basename(output.path)}` }));
    aside = aside.map((step) =>
      step.id === id
        ? { ...step, outputs: moved }
        : outputs.reduce((reader, { path }, index) => redirect(reader, path, moved[index]), step),
    );
    decided.set(id, await runOne(dir, aside, requireStep(aside, id), folder, engine));
  }
  return {
    file: resolveInProject(dir, requireStep(aside, endId).outputs[0].path),
    steps: steps.map((step) => ({ ...step, decisions: decided.get(step.id) ?? step.decisions })),
  };
}

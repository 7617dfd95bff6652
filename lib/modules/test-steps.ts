// For tests: runs modules without a workflow.
import { mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { createInlineExecutor, type Executor } from "../compute/task";
import type { Decision, LeftOut, Measurements } from "../decision";
import { scratchFolder } from "../formats/test-files";
import type { Module } from "./module";

export type StepResult = {
  /** The first output. */
  path: string;
  folder: string;
  decisions: Decision[];
  warnings: string[];
  metrics: Measurements;
  leftOut: LeftOut[];
};

export async function runModule(
  module: Module,
  inputs: Record<string, string>,
  given: Record<string, unknown> = {},
  executor: Executor = createInlineExecutor(),
  previous: Record<string, string> = {},
): Promise<StepResult> {
  const folder = scratchFolder();
  const parameters = module.parameters.parse(given);
  const outputs: Record<string, string> = {};
  for (const { name, path, type } of module.outputsFor?.(parameters) ?? module.outputs) {
    outputs[name] = join(folder, basename(path ?? name));
    if (type === "folder") mkdirSync(outputs[name]);
  }
  const result: StepResult = {
    path: Object.values(outputs)[0],
    folder,
    decisions: [],
    warnings: [],
    metrics: {},
    leftOut: [],
  };
  await module.run({
    parameters,
    inputs,
    outputs,
    previous,
    detailsFolder: folder,
    executor,
    signal: new AbortController().signal,
    progress: () => {},
    decide(decision) {
      result.decisions.push(decision);
      return decision.value;
    },
    warn: (message) => result.warnings.push(message),
    measure: (metrics) => Object.assign(result.metrics, metrics),
    leaveOut: (frame) => result.leftOut.push(frame),
  });
  return result;
}

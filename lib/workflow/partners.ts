// A step may read a second output of an earlier one, as stars that are put back are those that were separated.
import type { Port } from "../modules/info";
import type { Module } from "../modules/module";
import { type Modules, mainInput, moduleOf, producerOf } from "./graph";
import type { Connection, Step } from "./schema";

/** The steps whose results lead to `path` through their main inputs, the nearest first. */
export function lineOf(steps: Step[], path: string | undefined, modules: Modules): Step[] {
  const step = path === undefined ? undefined : producerOf(steps, path);
  return step ? [step, ...lineOf(steps.slice(0, steps.indexOf(step)), mainInput(step, modules)?.path, modules)] : [];
}

/** What a new step that reads `source` takes for this port. Each partner serves one step. */
export function partnerInput(
  steps: Step[],
  port: Port,
  source: Connection | undefined,
  modules: Modules,
): Connection | undefined {
  const line = lineOf(steps, source?.path, modules);
  const output = line.find(({ module }) => module === port.partner)?.outputs.find(({ name }) => name === port.name);
  const isTaken = line.some(({ inputs }) => inputs.some(({ path }) => path === output?.path));
  return output && !isTaken ? { name: port.name, path: output.path, type: output.type } : undefined;
}

/** The module of a partner that such a step would lack. */
export function missingPartner(
  steps: Step[],
  module: Module,
  source: Connection | undefined,
  modules: Modules,
): string | undefined {
  return module.inputs.find((port) => port.partner && !partnerInput(steps, port, source, modules))?.partner;
}

/** The steps that have no purpose without this one. */
export function dependentsOf(steps: Step[], step: Step, modules: Modules): Step[] {
  return steps.filter((other) =>
    moduleOf(other, modules)?.inputs.some(
      ({ name, partner }) =>
        partner === step.module && other.inputs.some((input) => input.name === name && producerOf([step], input.path)),
    ),
  );
}

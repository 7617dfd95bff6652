// Steps connect by path: one reads what another writes.
import { posix } from "node:path";
import { NoxaraError } from "../errors";
import type { Port } from "../modules/info";
import type { Module } from "../modules/module";
import type { Connection, Step } from "./schema";
import { isWithin, tidyPath } from "./step-paths";

export type Modules = readonly Module[];
export type Binding = { port: Port; connection: Connection | undefined; byPosition: boolean };

export function moduleOf(step: Pick<Step, "module">, modules: Modules): Module | undefined {
  return modules.find(({ name }) => name === step.module);
}

export function requireStep(steps: Step[], stepId: string, field: string = "step_id"): Step {
  const step = steps.find(({ id }) => id === stepId);
  if (step) return step;
  const known = steps.map(({ id, name }) => `${id} (${name})`).join(", ");
  const expected = known ? `one of ${known}` : "a step of the workflow, which has none";
  throw new NoxaraError("invalid", `${field}: expected ${expected}, but got ${JSON.stringify(stepId)}.`);
}

/**
 * Pairs ports with connections: by name, then by the name of the folder, then in order for those left. A port that
 * takes a list is paired with every connection of its name.
 */
export function bindPorts(ports: Port[], connections: Connection[]): Binding[] {
  const free = [...connections];
  const take = (index: number): Connection | undefined => (index < 0 ? undefined : free.splice(index, 1)[0]);
  const timesNamed = (port: Port): number => connections.filter(({ name }) => name === port.name).length;
  return ports
    .flatMap((port) => Array<Port>(port.many ? Math.max(1, timesNamed(port)) : 1).fill(port))
    .map((port) => ({ port, named: take(free.findIndex(({ name }) => name === port.name)) }))
    .map(({ port, named }) => ({
      port,
      named: named ?? take(free.findIndex(({ path }) => posix.basename(path) === port.name)),
    }))
    .map(({ port, named }) => ({ port, connection: named ?? free.shift(), byPosition: !named }));
}

/** The input that a step works on, as against those that assist it. */
export function mainInput(step: Step, modules: Modules): Connection | undefined {
  return bindPorts(moduleOf(step, modules)?.inputs ?? [], step.inputs)[0]?.connection ?? step.inputs[0];
}

export function outputPorts(module: Module, parameters: Step["parameters"]): Port[] {
  const parsed = module.parameters.safeParse(parameters);
  return (parsed.success && module.outputsFor?.(parsed.data)) || module.outputs;
}

export function producerOf(steps: Step[], path: string): Step | undefined {
  return steps.find((step) => step.outputs.some((output) => isWithin(path, output.path)));
}

/** Where the data for `path` really comes from, given that a disabled step hands its input on. */
export function sourceOf(steps: Step[], path: string, modules: Modules): { path: string; producer?: Step } {
  const producer = producerOf(steps, path);
  const handedOn = producer?.disabled ? mainInput(producer, modules) : undefined;
  if (!producer || !handedOn) return { path: tidyPath(path), producer };
  return sourceOf(steps.slice(0, steps.indexOf(producer)), handedOn.path, modules);
}

/** Every earlier step that feeds this one, directly or not, in workflow order. */
export function ancestorsOf(steps: Step[], step: Step): Step[] {
  const found: Step[] = [];
  const wanted = [...step.inputs];
  for (const earlier of steps.slice(0, steps.indexOf(step)).toReversed()) {
    if (!wanted.some(({ path }) => producerOf([earlier], path))) continue;
    found.unshift(earlier);
    wanted.push(...earlier.inputs);
  }
  return found;
}

export function numbered(steps: Step[]): Step[] {
  return steps.map((step, index) => ({ ...step, order: index + 1 }));
}

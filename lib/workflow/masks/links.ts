// A mask is a step off the main line. It reads a picture, and the step that it masks reads both.
import { MASK_INPUT, roleOf } from "../../modules/info";
import { type Binding, bindPorts, type Modules, moduleOf, producerOf } from "../graph";
import type { Step } from "../schema";

export function isMask(step: Step, modules: Modules): boolean {
  return roleOf(step, modules) === "mask";
}

/** The Mask step that this one acts through, if it has one. */
export function maskOf(steps: Step[], step: Step, modules: Modules): Step | undefined {
  const input = step.inputs.find(({ name }) => name === MASK_INPUT);
  const maker = input && producerOf(steps, input.path);
  return maker && isMask(maker, modules) ? maker : undefined;
}

export function readersOf(steps: Step[], mask: Step): Step[] {
  return steps.filter(({ inputs }) => inputs.some(({ path }) => producerOf([mask], path)));
}

/** The inputs that a run reads. A mask that is turned off hands nothing on, so its step acts everywhere. Nor does a partner. */
export function inputsInUse(steps: Step[], step: Step, modules: Modules): Binding[] {
  const bindings = bindPorts(moduleOf(step, modules)?.inputs ?? [], step.inputs).filter(
    ({ port, connection }) => !(port.partner && connection && producerOf(steps, connection.path)?.disabled),
  );
  return maskOf(steps, step, modules)?.disabled ? bindings.filter(({ port }) => port.name !== MASK_INPUT) : bindings;
}

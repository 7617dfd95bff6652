// Which steps are masks, and whose.
import { MASK_INPUT, type ModuleInfo, roleOf } from "../modules/info";
import type { Step } from "../workflow/schema";

/** The step whose result this one takes as its mask. That is a Mask step, unless it was connected by hand. */
export function maskMakerOf(step: Step, steps: Step[]): Step | undefined {
  const input = step.inputs.find(({ name }) => name === MASK_INPUT);
  return steps.find(({ outputs }) => outputs.some(({ path }) => path === input?.path));
}

/** Masks lie off the main line, so they are no station of the picture. */
export function withoutMaskSteps(steps: Step[], modules: ModuleInfo[], except?: Step): Step[] {
  return steps.filter((step) => step.id === except?.id || roleOf(step, modules) !== "mask");
}

/** A mask or a partner that is turned off hands nothing on. */
export function inputsInUse(step: Step, steps: Step[], modules: ModuleInfo[]): Step["inputs"] {
  const maker = maskMakerOf(step, steps);
  const isOff = maker?.disabled && roleOf(maker, modules) === "mask";
  const ports = modules.find(({ name }) => name === step.module)?.inputs ?? [];
  const lacksPartner = ({ name, path }: Step["inputs"][number]): boolean =>
    ports.some((port) => port.name === name && port.partner) &&
    steps.some(({ disabled, outputs }) => disabled && outputs.some((output) => output.path === path));
  return step.inputs.filter((input) => !(isOff && input.name === MASK_INPUT) && !lacksPartner(input));
}

// In a template a mask is no step of its own, but a field of the step that it masks.
import { isDeepStrictEqual } from "node:util";
import { MASK_INPUT } from "../../modules/info";
import { mask as maskModule } from "../../modules/mask";
import type { Module } from "../../modules/module";
import { MODULES } from "../../modules/registry";
import { mainInput } from "../graph";
import type { Step } from "../schema";
import { parameterFaults } from "../validate";
import { type MaskSettings, takesMask } from "./edit";
import { isMask, maskOf } from "./links";

export function withoutMasks(steps: Step[]): Step[] {
  return steps.flatMap((step) => {
    if (isMask(step, MODULES)) return [];
    return maskOf(steps, step, MODULES)
      ? { ...step, inputs: step.inputs.filter(({ name }) => name !== MASK_INPUT) }
      : step;
  });
}

/** Of the step with this id, unless it has no mask or that is turned off. */
export function maskSettingsOf(steps: Step[], { id }: Pick<Step, "id">): MaskSettings | undefined {
  const step = steps.find((each) => each.id === id);
  const mask = step && maskOf(steps, step, MODULES);
  return mask?.disabled ? undefined : mask?.parameters;
}

export function isMaskedOtherwise(steps: Step[], step: Step, saved: Step | undefined): boolean {
  return saved !== undefined && !isDeepStrictEqual(maskSettingsOf(steps, step), maskSettingsOf(steps, saved));
}

/** A sentence for each mask that is made from another picture than its step's. */
export function masksMovedInTemplate(steps: Step[]): string[] {
  return steps.flatMap((step) => {
    const mask = maskOf(steps, step, MODULES);
    if (!mask || mask.disabled || step.disabled) return [];
    const isApart = mainInput(mask, MODULES)?.path !== mainInput(step, MODULES)?.path;
    return isApart ? `${mask.name} will be made from the picture that ${step.name} reads.` : [];
  });
}

export function maskFaults(module: Module, settings: MaskSettings): string[] {
  if (!takesMask({ module: module.name })) return [`mask: ${module.title} takes no mask.`];
  return parameterFaults(maskModule, settings).map((fault) => `mask.${fault}`);
}

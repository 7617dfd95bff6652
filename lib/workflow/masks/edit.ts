// Gives a step a mask, changes it or takes it away, each as one edit.
import { NoxaraError } from "../../errors";
import { MASK_INPUT } from "../../modules/info";
import { mask as maskModule } from "../../modules/mask";
import { MODULES } from "../../modules/registry";
import { buildStep, LONGEST_NAME, modifyStep } from "../edits";
import { mainInput, moduleOf, numbered, requireStep } from "../graph";
import type { Step, Workflow } from "../schema";
import { isMask, maskOf } from "./links";

/** The Mask module's parameters. */
export type MaskSettings = Step["parameters"];

export function takesMask(step: Pick<Step, "module">): boolean {
  return moduleOf(step, MODULES)?.inputs.some(({ name }) => name === MASK_INPUT) ?? false;
}

/** A new mask and the step that reads it, in their order. `step` is one of `steps`. */
export function buildMasked(steps: Step[], step: Step, parameters: MaskSettings): Step[] {
  const name = `Mask for ${step.name}`.slice(0, LONGEST_NAME);
  const mask = buildStep(steps, { module: maskModule.name, name, parameters }, mainInput(step, MODULES));
  const inputs = [
    ...step.inputs.filter((input) => input.name !== MASK_INPUT),
    { ...mask.outputs[0], name: MASK_INPUT },
  ];
  return [
    { ...mask, order: step.order },
    { ...step, inputs, order: step.order + 1 },
  ];
}

/** Settings are merged into those of the mask that the step has. Null takes its mask away. */
export function maskStep(workflow: Workflow, stepId: string, settings: MaskSettings | null): Workflow {
  const { steps } = workflow;
  const step = requireStep(steps, stepId);
  if (!takesMask(step)) {
    const able = steps.filter(takesMask).map(({ id, name }) => `${id} (${name})`);
    const cause = isMask(step, MODULES) ? "is a mask itself" : "does not change an image in place";
    const way = able.length > 0 ? `These can have one: ${able.join(", ")}.` : "Add a finishing step first.";
    throw new NoxaraError("invalid", `mask: ${step.name} ${cause}, so it takes no mask. ${way}`);
  }
  if (settings === null) return modifyStep(workflow, stepId, { inputs: { [MASK_INPUT]: null } });
  const present = maskOf(steps, step, MODULES);
  if (present) return modifyStep(workflow, present.id, { parameters: settings, disabled: false });
  return {
    ...workflow,
    steps: numbered(steps.toSpliced(steps.indexOf(step), 1, ...buildMasked(steps, step, settings))),
  };
}

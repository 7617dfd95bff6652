import { expect, it } from "vitest";
import { describeModule } from "../modules/module";
import { MODULES } from "../modules/registry";
import { maskStep } from "../workflow/masks/edit";
import { workflowOf } from "../workflow/test-support";
import { finishingChain, livePreviewOf } from "./viewer-source";

const modules = MODULES.map(describeModule);
const masked = maskStep(workflowOf(["calibrate", "register", "stack", "stretch", "curves"]), "step_005", {});

it.each([
  [
    false,
    [
      ["mask", ["image"]],
      ["curves", ["image", "mask"]],
    ],
  ],
  [true, [["curves", undefined]]],
])("previews a step through its new mask, unless that is turned off (%s)", (disabled, trials) => {
  const steps = masked.steps.map((step, index) => ({
    ...step,
    status: index < 4 ? "completed" : "pending",
    disabled: disabled && step.module === "mask",
  }));
  const file = livePreviewOf(finishingChain(steps.at(-1), steps, modules), null, { steps, modules });
  expect(JSON.parse(file.steps).map(({ module, inputs }) => [module, inputs?.map(({ name }) => name)])).toEqual(trials);
});

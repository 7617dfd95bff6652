import { expect, it } from "vitest";
import { describeModule } from "../../modules/module";
import { MODULES } from "../../modules/registry";
import { workflowOf } from "../../workflow/test-support";
import { understand } from "./understand";

const workflow = workflowOf();

it.each([
  ["lift the shadows", "tonal_balance", "shadows", 0.25],
  ["darker highlights", "tonal_balance", "highlights", -0.25],
  ["set the midtones of the tonal balance to 0.4", "tonal_balance", "midtones", 0.4],
  ["a bit colder", "warmth", "amount", -0.12],
  ["richer blues", "color_mixer", "blue_saturation", 1.25],
  ["set the green hue to -40", "color_mixer", "green_hue", -40],
])("adds the step that %j needs", (text, module, parameter, value) => {
  const read = understand(text, { project: {}, workflow, modules: MODULES.map(describeModule) });
  expect(read).toMatchObject({
    actions: [{ kind: "add", module: { name: module }, settings: [{ parameter: { name: parameter }, value }] }],
  });
});

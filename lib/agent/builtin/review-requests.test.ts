import { expect, it } from "vitest";
import { describeModule } from "../../modules/module";
import { MODULES } from "../../modules/registry";
import { projectSchema } from "../../projects/schema";
import { workflowOf } from "../../workflow/test-support";
import { understand } from "./understand";

const situation = {
  project: projectSchema.parse({ id: "p", name: "P" }),
  workflow: workflowOf(),
  modules: MODULES.map(describeModule),
};
const reviewOf = (text) => understand(text, situation).review;
const each = (name, ...values) => values.map((value) => ({ [name]: value }));

it.each([
  ["Make it better", "improve"],
  ["Could you make the picture look nicer, please?", "improve"],
  ["It looks awful. Improve it!", "improve"],
  ["run it and make it better", "improve"],
  ["How does it look?", "review"],
  ["can you review my image?", "review"],
  ["How could I make it better?", "review"],
  ["don't make it better", undefined],
  ["would median make it better?", undefined],
  ["if it is noisy, improve it", undefined],
  ["better", undefined],
  ["perfect", undefined],
])("reads “%s” as %s", (text, kind) => {
  expect(reviewOf(text)?.kind).toBe(kind);
});

it.each([
  ["compare the stretch at 0.1, 0.15 and 0.2", "step_004", each("background", 0.1, 0.15, 0.2)],
  ["Compare sky brightness 0.1,0.2", "step_004", each("background", 0.1, 0.2)],
  ["compare median and winsorized", "step_003", each("method", "median", "winsorized")],
  ["can you compare median with winsorized?", "step_003", each("method", "median", "winsorized")],
  ["compare polynomial and spline", "background", each("method", "polynomial", "spline")],
  ["midtone vs arcsinh", "step_004", each("method", "midtone", "arcsinh")],
  ["show me sigma 2 and sigma 3 side by side", "step_003", each("sigma", 2, 3)],
  ["compare denoise at 0.3 and 0.8", "denoise", each("amount", 0.3, 0.8)],
  ["compare with and without denoise", "denoise", [{}, { disabled: true }]],
])("reads “%s”", (text, step, variants) => {
  expect(reviewOf(text)).toMatchObject({ kind: "compare", step, variants });
});

it("offers requests that pick each variant", () => {
  const [, second] = reviewOf("compare the stretch at 0.1 and 0.2").offers;
  expect(understand(second, situation).actions[0].settings[0].value).toBe(0.2);
});

it.each(["compare the stretch", "compare the stretch at 0.1, 0.12, 0.14, 0.16 and 0.2", "compare median and png"])(
  "asks for two to four values after “%s”",
  (text) => expect(understand(text, situation).answer.text).toContain("two to four values"),
);

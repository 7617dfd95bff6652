import { expect, it } from "vitest";
import { describeModule } from "../../modules/module";
import { MODULES } from "../../modules/registry";
import { workflowOf } from "../../workflow/test-support";
import { understand } from "./understand";

const workflow = workflowOf(["calibrate", "register", "stack", "stretch", "separate_stars", "curves"]);
const read = (text) => understand(text, { project: {}, workflow, modules: MODULES.map(describeModule) });

it.each([
  ["mask curves with the stretch", "stretch"],
  ["Please use the starless as a mask for the curves.", "separate_stars"],
  ["remove the mask from curves", undefined],
])("reads %j", (text, source) => {
  const { actions } = read(text);
  expect(actions.map((each) => [each.kind, each.step.module, each.source?.module])).toEqual([
    ["mask", "curves", source],
  ]);
});

it("changes nothing when the mask is no step", () => {
  expect(read("mask curves with the moon").answer.text).toContain("A mask is the result of an earlier step");
});

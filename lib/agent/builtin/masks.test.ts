import { expect, it } from "vitest";
import { describeModule } from "../../modules/module";
import { MODULES } from "../../modules/registry";
import { maskStep } from "../../workflow/masks/edit";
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

it.each([
  ["apply the curves only to the highlights", { select: "highlights", invert: null }],
  ["mask curves with the background", { select: "sky", invert: null }],
  ["mask curves with a star mask", { select: "stars", invert: null }],
  ["protect the stars from the curves", { select: "stars", invert: true }],
  ["limit curves to everything but the blues", { select: "hue", hue: 240, invert: true }],
])("reads %j", (text, parameters) => {
  expect(read(text).actions).toMatchObject([{ kind: "mask", step: { module: "curves" }, selection: { parameters } }]);
});

it("leaves a mask alone when its choices are said of the picture", () => {
  const masked = maskStep(workflow, "step_006", { select: "stars" });
  const { actions } = understand("make the sky darker", {
    project: {},
    workflow: masked,
    modules: MODULES.map(describeModule),
  });
  expect(actions.map(({ step }) => step.module)).toEqual(["stretch"]);
});

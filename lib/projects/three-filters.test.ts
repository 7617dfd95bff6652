import { expect, it } from "vitest";
import { simulateNight } from "../frames/simulator/night";
import { filterOf } from "../workflow/branches/filters";
import { addStep, modifyStep, moveStep, removeStep } from "../workflow/edits";
import { lostInTemplate, saveTemplate } from "../workflow/save-template";
import { loadWorkflow } from "../workflow/store";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { errorsIn, validateWorkflow } from "../workflow/validate";
import { createProject } from "./create";
import { projectDir } from "./store";

const stepsOf = ({ steps }, module) => steps.filter((step) => step.module === module);
const filtersOf = (workflow, module) => stepsOf(workflow, module).map((step) => filterOf(workflow.steps, step));

async function planner() {
  scratchStorage();
  const folderPath = scratchFolder();
  for (const filter of "RGB") await simulateNight(folderPath, { filter, width: 64, height: 64, lights: 2 });
  return async (template) => loadWorkflow(projectDir((await createProject({ folderPath, template })).id));
}

it("adds a step only to the branch that has lost it", async () => {
  const whole = await (await planner())();
  const workflow = addStep(removeStep(whole, stepsOf(whole, "register")[1].id), { module: "register" });
  expect(filtersOf(workflow, "register")).toEqual(filtersOf(whole, "register"));
});

it("joins the branches again with one Combine", async () => {
  const whole = await (await planner())();
  const [before] = stepsOf(whole, "combine");
  const workflow = addStep(removeStep(whole, before.id), { module: "combine" });
  expect(stepsOf(workflow, "combine")).toMatchObject([{ inputs: expect.arrayContaining(before.inputs) }]);
  expect(stepsOf(workflow, "solve")[0].inputs[0].path).toBe(stepsOf(workflow, "combine")[0].outputs[0].path);
  expect(errorsIn(validateWorkflow(workflow))).toEqual([]);
});

it("does not move a step from the colour picture onto one filter", async () => {
  const workflow = await (await planner())();
  const after = stepsOf(workflow, "stack")[2].id;
  expect(() => moveStep(workflow, stepsOf(workflow, "crop")[0].id, { after })).toThrow(/Crop works on .*B.* instead/);
});

it("keeps each filter's settings in a template, and tells what it cannot keep", async () => {
  const plan = await planner();
  const whole = await plan();
  const workflow = modifyStep(whole, stepsOf(whole, "stack")[1].id, { parameters: { method: "median" } });
  expect(lostInTemplate(workflow)).toEqual([]);
  const again = await plan(await saveTemplate(workflow, { title: "Mine" }));
  expect(stepsOf(again, "stack").map(({ parameters }) => parameters.method)).toEqual([undefined, "median", undefined]);
  const lopsided = removeStep(whole, stepsOf(whole, "register")[2].id);
  expect(lostInTemplate(lopsided)).toEqual([expect.stringMatching(/will get Register too/)]);
});

it("makes one colour picture of mono filters with a colour template", async () => {
  const workflow = await (await planner())("deep-sky-colour");
  expect(["combine", "export"].map((module) => stepsOf(workflow, module).length)).toEqual([1, 1]);
  expect(workflow.template_reason).toContain("combined into one colour picture");
});

// What is said of a project's results must be what happened to them.
import { readFileSync, rmSync, statSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { reportRun } from "../agent/builtin/run-report";
import { createInlineExecutor } from "../compute/task";
import { simulateNight } from "../frames/simulator/night";
import { describeModule } from "../modules/module";
import { MODULES } from "../modules/registry";
import { addStep, modifyStep, removeStep, replaceWorkflow } from "../workflow/edits";
import { editWorkflow, undo } from "../workflow/history";
import { runWorkflow } from "../workflow/runner";
import { loadWorkflow } from "../workflow/store";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { reasonOf } from "../workflow/truth/reasons";
import { validateWorkflow } from "../workflow/validate";
import { createProject } from "./create";
import { projectDir } from "./store";

const modules = MODULES.map(describeModule);
const stepOf = ({ steps }, module) => steps.find((step) => step.module === module);

async function night(options = {}) {
  scratchStorage();
  const folderPath = scratchFolder();
  await simulateNight(folderPath, { width: 160, height: 128, stars: 60, lights: 4, ...options });
  const project = await createProject({ folderPath });
  const dir = projectDir(project.id);
  const edit = (change) => editWorkflow(dir, "user", change);
  async function run(onEvent) {
    const ran = [];
    const workflow = await runWorkflow(dir, {
      executor: createInlineExecutor(),
      controller: new AbortController(),
      onEvent(event) {
        if (event.type === "finished") ran.push(event.step.module);
        onEvent?.(event);
      },
    });
    return { workflow, ran };
  }
  const set = (module, parameters) =>
    edit((workflow) => modifyStep(workflow, stepOf(workflow, module).id, { parameters }));
  return { project, dir, edit, set, run };
}

it("ends ready after an edit in mid-run, and reports the method that ran", async () => {
  const { project, set, run } = await night();
  await set("stack", { method: "mean" });
  const { workflow } = await run(({ type }) => type === "started" && set("stack", { method: "median" }));
  expect(workflow.status).toBe("ready");
  const { text } = reportRun({ project, workflow, modules });
  expect(text).toMatch(/method: mean.*must run again/s);
  expect((await run()).workflow.status).toBe("completed");
});

it.each([true, false])("makes again a result that was cut short (a list of outputs is kept: %s)", async (isListed) => {
  const { dir, run } = await night();
  const { workflow } = await run();
  for (const [module, name] of Object.entries({ stack: "", export: "", register: "frames.json" })) {
    const { id, outputs } = stepOf(workflow, module);
    if (!isListed) rmSync(join(dir, "processed/steps", id, "outputs.json"));
    const path = join(dir, outputs[0].path, name);
    const whole = readFileSync(path);
    truncateSync(path, statSync(path).size >> 1);
    expect((await run()).ran).toContain(module);
    expect(readFileSync(path).length).toBe(whole.length);
  }
});

it.each(["a/0", "0.5"])("warns that the result of %s shows nothing", async (expression) => {
  const { edit, run } = await night();
  await edit((workflow) => addStep(workflow, { module: "pixel_math", parameters: { expression } }));
  const { workflow } = await run();
  for (const module of ["pixel_math", "export"])
    expect(stepOf(workflow, module).warnings.join()).toMatch(/The result is (empty|blank)/);
});

it("gives no reason for a step that its run or its settings contradict", async () => {
  const { set, run } = await night({ lights: 5, overrides: { 3: { starless: true } } });
  const planned = (await set("stretch", { method: "arcsinh" })).workflow;
  expect(reasonOf(stepOf(planned, "stack"), modules)).toContain("5 lights");
  await set("export", { format: "fits" });
  const { workflow } = await run();
  const reasons = workflow.steps.map((step) => reasonOf(step, modules)).join("\n");
  expect(reasons).toContain("Combined 4 lights");
  expect(reasons).not.toMatch(/Combines 5|Saves a JPEG|A hyperbolic/);
});

it("brings a removed step's results back with Undo", async () => {
  const { dir, edit, run } = await night();
  const { workflow } = await run();
  await edit((present) => removeStep(present, stepOf(present, "denoise").id));
  expect((await undo(dir, "user")).workflow).toMatchObject({ status: "completed", steps: workflow.steps });
  expect((await run()).ran).toEqual([]);
});

it("rewires past a step that is deleted from the JSON, and refuses to read what it left behind", async () => {
  const { dir, edit, run } = await night();
  const { workflow } = await run();
  const denoise = stepOf(workflow, "denoise");
  const reader = workflow.steps.find(({ inputs }) => inputs[0].path === denoise.outputs[0].path);
  const without = { ...workflow, steps: workflow.steps.filter((step) => step !== denoise) };
  const edited = await edit((present) => replaceWorkflow(present, without));
  expect(stepOf(edited.workflow, reader.module).inputs[0].path).toBe(denoise.inputs[0].path);
  expect((await run()).ran).toContain(reader.module);

  writeFileSync(join(dir, "workflow.json"), JSON.stringify(without));
  await expect(run()).rejects.toThrow(`no step writes ${denoise.outputs[0].path} any more`);
});

it("warns of misspelt and misplaced fields, and keeps them", async () => {
  const { dir, edit } = await night();
  const strays = { paramters: { method: "mean" }, sigma: 2 };
  await edit((workflow) =>
    replaceWorkflow(workflow, {
      ...workflow,
      steps: workflow.steps.map((step) => (step.module === "stack" ? { ...step, ...strays } : step)),
    }),
  );
  const workflow = await loadWorkflow(dir);
  expect(stepOf(workflow, "stack")).toMatchObject(strays);
  expect(
    validateWorkflow(workflow, dir)
      .map(({ message }) => message)
      .join("\n"),
  ).toMatch(/"paramters".*Did you mean "parameters"\?\n.*"sigma".*belongs inside "parameters"/);
});

it("names the line of a syntax error in a file", async () => {
  const dir = scratchFolder({ "workflow.json": '{\n  "id": "wf_1",\n  "steps": [}\n' });
  await expect(loadWorkflow(dir)).rejects.toThrow(/not valid JSON \(line 3: /);
});

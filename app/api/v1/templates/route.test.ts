import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { simulateNight } from "../../../../lib/frames/simulator/night";
import { MODULES } from "../../../../lib/modules/registry";
import { createProject } from "../../../../lib/projects/create";
import { projectDir } from "../../../../lib/projects/store";
import { addStep, modifyStep } from "../../../../lib/workflow/edits";
import { editWorkflow, redo, undo } from "../../../../lib/workflow/history";
import { computeKeys } from "../../../../lib/workflow/keys";
import { applyTemplate } from "../../../../lib/workflow/replan";
import { loadWorkflow, updateWorkflow } from "../../../../lib/workflow/store";
import { scratchFolder, scratchStorage, writeFiles } from "../../../../lib/workflow/test-support";
import { GET, POST } from "./route";

const QUICK = "title: Quick\nsteps: [{module: calibrate}, {module: register}, {module: stack}, {module: export}]";

async function project(filters = ["L"]) {
  const storage = dirname(scratchStorage());
  const folderPath = scratchFolder();
  for (const filter of filters) {
    await simulateNight(join(folderPath, filter), { width: 32, height: 32, stars: 3, lights: 2, darks: 1, filter });
  }
  const { id } = await createProject({ folderPath });
  const dir = projectDir(id);
  const set = (module, parameters) =>
    editWorkflow(dir, "user", (workflow) =>
      modifyStep(workflow, workflow.steps.find((step) => step.module === module).id, { parameters }),
    );
  const save = (body) =>
    POST(new Request("http://127.0.0.1/", { method: "POST", body: JSON.stringify({ project_id: id, ...body }) }), {});
  return { storage, folderPath, dir, set, save };
}

const list = async () => (await GET(new Request("http://127.0.0.1/"), {})).json();
const wiring = ({ steps }) => steps.map(({ module, inputs, outputs }) => [module, inputs, outputs]);

it("changes the template as one edit, and keeps finished stacks and the choice of frames", async () => {
  const { storage, dir, set } = await project(["Ha", "OIII"]);
  writeFiles(storage, { "templates/quick.yml": QUICK });
  await set("stack", { exclude: ["a.fits"] });
  const before = await updateWorkflow(dir, (workflow) => {
    const keys = computeKeys(workflow.steps, dir, MODULES);
    return {
      ...workflow,
      steps: workflow.steps.map((step) => ({ ...step, status: "completed", key: keys.get(step.id) })),
    };
  });
  expect((await applyTemplate(dir, "user", before.template)).changes).toEqual([]);

  const { workflow, problems } = await applyTemplate(dir, "user", "quick");
  expect(problems.filter(({ severity }) => severity === "error")).toEqual([]);
  const branch = ["completed", "completed", "completed", "pending"];
  expect(workflow.steps.map(({ status }) => status)).toEqual([...branch, ...branch]);
  expect(workflow.steps[2].parameters).toEqual({ exclude: ["a.fits"] });

  const undone = (await undo(dir, "user")).workflow;
  expect(undone).toMatchObject({ template: before.template, template_reason: before.template_reason });
  expect(wiring(undone)).toEqual(wiring(before));
  expect((await redo(dir, "user")).workflow.template).toBe("quick");
});

it.each([[["L"]], [["R", "G", "B"]]])(
  "saves a workflow for %s without its frames' names, and plans it again",
  async (filters) => {
    const { storage, folderPath, dir, set, save } = await project(filters);
    await set("register", { reference: "night.fits" });
    await set("stack", { exclude: ["night.fits"], method: "median" });
    expect(await (await save({ title: "../My look: 2" })).json()).toMatchObject({ name: "my-look-2" });
    expect(readFileSync(join(storage, "templates/my-look-2.yml"), "utf8")).not.toContain("night.fits");
    expect((await list()).templates.at(-1)).toMatchObject({ title: "../My look: 2", built_in: false });

    const planned = await loadWorkflow(projectDir((await createProject({ folderPath, template: "my-look-2" })).id));
    expect(wiring(planned)).toEqual(wiring(await loadWorkflow(dir)));
    expect(planned.steps[2].parameters).toEqual({ method: "median" });
  },
);

it("replaces a template only when told to, and never a built-in one", async () => {
  const { save } = await project();
  const statuses = [];
  for (const body of [{}, {}, { replace: true }, { title: "Deep sky mono", replace: true }, { title: "/." }]) {
    statuses.push((await save({ title: "Mine", ...body })).status);
  }
  expect(statuses).toEqual([201, 409, 201, 400, 400]);
});

it("refuses to save wiring that a template cannot hold", async () => {
  const { dir, save } = await project();
  await editWorkflow(dir, "user", (before) => {
    const workflow = addStep(before, { module: "pixel_math" });
    const step = workflow.steps.find(({ module }) => module === "pixel_math");
    step.inputs.push({ name: "b", path: "processed/stacked.fits", type: "file" });
    return workflow;
  });
  expect((await (await save({ title: "Mine" })).json()).error.message).toContain("reads several images");
});

it("reports broken templates by file and field, and offers the rest", async () => {
  const { storage, folderPath } = await project();
  writeFiles(storage, {
    "templates/a.yml": "title: A\nsteps: [{module: stack, parameters: {method: best}}]",
    "templates/b.yml": "title: [",
    "templates/quick.yml": QUICK,
  });
  const { templates, broken } = await list();
  expect(templates.at(-1).name).toBe("quick");
  expect(broken.map(({ message }) => message)).toEqual([
    expect.stringMatching(/a\.yml is not valid: steps\[0\]\.method: expected one of/),
    expect.stringMatching(/b\.yml is not valid YAML/),
  ]);
  await expect(createProject({ folderPath, template: "a" })).rejects.toThrow("steps[0].method");
  await expect(createProject({ folderPath })).resolves.toHaveProperty("id");
});

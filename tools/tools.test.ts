import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ANALYSIS_AGENT, WORKFLOW_AGENT } from "../lib/agent/personas";
import { packagePath } from "../lib/paths";
import { loadWorkflow } from "../lib/workflow/store";
import { scratchFolder, workflowOf } from "../lib/workflow/test-support";
import { loadTools } from "./loader/registry";

const toolbox = loadTools().toolbox(WORKFLOW_AGENT.policy);

function project(modules = undefined) {
  const dir = scratchFolder({
    "workflow.json": workflowOf(modules),
    "raw/lights/L_1.fit": "1",
    "raw/lights/L_2.fit": "2",
  });
  const context = { project: { id: "proj_test", dir }, folders: [dir], signal: new AbortController().signal };
  return { dir, call: (name, args = {}) => toolbox.call(name, args, context) };
}

it("moves a step as early as it can go, undoes that and redoes it", async () => {
  const { dir, call } = project(["calibrate", "register", "stack", "stretch", "stretch"]);
  const order = async () => (await loadWorkflow(dir)).steps.map(({ id }) => id.at(-1)).join("");
  expect((await call("undo_edit")).error.message).toBe("There is nothing to undo.");
  await call("move_workflow_step", { step: "step_005" });
  expect(await order()).toBe("12354");
  await call("undo_edit");
  expect(await order()).toBe("12345");
  await call("undo_edit", { redo: true });
  expect(await order()).toBe("12354");
  expect((await call("move_workflow_step", { step: "step_004", after: "calibrate" })).error.message).toContain(
    "cannot go",
  );
});

it("turns a step off and on", async () => {
  const { dir, call } = project();
  for (const disabled of [true, false]) {
    await call("modify_workflow_step", { step: "stretch", disabled });
    expect((await loadWorkflow(dir)).steps[3].status).toBe(disabled ? "skipped" : "pending");
  }
});

it("describes a module by a synonym, and says when there is nothing to cancel", async () => {
  const { call } = project();
  const { parameters } = (await call("describe_module", { module: "Integration" })).data;
  expect(parameters).toContainEqual(expect.objectContaining({ name: "sigma", min: 1, max: 10, default: 3 }));
  expect((await call("describe_module", { module: "blur" })).error.message).toContain("calibrate");
  expect((await call("cancel_job")).summary).toBe("Nothing is running");
});

it("leaves a frame out and removes steps without touching a file", async () => {
  const { dir, call } = project();
  expect((await call("select_frames", { leave_out: ["2"] })).summary).toBe("Left out L_2.fit");
  expect((await call("list_frames")).data).toMatchObject({
    frames: [{ file: "L_1.fit" }],
    left_out: [{ file: "L_2.fit" }],
  });
  for (const step of ["stack", "calibrate"]) expect((await call("remove_workflow_step", { step })).ok).toBe(true);
  expect(["L_1.fit", "L_2.fit"].map((name) => readFileSync(join(dir, "raw/lights", name), "utf8"))).toEqual(["1", "2"]);
});

it("has no handler that can delete or overwrite a file", () => {
  const sources = ["tools", "tools/support"]
    .flatMap((folder) => readdirSync(packagePath(folder)).map((name) => `${folder}/${name}`))
    .filter((path) => /(?<!\.test)\.ts$/.test(path));
  const destructive = /\b(rm|rmdir|unlink|rename|truncate|writeFile|deleteProject)(Sync)?\b|child_process/;
  expect(sources.length).toBeGreaterThan(15);
  expect(sources.filter((path) => destructive.test(readFileSync(packagePath(path), "utf8")))).toEqual([]);
});

it("offers each agent only its own tools", async () => {
  const analysis = loadTools().toolbox(ANALYSIS_AGENT.policy).tools;
  expect(analysis.map(({ name }) => name)).toEqual(["analyze_files", "get_fits_meta", "list_files"]);
  expect(toolbox.tools.filter(({ name }) => /project|get_workflow/.test(name))).toEqual([]);
  expect((await project().call("create_project", { folder_path: scratchFolder() })).error.code).toBe("forbidden");
});

it("adds a step with a mask as one edit, changes the mask and takes it away", async () => {
  const { dir, call } = project();
  const added = async () =>
    (await loadWorkflow(dir)).steps.slice(4, -1).map(({ name, parameters }) => [name, parameters]);
  await call("add_workflow_step", { module: "curves", mask: { select: "stars" } });
  await call("modify_workflow_step", { step: "curves", parameters: { contrast: 0.2 }, mask: { invert: true } });
  expect(await added()).toEqual([
    ["Mask for Curves", { select: "stars", invert: true }],
    ["Curves", { contrast: 0.2 }],
  ]);
  expect((await call("modify_workflow_step", { step: "curves", mask: { blur: 1 } })).error.message).toContain(
    "feather",
  );
  await call("modify_workflow_step", { step: "curves", mask: null });
  expect(await added()).toEqual([["Curves", { contrast: 0.2 }]]);
  for (let edits = 0; edits < 3; edits++) await call("undo_edit");
  expect(await added()).toEqual([]);
});

it("takes JSON text in place of an object, keeps a name as text, and refuses an empty change", async () => {
  const { dir, call } = project();
  await call("modify_workflow_step", {
    step: "stack",
    parameters: '{"sigma": 2.5}',
    name: '{"a":1}',
    disabled: true,
  });
  expect((await loadWorkflow(dir)).steps[2]).toMatchObject({
    parameters: { sigma: 2.5 },
    name: '{"a":1}',
    disabled: true,
  });
  for (const change of [{}, { parameters: {} }, { parameters: "{}", mask: {} }]) {
    expect((await call("modify_workflow_step", { step: "stretch", ...change })).error.message).toContain(
      "nothing to change",
    );
  }
  const { message } = (await call("modify_workflow_step", { step: "stack", parameters: "median" })).error;
  expect(message).toBe('parameters: expected object, but got "median".');
});

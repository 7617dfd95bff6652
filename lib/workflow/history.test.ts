import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { MODULES } from "../modules/registry";
import { describeChange } from "./changes";
import { addStep, modifyStep, removeStep, replaceWorkflow } from "./edits";
import { editWorkflow, readHistory, redo, undo } from "./history";
import { computeKeys } from "./keys";
import { loadWorkflow, updateWorkflow } from "./store";
import { scratchFolder, workflowOf, writeFiles } from "./test-support";

const project = (workflow = workflowOf()) =>
  scratchFolder({ "workflow.json": workflow, "raw/lights/1": "a", "raw/lights/2": "b" });
const setSigma = (sigma) => (workflow) => modifyStep(workflow, "step_003", { parameters: { sigma } });

it("attributes each edit, undoes it and redoes it", async () => {
  const dir = project();
  const { changes } = await editWorkflow(dir, "agent", setSigma(2));
  expect(changes.map(describeChange)).toEqual(["Changed sigma of Stack from 3 to 2"]);
  await editWorkflow(dir, "user", (workflow) => removeStep(workflow, "step_002"));
  await undo(dir, "user");
  expect((await undo(dir, "user")).workflow.steps).toEqual(workflowOf().steps);
  await expect(undo(dir, "user")).rejects.toThrow("nothing to undo");
  expect((await redo(dir, "user")).workflow).toMatchObject({ revision: 5, steps: setSigma(2)(workflowOf()).steps });
  const entries = [
    { author: "agent", undone: false },
    { author: "user", undone: true },
  ];
  expect(await readHistory(dir)).toMatchObject({ entries, can_undo: true, can_redo: true });
  await editWorkflow(dir, "user", setSigma(4));
  expect((await readHistory(dir)).can_redo).toBe(false);
});

it("refuses a stale edit, and does not count one that changes nothing", async () => {
  const dir = project();
  await editWorkflow(dir, "user", setSigma(2), { revision: 0 });
  await expect(editWorkflow(dir, "user", setSigma(4), { revision: 0 })).rejects.toMatchObject({ code: "conflict" });
  expect((await editWorkflow(dir, "user", setSigma(2))).workflow.revision).toBe(1);
});

it("outdates a step and those after it, until the edit is undone", async () => {
  const dir = project();
  const keys = computeKeys(workflowOf().steps, dir, MODULES);
  const steps = workflowOf().steps.map((step) => ({ ...step, status: "completed", key: keys.get(step.id) }));
  await updateWorkflow(dir, (workflow) => ({ ...workflow, status: "completed", steps }));
  const { workflow } = await editWorkflow(dir, "user", setSigma(2));
  expect(workflow.status).toBe("ready");
  expect(workflow.steps.map(({ outdated }) => outdated ?? false)).toEqual([false, false, true, true, true]);
  expect((await undo(dir, "user")).workflow).toMatchObject({ status: "completed", steps });
});

it("believes no run record that comes with an edit", async () => {
  const steps = workflowOf().steps.map((step) => ({ ...step, name: "Mine", status: "completed", key: "made-up" }));
  const { workflow } = await editWorkflow(project(), "user", (old) =>
    replaceWorkflow(old, { status: "running", steps }),
  );
  expect([workflow.status, workflow.steps[0].status, workflow.steps[0].key]).toEqual(["ready", "pending", undefined]);
});

it("loses none of many edits made at once", async () => {
  const dir = project();
  await Promise.all(
    Array.from({ length: 10 }, () => editWorkflow(dir, "user", (old) => addStep(old, { module: "export" }))),
  );
  expect((await loadWorkflow(dir)).steps).toHaveLength(15);
});

it("keeps unknown fields, and refuses a newer format", async () => {
  const dir = project({
    ...workflowOf(),
    note: "a",
    steps: workflowOf().steps.map((step) => ({ ...step, colour: "red" })),
  });
  await editWorkflow(dir, "user", setSigma(2));
  const saved = await loadWorkflow(dir);
  expect([saved.note, saved.steps[2].colour]).toEqual(["a", "red"]);
  await expect(loadWorkflow(project({ format_version: 2 }))).rejects.toThrow(/workflow.json has format_version 2/);
});

it("sets a damaged history aside and goes on", async () => {
  const dir = project();
  writeFiles(dir, { "history.json": "{" });
  await editWorkflow(dir, "user", setSigma(2));
  expect(readdirSync(dir).filter((name) => name.includes("damaged"))).toHaveLength(1);
});

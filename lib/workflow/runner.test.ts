import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, it } from "vitest";
import { createInlineExecutor } from "../compute/task";
import { MODULES } from "../modules/registry";
import { addStep, modifyStep } from "./edits";
import { editWorkflow } from "./history";
import { runWorkflow } from "./runner";
import { cancelRun, watchStatus } from "./runs";
import { loadWorkflow } from "./store";
import { HAND_WRITTEN, scratchFolder, workflowOf, writeFiles } from "./test-support";

const ALL = ["calibrate", "register", "stack", "stretch", "export"];
const project = (workflow = workflowOf()) =>
  scratchFolder({ "workflow.json": workflow, "raw/lights/a": "1", "raw/lights/b": "2" });
const change = (dir, id, changes) => editWorkflow(dir, "user", (workflow) => modifyStep(workflow, id, changes));
const statuses = ({ steps }) => steps.map(({ status }) => status);
const leftovers = (dir) => readdirSync(dir, { recursive: true }).filter((name) => name.includes(".tmp"));
const fail = () => Promise.reject(new Error("No luck."));

/** Runs with modules that only write their parameters down. `during` adds to a module's work. */
async function run(dir, { during = {}, ...scope } = {}) {
  const ran = [];
  const inputs = {};
  const modules = MODULES.map((module) => ({
    ...module,
    async run(step) {
      ran.push(module.name);
      inputs[module.name] = step.inputs;
      for (const { name, type } of module.outputs) {
        writeFileSync(join(step.outputs[name], type === "folder" ? "data" : ""), JSON.stringify(step.parameters));
      }
      await during[module.name]?.(step);
    },
  }));
  const options = { ...scope, modules, executor: createInlineExecutor(), controller: new AbortController() };
  return { workflow: await runWorkflow(dir, options), ran, inputs };
}

it("records what a step decided, and keeps that when the step need not run again", async () => {
  const dir = project();
  function stack(step) {
    step.decide({ parameter: "method", value: "mean", reason: "Few frames.", evidence: { spread: [Number.NaN] } });
    step.leaveOut({ path: join(dir, "raw/lights/b"), reason: "Cloud." });
    writeFileSync(join(step.detailsFolder, "preview.jpg"), "");
  }
  const first = await run(dir, { during: { stack } });
  expect(first.workflow.steps[2]).toMatchObject({
    decisions: [{ value: "mean", evidence: { spread: null } }],
    frames_rejected: [{ path: "raw/lights/b" }],
    preview: "processed/steps/step_003/preview.jpg",
  });
  const second = await run(dir);
  expect([first.ran, second.ran]).toEqual([ALL, []]);
  expect(second.workflow).toEqual(first.workflow);
});

it("runs again only what a change touches", async () => {
  const dir = project();
  await run(dir);
  await change(dir, "step_003", { name: "Renamed", parameters: { sigma: 3 } });
  expect((await run(dir)).ran).toEqual([]);
  await change(dir, "step_004", { parameters: { background: 0.33 } });
  expect((await run(dir)).ran).toEqual(["stretch", "export"]);
  rmSync(join(dir, "processed/final.jpg"));
  expect((await run(dir)).ran).toEqual(["export"]);
  expect((await run(dir, { fromStep: "step_003" })).ran).toEqual(ALL.slice(2));
  writeFiles(dir, { "raw/darks/new": "3" });
  expect((await run(dir)).ran).toEqual(ALL);
});

it("stops after a module, and resumes from there", async () => {
  const dir = project();
  expect(await run(dir, { until: "stack" })).toMatchObject({ ran: ALL.slice(0, 3), workflow: { status: "completed" } });
  expect((await run(dir)).ran).toEqual(ALL.slice(3));
});

it("binds a hand-written input by position, and passes over a missing optional one", async () => {
  const dir = project(HAND_WRITTEN);
  const { inputs, workflow } = await run(dir);
  expect(inputs).toEqual({
    calibrate: { lights: join(dir, "raw/lights") },
    stack: { registered: join(dir, "processed/calibrated") },
  });
  expect(workflow.steps[1].warnings).toEqual([expect.stringContaining("unaligned")]);
});

it("hands a disabled step's input on", async () => {
  const dir = project();
  await change(dir, "step_004", { disabled: true });
  const { inputs, workflow } = await run(dir);
  expect([inputs.export.image, workflow.steps[3].status]).toEqual([join(dir, "processed/stacked.fits"), "skipped"]);
});

it("leaves earlier results whole when a step fails", async () => {
  const dir = project();
  await run(dir);
  const before = readFileSync(join(dir, "processed/stacked.fits"), "utf8");
  await change(dir, "step_003", { parameters: { sigma: 2 } });
  const { workflow } = await run(dir, { during: { stack: fail } });
  expect(workflow).toMatchObject({ status: "failed", error: "Stack failed: No luck." });
  expect(statuses(workflow)).toEqual(["completed", "completed", "failed", "pending", "pending"]);
  expect(readFileSync(join(dir, "processed/stacked.fits"), "utf8")).toBe(before);
  expect(leftovers(dir)).toEqual([]);
});

it("finishes the other branches after a failure", async () => {
  const dir = project(addStep(workflowOf(), { module: "export", parameters: { format: "png" } }));
  const { workflow } = await run(dir, { during: { export: (step) => step.parameters.format === "jpeg" && fail() } });
  expect(statuses(workflow).slice(4)).toEqual(["failed", "completed"]);
});

it("cancels a step that ignores its signal, and refuses a second run meanwhile", async () => {
  const dir = project();
  async function stack() {
    await expect(run(dir)).rejects.toMatchObject({ code: "conflict" });
    await cancelRun(dir);
    await new Promise(() => {});
  }
  const { workflow } = await run(dir, { during: { stack } });
  expect([workflow.status, workflow.steps[2].status, leftovers(dir)]).toEqual(["cancelled", "pending", []]);
  expect((await run(dir)).ran).toEqual(ALL.slice(2));
});

it("keeps an edit made during a run, and leaves that step outdated", async () => {
  const dir = project();
  const { workflow } = await run(dir, {
    during: { stretch: () => change(dir, "step_004", { parameters: { background: 0.33 } }) },
  });
  expect(workflow.steps[3]).toMatchObject({ parameters: { background: 0.33 }, outdated: true });
  expect((await run(dir)).ran).toEqual(["stretch", "export"]);
});

it("shows a run whose process died as failed, then sweeps up and resumes", async () => {
  const dir = project();
  const { workflow } = await run(dir, { until: "register" });
  const { pid } = spawnSync(process.execPath, ["--version"]);
  writeFiles(dir, {
    "workflow.json": {
      ...workflow,
      status: "running",
      steps: workflow.steps.with(2, { ...workflow.steps[2], status: "running" }),
    },
    ".run/state.json": { pid, host: hostname(), heartbeat_ms: Date.now(), step_id: "step_003", progress: 0.5 },
    "processed/.tmp-1-stacked.fits": "half",
  });
  expect(await loadWorkflow(dir)).toMatchObject({ status: "failed", error: expect.stringContaining("resume") });
  expect([(await run(dir)).ran, leftovers(dir)]).toEqual([ALL.slice(2), []]);
});

it("streams progress to a watcher", async () => {
  const dir = project();
  async function stack(step) {
    step.progress(0.5, "Halfway");
    for await (const event of watchStatus(dir, step.signal)) {
      if (event.progress === 0.5) return step.warn(`${event.status} ${event.current_step} ${event.message}`);
    }
  }
  expect((await run(dir, { during: { stack } })).workflow.steps[2].warnings).toEqual(["running step_003 Halfway"]);
});

it("refuses to write through a link to the raw frames, or to read through one to elsewhere", async () => {
  const [writer, reader] = [project(), project()];
  symlinkSync(join(writer, "raw/lights"), join(writer, "processed"), "junction");
  await expect(run(writer)).rejects.toThrow(/leads outside/);
  expect(readdirSync(join(writer, "raw/lights"))).toEqual(["a", "b"]);
  symlinkSync(scratchFolder({ a: "1" }), join(reader, "raw/darks"), "junction");
  await expect(run(reader)).rejects.toThrow(/raw\/darks leads outside/);
});

it("does not start without lights", async () => {
  const dir = scratchFolder({ "workflow.json": workflowOf() });
  mkdirSync(join(dir, "raw/lights"), { recursive: true });
  await expect(run(dir)).rejects.toThrow("raw/lights is empty");
  expect(existsSync(join(dir, "processed"))).toBe(false);
});

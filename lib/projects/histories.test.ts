// The model of a project is a fresh run of its workflow: whatever has happened to it, it must not tell another story.
import { createHash } from "node:crypto";
import { cpSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { createInlineExecutor } from "../compute/task";
import { isNoxaraError } from "../errors";
import { simulateNight } from "../frames/simulator/night";
import { addStep, modifyStep, moveStep, removeStep } from "../workflow/edits";
import { chooseFrames } from "../workflow/frame-choice";
import { readFrameTable } from "../workflow/frame-table";
import { editWorkflow, redo, undo } from "../workflow/history";
import { withoutRecord } from "../workflow/records";
import { runWorkflow } from "../workflow/runner";
import { loadWorkflow } from "../workflow/store";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { createProject } from "./create";
import { projectDir } from "./store";

const SETTINGS = {
  stack: [{ method: "median" }, { method: "mean" }, { method: null }],
  stretch: [{ background: 0.2 }, { background: 0.3 }, { background: null }, { method: "arcsinh" }],
  denoise: [{ amount: 0.2 }, { amount: null }],
  export: [{ quality: 70 }, { quality: null }],
};
const REMOVABLE = ["register", "denoise", "crop", "sharpen", "background"];

function pickerOf(seed) {
  let draws = 0;
  return (list) => list[createHash("sha1").update(`${seed} ${draws++}`).digest().readUInt32LE() % list.length];
}

/** A refusal is a fair answer to a random request. */
const orRefused = (promise) =>
  promise.catch((error) => {
    if (!isNoxaraError(error)) throw error;
  });

const run = (dir, options) =>
  runWorkflow(dir, { executor: createInlineExecutor(), controller: new AbortController(), ...options });

async function storyOf(dir) {
  const workflow = await loadWorkflow(dir);
  const active = workflow.steps.filter(({ disabled }) => !disabled);
  const digest = ({ path }) =>
    createHash("sha1")
      .update(readFileSync(join(dir, path)))
      .digest("hex");
  return {
    status: workflow.status,
    steps: workflow.steps.map(({ name, status, error }) => [name, status, error]),
    counts: active.map(({ metrics, frames_rejected = [] }) => [metrics?.frames_used, frames_rejected.length]),
    frames: (await readFrameTable(dir, workflow)).map(({ name, left_out, weight }) => [name, left_out, weight]),
    pictures: active.flatMap(({ module, status, outputs }) =>
      module === "export" && status === "completed" ? digest(outputs[0]) : [],
    ),
  };
}

async function freshStory(dir) {
  const workflow = await loadWorkflow(dir);
  const fresh = scratchFolder({
    "workflow.json": { ...workflow, status: "ready", steps: workflow.steps.map(withoutRecord) },
  });
  cpSync(join(dir, "raw"), join(fresh, "raw"), { recursive: true, dereference: true, preserveTimestamps: true });
  await run(fresh);
  return storyOf(fresh);
}

function actionsOn(dir, pick) {
  const edit = (change) => orRefused(editWorkflow(dir, "user", change));
  const among = ({ steps }, modules) => pick(steps.filter(({ module }) => modules.includes(module)));
  const onStep = (modules, change) => () =>
    edit((workflow) => {
      const step = among(workflow, modules);
      return step ? change(workflow, step) : workflow;
    });
  const edits = {
    set: onStep(Object.keys(SETTINGS), (workflow, { id, module }) =>
      modifyStep(workflow, id, { parameters: pick(SETTINGS[module]) }),
    ),
    toggle: onStep(REMOVABLE, (workflow, { id, disabled }) => modifyStep(workflow, id, { disabled: !disabled })),
    remove: onStep(REMOVABLE, (workflow, { id }) => removeStep(workflow, id)),
    move: onStep(["denoise", "sharpen", "crop"], (workflow, { id }) =>
      moveStep(workflow, id, { after: pick(workflow.steps).id }),
    ),
    add: () => edit((workflow) => addStep(workflow, { module: pick(REMOVABLE) })),
    async tick() {
      const rows = await readFrameTable(dir, await loadWorkflow(dir));
      const choice = { leaveOut: [], takeBack: [], [pick(["leaveOut", "takeBack"])]: [pick(rows)] };
      await edit((workflow) => chooseFrames(workflow, rows, choice));
    },
    undo: () => orRefused(undo(dir, "user")),
    redo: () => orRefused(redo(dir, "user")),
  };
  /** Does something as the run takes up one of its first steps. */
  async function runAnd(meanwhile) {
    const controller = new AbortController();
    let [countdown, done] = [pick([0, 1, 2]), undefined];
    function onEvent({ type, fraction }) {
      if (type === "progress" && fraction === 0 && countdown-- === 0) done = meanwhile(controller);
    }
    await orRefused(run(dir, { controller, onEvent }));
    await done;
  }
  return {
    ...edits,
    run: () => orRefused(run(dir)),
    cancel: () => runAnd((controller) => controller.abort()),
    editInRun: () => runAnd(pick(Object.values(edits))),
    async damageAndRun() {
      const step = pick(
        (await loadWorkflow(dir)).steps.filter(({ key, outputs }) => key && outputs[0].type === "file"),
      );
      if (step?.status === "completed") truncateSync(join(dir, step.outputs[0].path), 100);
      await orRefused(run(dir));
    },
  };
}

const SEEDS = Number(process.env.NOXARA_TEST_SEEDS ?? 2);
const NIGHTS = [[null], ["R", "G", "B"]].flatMap((filters) =>
  Array.from({ length: SEEDS }, (_, seed) => ({ filters, count: filters.length, seed })),
);

it.each(NIGHTS)(
  "tells what a fresh run would, on $count filters with seed $seed",
  { timeout: 240_000 },
  async (night) => {
    scratchStorage();
    const folderPath = scratchFolder();
    const overrides = { 2: { fwhmPx: 6.5 }, 4: { starless: true } };
    for (const filter of night.filters)
      await simulateNight(folderPath, {
        filter,
        width: 160,
        height: 128,
        stars: 60,
        lights: 7,
        ditherPx: 0.6,
        overrides,
      });
    const dir = projectDir((await createProject({ folderPath })).id);
    const pick = pickerOf(`${night.count} ${night.seed}`);
    const actions = actionsOn(dir, pick);
    const names = [...Object.keys(actions), "set", "tick", "undo", "cancel", "editInRun", "editInRun"];
    const done = [];
    const fresh = new Map();
    for (const name of ["run", ...Array.from({ length: 28 }, () => pick(names)), "run"]) {
      done.push(name);
      await actions[name]();
      const { status, steps } = await loadWorkflow(dir);
      expect(status, done.join()).not.toBe("running");
      if (status !== "completed" && name !== "run") continue;
      const definition = JSON.stringify(steps.map(withoutRecord));
      if (!fresh.has(definition)) fresh.set(definition, await freshStory(dir));
      expect(await storyOf(dir), done.join()).toEqual(fresh.get(definition));
    }
    expect(fresh.size).toBeGreaterThan(1);
  },
);

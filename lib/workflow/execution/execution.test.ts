import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { z } from "zod";
import { createInlineExecutor } from "../../compute/task";
import { mapPoint } from "../../formats/geometry/affine";
import { readImage } from "../../formats/reader";
import { readFrameSet } from "../../frames/frame-set";
import { simulateNight } from "../../frames/simulator/night";
import { findStars } from "../../imaging/image-stars";
import { overlaySchema, tableSchema } from "../../modules/data/schema";
import { defineModule } from "../../modules/module";
import { MODULES } from "../../modules/registry";
import { addStep, modifyStep, replaceWorkflow } from "../edits";
import { estimateRun } from "../estimate";
import { editWorkflow } from "../history";
import { computeKeys } from "../keys";
import { suitableModules } from "../offers";
import { mapBetween, placementsOf } from "../placements";
import { runWorkflow } from "../runner";
import { loadWorkflow, updateWorkflow } from "../store";
import { scratchFolder, workflowOf } from "../test-support";
import { endStep, runTrial } from "../trials/trial";
import { validateWorkflow } from "../validate";

const STACKING = ["calibrate", "register", "stack"];
const stepOf = ({ steps }, name) => steps.find(({ module }) => module === name);
const changed = (workflow, name, changes) => modifyStep(workflow, stepOf(workflow, name).id, changes);

async function project(workflow, night = {}) {
  const dir = scratchFolder({ "workflow.json": workflow });
  await simulateNight(join(dir, "raw"), { lights: 3, ...night });
  return dir;
}

/** Also gives the modules that had to compute. */
async function run(dir, extra = []) {
  const ran = [];
  const modules = [...MODULES, ...extra].map((module) => ({
    ...module,
    run: (step) => ran.push(module.name) && module.run(step),
  }));
  const workflow = await runWorkflow(dir, {
    modules,
    executor: createInlineExecutor(),
    controller: new AbortController(),
  });
  expect(workflow.error).toBeUndefined();
  return { ...workflow, ran };
}

it.each([
  ["stretch", { background: 0.3 }],
  ["stack", { method: "median" }],
])(
  "adopts what a trial of %s has computed, with its decisions, and gets a fresh run's bytes",
  async (name, parameters) => {
    const dir = await project(workflowOf());
    const edit = (workflow) => changed(workflow, name, { parameters });
    const { steps } = edit(await run(dir));
    const reached = [];
    await runTrial({ dir, steps, endId: endStep(steps).id }, new AbortController().signal, ({ fraction }) =>
      reached.push(fraction),
    );
    expect(reached.at(-1)).toBeGreaterThan(0.5);
    await editWorkflow(dir, "user", edit);
    const adopted = await run(dir);
    expect(adopted.ran).toEqual(["export"]);
    expect(readdirSync(join(dir, "processed/trials"))).toEqual([]);

    const { frames } = await readFrameSet(join(dir, "processed/steps/step_003"));
    expect(frames.map(({ source }) => existsSync(source))).toEqual([true, true, true]);

    const fresh = await project(edit(workflowOf()));
    const records = (workflow) =>
      workflow.steps.map(({ decisions, metrics, placements }) => ({ decisions, metrics, placements }));
    expect(records(adopted)).toEqual(records(await run(fresh)));
    for (const file of ["final.jpg", "stretched.fits", "steps/step_004/preview.jpg"]) {
      expect(
        readFileSync(join(dir, "processed", file)).equals(readFileSync(join(fresh, "processed", file))),
        file,
      ).toBe(true);
    }
  },
);

it("gives an image step one key wherever it writes, yet runs it again when its result is wanted elsewhere", async () => {
  const dir = await project(workflowOf());
  const before = await run(dir);
  writeFileSync(join(dir, "processed/other.fits"), "left over");
  const moved = JSON.parse(JSON.stringify(before).replaceAll("processed/stretched.fits", "processed/other.fits"));
  const { workflow } = await editWorkflow(dir, "user", (present) => replaceWorkflow(present, moved));
  expect(computeKeys(workflow.steps, dir, MODULES)).toEqual(computeKeys(before.steps, dir, MODULES));
  expect(stepOf(workflow, "stretch").outdated).toBe(true);
  expect((await run(dir)).ran).toEqual(["stretch"]);
  expect(statSync(join(dir, "processed/other.fits")).size).toBeGreaterThan(1000);
});

it("keeps results that carry the first release's keys, which held their paths", async () => {
  const released = {
    stretch: {
      method: "midtone",
      background: 0.15,
      shadows: "auto",
      keep_color: 0.7,
      protect_highlights: 2,
      linked: true,
    },
    export: { format: "jpeg", quality: 92 },
  };
  const dir = await project(changed(workflowOf(), "stretch", { parameters: { method: null, background: null } }));
  const { steps } = await run(dir);
  for (const [index, step] of [...steps.entries()].slice(3)) {
    const module = MODULES.find(({ name }) => name === step.module);
    const inputs = [["image", step.inputs[0].path, steps[index - 1].key]];
    const identity = [module.name, module.version, released[module.name], inputs, [step.outputs[0].path]];
    step.key = createHash("sha256").update(JSON.stringify(identity)).digest("hex").slice(0, 24);
    writeFileSync(join(dir, "processed/steps", step.id, "key"), step.key);
  }
  await updateWorkflow(dir, (workflow) => ({ ...workflow, steps }));
  const { workflow } = await editWorkflow(dir, "user", (present) => changed(present, "stretch", { name: "Lift" }));
  expect([workflow.status, (await run(dir)).ran]).toEqual(["completed", []]);
});

it("lines any two steps' pictures up, and lists the stars as a table and an overlay", async () => {
  let planned = workflowOf([...STACKING, "crop", "list_stars", "resize", "export"]);
  planned = changed(planned, "stack", { parameters: { drizzle: "2x" } });
  planned = changed(planned, "crop", { parameters: { left: 30, top: 5, rotate: 90 } });
  const dir = await project(changed(planned, "resize", { parameters: { long_side: 300 } }), {
    overrides: { 1: { dx: 9, dy: -4 } },
  });
  const workflow = await run(dir);
  const between = (from, to) =>
    mapBetween(placementsOf(stepOf(workflow, from)), placementsOf(stepOf(workflow, to)), workflow.steps);
  const read = (name) => JSON.parse(readFileSync(join(dir, "processed", name), "utf8"));
  const [{ marks }, { rows }] = [
    overlaySchema.parse(read("star_marks.json")),
    tableSchema.parse(read("star_table.json")),
  ];
  expect(rows.map(([x, y]) => [x, y])).toEqual(marks.map(({ x, y }) => [x, y]));
  expect(stepOf(workflow, "resize").inputs[0].path).toBe("processed/cropped.fits");

  const shownLight = `raw/lights/${readdirSync(join(dir, "raw/lights")).sort()[1]}`;
  for (const [name, file] of [
    ["export", "processed/resized.fits"],
    ["stack", "processed/stacked.fits"],
    ["calibrate", shownLight],
  ]) {
    const stars = findStars((await readImage(join(dir, file))).image);
    const misses = marks.slice(0, 9).map((mark) => {
      const at = mapPoint(between("list_stars", name), mark);
      return Math.min(...stars.map(({ x, y }) => Math.hypot(x - at.x, y - at.y)));
    });
    expect(misses.sort()[4], name).toBeLessThan(0.15);
  }
});

it("hands a port that takes a list every image, and runs again when one of them changes", async () => {
  const count = defineModule({
    ...{
      name: "count",
      title: "Count",
      summary: "",
      version: 1,
      synonyms: [],
      position: 99,
      parameters: z.strictObject({}),
    },
    inputs: [{ name: "images", holds: "image", type: "file", many: true }],
    outputs: [{ name: "table", holds: "table", type: "file", path: "processed/count.json" }],
    run: async ({ lists, outputs }) => writeFileSync(outputs.table, JSON.stringify(lists.images.map(existsSync))),
  });
  const base = workflowOf([...STACKING, "stretch"]);
  const inputs = ["stacked", "stretched"].map((name) => ({
    name: "images",
    path: `processed/${name}.fits`,
    type: "file",
  }));
  const outputs = [{ name: "table", path: "processed/count.json", type: "file" }];
  const dir = await project({
    ...base,
    steps: [...base.steps, { id: "c", order: 9, module: "count", name: "Count", inputs, outputs }],
  });
  await run(dir, [count]);
  expect(readFileSync(join(dir, "processed/count.json"), "utf8")).toBe("[true,true]");
  await updateWorkflow(dir, (workflow) => changed(workflow, "stretch", { parameters: { background: 0.3 } }));
  expect((await run(dir, [count])).ran).toEqual(["stretch", "count"]);
});

it("connects a mask by a step's name, and refuses what cannot be one", () => {
  const workflow = workflowOf([...STACKING, "separate_stars", "curves"]);
  const wired = (mask) =>
    stepOf(changed(workflow, "curves", { inputs: { mask } }), "curves").inputs.map(({ path }) => path);
  expect(wired("separate_stars.stars")).toEqual(["processed/starless.fits", "processed/stars.fits"]);
  expect(wired(null)).toEqual(["processed/starless.fits"]);
  expect(() => wired("register")).toThrow("it needs a stacked image, but processed/registered holds calibrated frames");
  expect(() => wired("curves")).toThrow(/inputs\.mask: expected a path or an earlier step \(step_001, /);
  expect(() => changed(workflow, "curves", { inputs: { musk: null } })).toThrow("expected one of image, mask");
});

it("warns before the run, and once in it, of a step on the wrong side of the stretch", async () => {
  const workflow = addStep(workflowOf(), { module: "curves", after: "step_003" });
  expect(validateWorkflow(workflow).map(({ message }) => message)).toEqual([
    expect.stringMatching(/^Curves: .*after the stretch/),
  ]);
  expect(stepOf(await run(await project(workflow)), "curves").warnings).toHaveLength(1);
});

it("offers only the modules that suit the picture", async () => {
  const offered = async (modules, night) => {
    const dir = await project(workflowOf(modules), { lights: 1, ...night });
    const names = await suitableModules(dir, (await loadWorkflow(dir)).steps);
    return ["denoise", "saturation", "wavelets", "align_channels", "crop"].filter((name) => names.includes(name));
  };
  expect(await offered(STACKING, {})).toEqual(["denoise", "crop"]);
  expect(await offered(STACKING, { bayer: "RGGB" })).toEqual(["denoise", "saturation", "crop"]);
  expect(await offered(["calibrate", "rank_frames", "lucky_stack"], {})).toEqual(["wavelets", "crop"]);
});

it("estimates from the size that a step declares for its result", async () => {
  const { steps } = changed(workflowOf([...STACKING, "resize"]), "resize", { parameters: { long_side: 16000 } });
  const dir = await project(workflowOf(), { lights: 1, bayer: "RGGB" });
  const estimate = await estimateRun({ dir, steps, due: steps, modules: MODULES }, 2);
  const imageBytes = 16000 * 12000 * 3 * 4;
  expect(estimate.disk_bytes / imageBytes).toBeCloseTo(1, 1);
  expect(estimate.memory_bytes).toBeGreaterThan(imageBytes);
});

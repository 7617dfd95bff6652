import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { expect, it } from "vitest";
import { WORKFLOW_AGENT } from "../lib/agent/personas";
import { createInlineExecutor } from "../lib/compute/task";
import { simulateNight } from "../lib/frames/simulator/night";
import { quantile } from "../lib/imaging/statistics";
import { undo } from "../lib/workflow/history";
import { runWorkflow } from "../lib/workflow/runner";
import { loadWorkflow } from "../lib/workflow/store";
import { scratchFolder, workflowOf } from "../lib/workflow/test-support";
import { loadTools } from "./loader/registry";

const toolbox = loadTools().toolbox(WORKFLOW_AGENT.policy);

async function project() {
  const dir = scratchFolder({ "workflow.json": workflowOf() });
  await simulateNight(join(dir, "raw"), { width: 160, height: 120, lights: 3, stars: 40, gradient: 0.3, ditherPx: 0 });
  const context = { project: { id: "proj_test", dir }, folders: [dir], signal: new AbortController().signal };
  return {
    dir,
    call: (name, args = {}) => toolbox.call(name, args, context),
    run: () => runWorkflow(dir, { executor: createInlineExecutor(), controller: new AbortController() }),
  };
}

it("removes a gradient, and does not offer that again once it was undone", async () => {
  const { dir, call, run } = await project();
  expect((await call("review_picture")).error.message).toContain("Run the workflow first");
  await run();
  const { data, card } = await call("improve_picture");
  expect(data.rounds[0]).toMatchObject({ change: expect.stringContaining("Add"), kept: true });
  expect(data.after.gradient).toBeLessThan(data.before.gradient / 3);
  expect(card.pictures.map(({ label }) => label)).toEqual(["Before", "After"]);
  expect(readdirSync(join(dir, "processed/trials"))).toHaveLength(4);
  const improved = await loadWorkflow(dir);
  expect(improved).toMatchObject({ status: "completed", revision: 1 });
  expect(improved.steps.map(({ module }) => module)).toContain("background");

  await undo(dir, "user");
  // A new edit drops the undone one from the history.
  await call("modify_workflow_step", { step: "export", parameters: { quality: 80 } });
  await run();
  const again = (await call("review_picture")).data;
  expect(again.measured).toEqual(data.before);
  expect(again.undone_by_user).toContain(data.rounds[0].change);
  expect(again.change).not.toBe(data.rounds[0].change);
}, 120_000);

it("compares settings of a finishing step and of the stack, and changes nothing", async () => {
  const { dir, call, run } = await project();
  await run();
  const stored = () =>
    ["workflow.json", "processed/stacked.fits", "processed/final.jpg"].map((path) =>
      readFileSync(join(dir, path), "latin1"),
    );
  const before = stored();
  const compare = (step, ...variants) => call("compare_variants", { step, variants });

  const { data, card } = await compare("stretch", { background: 0.1 }, { background: 0.25 });
  for (const [index, level] of [0.1, 0.25].entries()) {
    // The night has a gradient, so the sky that was asked for is that of its darkest side.
    expect(quantile(await sharp(data.variants[index].picture).raw().toBuffer(), 0.08) / 255).toBeCloseTo(level, 1);
  }
  expect(card.pictures[1].pick).toMatchObject({ step_ids: ["step_004"], parameters: { background: 0.25 } });
  const [middle, mean] = (await compare("stack", { method: "median" }, { method: "mean" })).data.variants;
  expect(middle.measured.noise).toBeGreaterThan(mean.measured.noise);
  expect((await compare("stretch", { background: 0.1 }, { background: 7 })).error.message).toContain("background");
  expect((await compare("stretch", { background: 0.1 })).error.code).toBe("invalid");
  expect(stored()).toEqual(before);
}, 120_000);

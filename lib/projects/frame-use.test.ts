import { copyFileSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, it } from "vitest";
import { isUsed } from "../client/frame-rows";
import { simulateNight } from "../frames/simulator/night";
import { modifyStep } from "../workflow/edits";
import { chooseFrames, findFrame } from "../workflow/frame-choice";
import { readFrameTable } from "../workflow/frame-table";
import { editWorkflow } from "../workflow/history";
import { loadWorkflow } from "../workflow/store";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { createProject } from "./create";
import { projectDir } from "./store";
import { stackProject } from "./test-projects";

const [CLOUDY, STARLESS] = [2, 4];

async function night() {
  scratchStorage();
  const folderPath = scratchFolder();
  const overrides = { [CLOUDY]: { cloud: 0.8 }, [STARLESS]: { starless: true } };
  const { lights } = await simulateNight(folderPath, { lights: 7, overrides });
  const names = lights.map(({ path }) => basename(path));
  const dir = projectDir((await createProject({ folderPath })).id);
  const table = async () => readFrameTable(dir, await loadWorkflow(dir));
  const edit = (module, change) =>
    editWorkflow(dir, "user", (workflow) =>
      modifyStep(workflow, workflow.steps.find((step) => step.module === module).id, change),
    );
  async function choose(list, ...indices) {
    const rows = await table();
    const choice = { leaveOut: [], takeBack: [], [list]: indices.flatMap((index) => findFrame(rows, names[index])) };
    await editWorkflow(dir, "user", (workflow) => chooseFrames(workflow, rows, choice));
  }
  const unticked = async () => (await table()).filter((row) => !isUsed(row)).map(({ name }) => names.indexOf(name));
  /** The frames that the run left out, which the table must then show unticked. */
  async function run() {
    const stack = (await stackProject(dir)).steps.find(({ module }) => module === "stack");
    expect(stack.status).toBe("completed");
    const dropped = (stack.frames_rejected ?? []).map(({ path }) => names.indexOf(basename(path))).sort();
    expect(await unticked()).toEqual(dropped);
    return dropped;
  }
  return { dir, lights: names.map((name) => join(dir, "raw/lights", name)), table, edit, choose, unticked, run };
}

it("stacks a rejected frame that was taken back, unticked and ticked again", async () => {
  const { choose, unticked, run } = await night();
  expect(await run()).toEqual([CLOUDY, STARLESS]);
  await choose("takeBack", CLOUDY);
  expect(await run()).toEqual([STARLESS]);
  await choose("leaveOut", CLOUDY);
  await choose("takeBack", CLOUDY);
  expect(await unticked()).toEqual([STARLESS]);
  expect(await run()).toEqual([STARLESS]);
});

it("never counts a frame that cannot be aligned, until Register is turned off", async () => {
  const { choose, edit, unticked, run } = await night();
  await choose("takeBack", STARLESS);
  expect(await run()).toEqual([CLOUDY, STARLESS]);
  await edit("register", { parameters: { detection_sigma: 6 } });
  await expect(choose("takeBack", STARLESS)).rejects.toThrow("Register could not use it");
  await expect(choose("leaveOut", 0, 1, 3, 5, 6)).rejects.toThrow("no frames");
  await edit("register", { disabled: true });
  expect(await unticked()).toEqual([]);
  expect(await run()).toEqual([]);
});

it("foresees that a frame is dropped again once the wish for it is withdrawn", async () => {
  const { choose, edit, unticked, run } = await night();
  await choose("takeBack", CLOUDY);
  await run();
  await edit("stack", { parameters: { include: null } });
  expect(await unticked()).toEqual([CLOUDY, STARLESS]);
});

it("lists a frame that no run has seen, and counts none that is gone", async () => {
  const { dir, lights, table, unticked, run } = await night();
  await run();
  const added = join(dir, "raw/lights/z_late.fits");
  copyFileSync(lights[0], added);
  expect((await table()).filter(isUsed).at(-1)).toMatchObject({ name: "z_late.fits", weight: null });
  for (const path of [added, lights[0], lights[STARLESS]]) rmSync(path);
  expect(await unticked()).toEqual([0, CLOUDY]);
  expect(await table()).toHaveLength(6);
});

it("lists the frames although a frames.json is damaged", async () => {
  const { dir, unticked, run } = await night();
  await run();
  writeFileSync(join(dir, "processed/steps/step_003/frames.json"), "{");
  expect(await unticked()).toEqual([CLOUDY, STARLESS]);
});

it.each([
  ["this release", (frame) => frame],
  ["the first release", ({ digest, ...frame }) => frame],
])("runs after a frame's time has changed, but not its content, in a project of %s", async (_, asStored) => {
  const { dir, lights, run } = await night();
  await run();
  const imported = JSON.parse(readFileSync(join(dir, "imported.json"), "utf8"));
  for (const [path, frame] of Object.entries(imported.frames)) imported.frames[path] = asStored(frame);
  writeFileSync(join(dir, "imported.json"), JSON.stringify(imported));
  utimesSync(lights[0], 1e9, 1e9);
  const { status, steps } = await stackProject(dir);
  expect([status, steps[0].warnings.join()]).toEqual(["completed", expect.not.stringContaining("changed")]);

  const bytes = readFileSync(lights[0]);
  bytes[40_001] ^= 1;
  writeFileSync(lights[0], bytes);
  expect((await stackProject(dir)).error).toContain("has changed since it was imported");
});

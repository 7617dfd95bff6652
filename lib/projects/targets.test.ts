import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, vi } from "vitest";
import { summarizeFolder } from "../agent/analysis/summary";
import { realData } from "../formats/test-files";
import { analyzeFolder } from "../frames/analyze";
import { compareStars } from "../frames/field-stars";
import { simulateNight } from "../frames/simulator/night";
import { loadWorkflow, updateWorkflow } from "../workflow/store";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { addFrames } from "./add-frames";
import { createProject } from "./create";
import { overviewOf } from "./overview";
import { projectDir } from "./store";

const NIGHT = { width: 200, height: 160, stars: 40, faintestStarAdu: 9000, lights: 3, hotPixels: 150 };
/** Turned over and moved, with noise of its own. */
const NEXT_NIGHT = {
  exposureSeconds: 120,
  overrides: [0, 1, 2].map((index) => ({ dx: 14 + index, dy: -9, rotationDeg: 183 })),
  cards: { "DATE-OBS": "2025-01-20T22:00:00" },
};

async function folderOf(nights) {
  const folder = scratchFolder();
  for (const [name, options] of Object.entries(nights))
    await simulateNight(join(folder, name), { ...NIGHT, ...options });
  return folder;
}

async function projectOf(nights, options = {}) {
  scratchStorage();
  return createProject({ folderPath: await folderOf(nights), ...options });
}

async function stacksOf({ id }) {
  const { steps } = await loadWorkflow(projectDir(id));
  const folders = steps.filter(({ module }) => module === "calibrate").map(({ inputs }) => inputs[0].path);
  return Object.fromEntries(folders.map((path) => [path, readdirSync(join(projectDir(id), path)).length]));
}

describe("a folder with two targets", () => {
  const TWO = {
    a: { object: "M 31", filter: "Ha", lights: 4, flats: 1, darks: 2 },
    b: { object: "M 42", filter: "OIII", seed: 2, flats: 2 },
  };

  it("shows each with its own frames, and makes a project of one", async () => {
    scratchStorage();
    const folderPath = await folderOf(TWO);
    const { targets } = await summarizeFolder(folderPath);
    expect(targets.map(({ analysis }) => analysis)).toMatchObject([
      { name: "M 31", file_summary: { lights: 4, flats: 1, darks: 2 } },
      { name: "M 42", file_summary: { lights: 3, flats: 2, darks: 2 } },
    ]);
    const project = await createProject({ folderPath, target: "m42" });
    expect(project).toMatchObject({ object_name: "M 42", skipped: [], file_summary: targets[1].analysis.file_summary });
    expect(await stacksOf(project)).toEqual({ "raw/lights": 3 });
    await expect(createProject({ folderPath, target: "M 1" })).rejects.toThrow('target: expected "M 31" or "M 42"');
  });

  it("is named for both as one project, and shows the picture of its object", async () => {
    const project = await projectOf(TWO);
    await updateWorkflow(projectDir(project.id), (workflow) => ({
      ...workflow,
      steps: workflow.steps.map((step) => ({ ...step, preview: `${step.outputs[0].path}.jpg` })),
    }));
    expect((await overviewOf(project)).thumbnail).toMatch(/M-31_Ha\/final/);
    expect(project).toMatchObject({ name: "M 31 and M 42", object_name: "M 31" });
    expect(project.warnings).toEqual([expect.stringContaining("2 targets")]);
  });

  it.each([null, "RGGB"])("is told by its stars where no OBJECT names them (Bayer pattern %s)", async (bayer) => {
    const bare = { object: null, bayer };
    const project = await projectOf({ orion: bare, again: { ...bare, ...NEXT_NIGHT }, pleiades: { ...bare, seed: 2 } });
    expect(await stacksOf(project)).toEqual({ "raw/lights/again": 6, "raw/lights/pleiades": 3 });
  });
});

describe("a second night", () => {
  it("joins under another name, in one folder and when it is added", async () => {
    const nights = { a: { object: "M 31", lights: 4 }, b: { object: "Andromeda Galaxy", ...NEXT_NIGHT } };
    const whole = await projectOf(nights);
    expect([whole.object_name, await stacksOf(whole)]).toEqual(["M 31", { "raw/lights": 7 }]);

    const project = await projectOf({ a: nights.a });
    const { warnings } = await addFrames(project.id, await folderOf({ b: nights.b }));
    expect(await stacksOf(project)).toEqual({ "raw/lights": 7 });
    expect(warnings).toEqual([expect.stringContaining("Andromeda Galaxy shows the same stars as M 31")]);
  });

  it("makes one colour picture of filters whose target has two names", async () => {
    const { id } = await projectOf({ a: { object: "M 31", filter: "Ha" }, b: { object: "NGC 224", filter: "OIII" } });
    expect((await loadWorkflow(projectDir(id))).template).toBe("narrowband");
  });

  it("joins if it adds a FILTER card, and so does a third", async () => {
    const project = await projectOf({ a: {} });
    const { warnings } = await addFrames(project.id, await folderOf({ b: { filter: "L-Pro", ...NEXT_NIGHT } }));
    await addFrames(project.id, await folderOf({ c: { filter: "L-Pro", exposureSeconds: 30 } }));
    expect(await stacksOf(project)).toEqual({ "raw/lights": 9 });
    expect(warnings).toEqual([expect.stringMatching(/no filter named.*L-Pro.*stacked together/)]);
  });

  it("stays apart through a narrow filter and says so, unless the user joins it", async () => {
    const folder = await folderOf({ b: { filter: "Ha", ...NEXT_NIGHT } });
    const apart = await addFrames((await projectOf({ a: {} })).id, folder);
    expect(apart.warnings).toEqual([expect.stringContaining("stacked apart")]);
    const project = await projectOf({ a: {} });
    expect((await addFrames(project.id, folder, { stack: { filter: null } })).warnings).toEqual([]);
    expect(await stacksOf(project)).toEqual({ "raw/lights": 6 });
  });

  it("of other stars and no OBJECT gets its own stack, and says so", async () => {
    const project = await projectOf({ a: { object: null } });
    const { warnings } = await addFrames(project.id, await folderOf({ pleiades: { object: null, seed: 2 } }));
    expect(await stacksOf(project)).toEqual({ "raw/lights": 3, "raw/added-lights/pleiades": 3 });
    expect(warnings).toEqual([expect.stringContaining("pleiades (3 lights) is taken for another target")]);
  });

  it("finds its stack in a project whose notes name no targets", async () => {
    const project = await projectOf({ a: { object: null } });
    rmSync(join(projectDir(project.id), "raw/sorting.json"));
    await addFrames(project.id, await folderOf({ b: { object: "M 42", seed: 2, lights: 4 } }));
    await addFrames(project.id, await folderOf({ c: { object: "M 42", seed: 2, ...NEXT_NIGHT } }));
    await addFrames(project.id, await folderOf({ d: { object: "M 31", ...NEXT_NIGHT } }));
    expect(await stacksOf(project)).toEqual({ "raw/lights": 6, "raw/added-lights/M-42": 7 });
  });

  it("joins as a mosaic's next panel", async () => {
    const moved = [0, 1, 2].map(() => ({ dx: 120, dy: 0 }));
    const project = await projectOf({
      a: { object: "Panel 1", stars: 90, hotPixels: 0 },
      b: { object: "Panel 2", stars: 90, hotPixels: 0, overrides: moved },
    });
    expect(Object.values(await stacksOf(project))).toEqual([6]);
  });

  it.each([
    [0.13, [6]],
    [0.5, [3, 3]],
  ])("that shares no stars and points %f° away makes the stacks %j", async (apart, stacks) => {
    const at = (DEC) => ({ RA: 359.99, DEC, XPIXSZ: 7 });
    const project = await projectOf({
      a: { object: "A", cards: at(0) },
      b: { object: "B", seed: 2, cards: at(apart) },
    });
    expect(Object.values(await stacksOf(project))).toEqual(stacks);
  });

  it("bridges two panels that share no stars, whatever their names", async () => {
    const at = (dx) => [0, 1, 2].map(() => ({ dx, dy: 0 }));
    const project = await projectOf({
      a: { object: "Heart", stars: 90, hotPixels: 0, overrides: at(-120) },
      b: { object: "Soul", stars: 90, hotPixels: 0, overrides: at(120) },
      c: { object: "Between", stars: 90, hotPixels: 0 },
    });
    expect(Object.values(await stacksOf(project))).toEqual([9]);
  });
});

it("finds one field in two real nights that are turned against each other, and another beside it", async ({ skip }) => {
  const folder = scratchFolder();
  for (const name of ["iris-seestar", "m94-seestar"])
    cpSync(realData({ skip }, name), join(folder, name), { recursive: true });
  const { files } = await analyzeFolder(folder);
  const likenesses = await Promise.all([files[5], files[6]].map((other) => compareStars(files[0], other)));
  expect(likenesses).toEqual(["same", "different"]);
});

it.each([
  ["DATE-LOC", "UTC", { "DATE-OBS": "2025-01-16T13:00:00", "DATE-LOC": "2025-01-16T03:00:00" }, "2025-01-15"],
  ["a western longitude", "Asia/Tokyo", { "DATE-OBS": "2025-01-16T04:00:00", SITELONG: "-112 04 00" }, "2025-01-15"],
  ["an eastern longitude", "UTC", { "DATE-OBS": "2025-01-16T10:00:00", SITELONG: 151.2 }, "2025-01-16"],
  ["the computer's zone", "America/Denver", { "DATE-OBS": "2025-01-16T13:00:00" }, "2025-01-15"],
  ["a date with no time", "America/Denver", { "DATE-OBS": "2025-01-16" }, "2025-01-16"],
])("dates a project by its evening, from %s", async (_, zone, cards, date) => {
  vi.stubEnv("TZ", zone);
  expect((await projectOf({ a: { width: 32, height: 32, lights: 1, hotPixels: 0, cards } })).date).toBe(date);
});

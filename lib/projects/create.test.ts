import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { simulateNight } from "../frames/simulator/night";
import { addStep, removeStep } from "../workflow/edits";
import { loadWorkflow } from "../workflow/store";
import { scratchFolder, scratchStorage, writeFiles } from "../workflow/test-support";
import { validateWorkflow } from "../workflow/validate";
import { createProject } from "./create";
import { uniqueNames } from "./import-frames";
import { deleteProject, listProjects, loadProject, projectDir, renameProject } from "./store";

async function night(options = {}, folder = scratchFolder()) {
  await simulateNight(folder, { width: 32, height: 32, stars: 3, lights: 3, object: "M 42", ...options });
  return folder;
}

it("imports a night and gives a reason for each step", async () => {
  scratchStorage();
  const folderPath = await night({ darks: 2, bayer: "RGGB" });
  const project = await createProject({ folderPath });
  expect(project).toMatchObject({
    id: "proj_m42_jan2025",
    file_summary: { lights: 3, darks: 2, total_exposure_seconds: 180 },
  });
  const dir = projectDir(project.id);
  const stamps = (folder) =>
    readdirSync(folder).map((name) => [name, Math.round(statSync(join(folder, name)).mtimeMs)]);
  expect(stamps(join(dir, "raw/darks"))).toEqual(stamps(join(folderPath, "darks")));
  const workflow = await loadWorkflow(dir);
  expect(workflow).toMatchObject({ template: "deep-sky-colour", project_id: project.id });
  expect(workflow.steps[0].reason).toMatch(/3 lights of 60 s with 2 darks.*no flats/);
  expect(workflow.steps.filter(({ reason }) => reason)).toHaveLength(workflow.steps.length);
  expect(validateWorkflow(workflow, dir)).toEqual([]);
});

it("plans a branch for each filter, and adds a step to each", async () => {
  scratchStorage();
  const folderPath = scratchFolder();
  await night({ filter: "Ha" }, join(folderPath, "a"));
  await night({ filter: "OIII", lights: 1 }, join(folderPath, "b"));
  const dir = projectDir((await createProject({ folderPath })).id);
  const workflow = await loadWorkflow(dir);
  expect(readdirSync(join(dir, "raw/lights"))).toEqual(["Ha", "OIII"]);
  expect(workflow.steps.filter(({ module }) => module === "register").map(({ name }) => name)).toEqual([
    "Register (Ha)",
  ]);
  expect(validateWorkflow(workflow, dir)).toEqual([]);
  const stretches = workflow.steps.filter(({ module }) => module === "stretch");
  const restored = addStep(stretches.map(({ id }) => id).reduce(removeStep, workflow), { module: "stretch" });
  const wiring = ({ steps }) => steps.map(({ name, inputs, outputs }) => [name, inputs, outputs]);
  expect(wiring(restored)).toEqual(wiring(workflow));
});

it("gives projects made at once different ids", async () => {
  const projects = scratchStorage();
  const folderPath = await night();
  const ids = (await Promise.all([1, 2, 3, 4].map(() => createProject({ folderPath })))).map(({ id }) => id);
  expect(readdirSync(projects).sort()).toEqual(ids.sort());
});

it("says what is wrong with a folder, and leaves nothing behind", async () => {
  const projects = scratchStorage();
  await expect(createProject({ folderPath: scratchFolder() })).rejects.toThrow(/is empty/);
  await expect(createProject({ folderPath: join(scratchFolder(), "none") })).rejects.toThrow(/does not exist/);
  await expect(createProject({ folderPath: await night({ lights: 0, darks: 2 }) })).rejects.toThrow(
    /no light frames, only 2 darks/,
  );
  await expect(createProject({ folderPath: await night(), template: "x" })).rejects.toThrow(/deep-sky-mono/);
  expect(existsSync(projects)).toBe(false);
});

it("clears away an import that was killed", async () => {
  const projects = scratchStorage();
  const { pid } = spawnSync(process.execPath, ["--version"]);
  writeFiles(projects, { [`.new-${pid}-0123abcd/raw/lights/a.fit`]: "half" });
  const { id } = await createProject({ folderPath: await night() });
  expect(readdirSync(projects)).toEqual([id]);
});

it("keeps file names apart", () => {
  expect(uniqueNames(["/a/1.fit", "/b/1.FIT", "/c/b/1.fit", "/a/2.fit"])).toEqual([
    "1.fit",
    "b_1.FIT",
    "b_1_2.fit",
    "2.fit",
  ]);
});

it("lists the other projects beside a damaged one, and keeps unknown fields", async () => {
  writeFiles(scratchStorage(), {
    "a/project.json": "{",
    "b/project.json": { note: 1 },
    "c/project.json": { format_version: 7 },
  });
  await renameProject("b", " Orion ");
  expect(await listProjects()).toMatchObject([
    { id: "a", error: expect.stringContaining("not valid JSON") },
    { id: "b", name: "Orion", note: 1 },
    { id: "c", error: expect.stringContaining("format_version 7") },
  ]);
});

it("reaches nothing outside a project, by id or by link", async () => {
  const projects = scratchStorage();
  const outside = scratchFolder({ "project.json": {} });
  mkdirSync(join(projects, "a"), { recursive: true });
  symlinkSync(outside, join(projects, "linked"), "junction");
  symlinkSync(outside, join(projects, "a/raw"), "junction");
  for (const id of ["..", "", "../projects/a", "linked", outside]) {
    await expect(loadProject(id)).rejects.toThrow(/There is no project/);
  }
  await deleteProject("a");
  expect([readdirSync(projects), readdirSync(outside)]).toEqual([["linked"], ["project.json"]]);
});

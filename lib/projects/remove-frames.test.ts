import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { simulateNight } from "../frames/simulator/night";
import { modifyStep } from "../workflow/edits";
import { editWorkflow } from "../workflow/history";
import { applyTemplate } from "../workflow/replan";
import { loadWorkflow } from "../workflow/store";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { validateWorkflow } from "../workflow/validate";
import { addFrames } from "./add-frames";
import { createProject } from "./create";
import { removeFrames } from "./remove-frames";
import { loadProject, projectDir, projectFile } from "./store";
import { runProject, stackProject } from "./test-projects";

async function night(options, folder = scratchFolder()) {
  await simulateNight(folder, { width: 160, height: 120, stars: 30, faintestStarAdu: 9000, lights: 2, ...options });
  return folder;
}

async function projectOf(folderPath) {
  scratchStorage();
  const project = await createProject({ folderPath });
  return { project, id: project.id, dir: projectDir(project.id) };
}

it("leaves the project, and its next stack, as they were before the frames came", async () => {
  const { project, id, dir } = await projectOf(await night({}));
  await stackProject(dir);
  const stack = () => readFileSync(join(dir, "processed/stacked.fits"));
  const first = stack();
  const folder = await night({ exposureSeconds: 120, darks: 2 });
  const { addition } = await addFrames(id, folder);
  const exclude = ["lights_light_001.fits"];
  await editWorkflow(dir, "user", (workflow) => modifyStep(workflow, "step_003", { parameters: { exclude } }));
  expect((await runProject(dir)).steps[0].metrics.lights).toBe(4);

  expect((await removeFrames(id, String(addition))).message).toBe("Removed 2 lights and 2 darks.");
  expect(await loadProject(id)).toMatchObject({ file_summary: project.file_summary, additions: [] });
  expect(readdirSync(join(folder, "lights"))).toHaveLength(2);
  const workflow = await loadWorkflow(dir);
  expect([workflow.status, validateWorkflow(workflow, dir)]).toEqual(["ready", []]);
  const { steps } = await runProject(dir);
  expect(steps[2].parameters.exclude).toEqual([]);
  expect(steps[0].warnings ?? []).not.toContainEqual(expect.stringContaining("no longer there"));
  expect(stack().equals(first)).toBe(true);
  expect((await addFrames(id, folder)).message).toBe("Added 2 lights and 2 darks.");
});

it("still stacks when a lone light loses its company", async () => {
  const { id, dir } = await projectOf(await night({ lights: 1 }));
  await addFrames(id, await night({ exposureSeconds: 120 }));
  await removeFrames(id, "1");
  expect((await stackProject(dir)).status).toBe("completed");
});

it("drops the steps of a stack that was added, and keeps the other's results", async () => {
  const { id, dir } = await projectOf(await night({ filter: "Ha" }));
  const { steps } = await stackProject(dir);
  await addFrames(id, await night({ filter: "OIII", flats: 1 }));
  await removeFrames(id, "1");
  expect(await loadWorkflow(dir)).toMatchObject({ status: "completed", steps });
  expect((await loadProject(id)).equipment.filters).toEqual(["Ha"]);
});

it("takes a filter out of a colour picture only if the others still make one", async () => {
  const { id, dir } = await projectOf(await night({ filter: "Ha" }));
  for (const filter of ["OIII", "SII"]) await addFrames(id, await night({ filter }));
  await applyTemplate(dir, "user", "narrowband");
  await removeFrames(id, "2");
  const workflow = await loadWorkflow(dir);
  expect(workflow.steps.find(({ module }) => module === "combine").inputs).toHaveLength(2);
  expect(validateWorkflow(workflow, dir)).toEqual([]);
  await expect(removeFrames(id, "1")).rejects.toThrow(/Combine channels needs these frames/);
  expect(readdirSync(join(dir, "raw/added-lights/OIII"))).toHaveLength(2);
});

it("refuses an unknown number, and deletes nothing but frames", async () => {
  const { id, dir } = await projectOf(await night({}));
  await addFrames(id, await night({ exposureSeconds: 120 }));
  await expect(removeFrames(id, "7")).rejects.toThrow(/addition: expected one of 1 \(2 lights from/);
  const project = await loadProject(id);
  project.additions[0].files.push("workflow.json");
  writeFileSync(projectFile(dir), JSON.stringify(project));
  await removeFrames(id, "1");
  expect(existsSync(join(dir, "workflow.json"))).toBe(true);
});

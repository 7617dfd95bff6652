import { expect, it } from "vitest";
import { simulateNight } from "../frames/simulator/night";
import { applyTemplate } from "../workflow/replan";
import { loadWorkflow } from "../workflow/store";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { errorsIn, validateWorkflow } from "../workflow/validate";
import { addFrames } from "./add-frames";
import { createProject } from "./create";
import { loadProject, projectDir } from "./store";
import { stackProject } from "./test-projects";

async function night(options, folder = scratchFolder()) {
  await simulateNight(folder, { width: 160, height: 120, stars: 30, faintestStarAdu: 9000, lights: 2, ...options });
  return folder;
}

async function projectOf(folderPath) {
  scratchStorage();
  const { id } = await createProject({ folderPath });
  return { id, dir: projectDir(id) };
}

const NEXT_NIGHT = { exposureSeconds: 120, cards: { "DATE-OBS": "2025-01-20T22:00:00" } };

it("stacks a second night with the first, and leaves the other filter done", async () => {
  const { id, dir } = await projectOf(await night({ filter: "V" }, await night({ filter: "Ha" })));
  await stackProject(dir);
  const folder = await night({ filter: "H-alpha", ...NEXT_NIGHT });
  expect(await addFrames(id, folder)).toMatchObject({ message: "Added 2 lights.", new_branches: [] });
  const { steps, status } = await loadWorkflow(dir);
  expect(status).toBe("ready");
  expect(steps.map((step) => step.outdated ?? step.status)).toEqual([true, true, true, ...Array(3).fill("completed")]);
  expect(steps[2].reason).toMatch(/4 lights of 60 to 120 s/);
  expect((await stackProject(dir)).steps[0].metrics.lights).toBe(4);

  const again = await addFrames(id, folder);
  expect(again.skipped.map(({ reason }) => reason)).toEqual(
    Array(2).fill(expect.stringMatching(/in the project already/)),
  );
  expect((await loadWorkflow(dir)).status).toBe("completed");
  expect((await loadProject(id)).file_summary).toMatchObject({ lights: 6, total_exposure_seconds: 480 });
});

it("gives a new filter and its flats a branch, which a template can then combine", async () => {
  const { id, dir } = await projectOf(await night({ filter: "Ha", flats: 1 }));
  await stackProject(dir);
  const { new_branches, warnings } = await addFrames(id, await night({ filter: "OIII", flats: 1 }));
  expect([new_branches, warnings]).toEqual([["raw/added-lights/OIII"], [expect.stringMatching(/narrowband template/)]]);
  const grown = await loadWorkflow(dir);
  expect(grown.steps.slice(0, 4).map(({ status }) => status)).toEqual([...Array(3).fill("completed"), "pending"]);
  expect(validateWorkflow(grown, dir)).toEqual([]);

  const { workflow, problems } = await applyTemplate(dir, "user", "narrowband");
  expect(errorsIn(problems)).toEqual([]);
  const named = (wanted) => workflow.steps.find(({ name }) => name === wanted);
  expect(named("Stack").status).toBe("completed");
  expect(named("Calibrate (OIII)").inputs[1].path).toBe("raw/added-flats/OIII");
  expect(named("Combine channels").inputs).toHaveLength(2);
});

it("connects the first darks, and aligns once a lone light has company", async () => {
  const { id, dir } = await projectOf(await night({ lights: 1 }));
  await addFrames(id, await night({ darks: 1, ...NEXT_NIGHT }));
  const workflow = await loadWorkflow(dir);
  expect(workflow.steps[0].inputs.map(({ path }) => path)).toEqual(["raw/lights", "raw/darks"]);
  expect(workflow.steps[1].module).toBe("register");
  expect(validateWorkflow(workflow, dir)).toEqual([]);
  await expect(addFrames(id, scratchFolder())).rejects.toThrow(/is empty/);
});

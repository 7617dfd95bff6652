import { expect, it, vi } from "vitest";
import { createInlineExecutor } from "../compute/task";
import { simulateNight } from "../frames/simulator/night";
import * as weights from "../learned/weights";
import { MODULES } from "../modules/registry";
import { addStep } from "../workflow/edits";
import { computeKeys } from "../workflow/keys";
import { runWorkflow } from "../workflow/runner";
import { scratchFolder, scratchStorage, workflowOf } from "../workflow/test-support";
import { createProject } from "./create";
import { projectDir } from "./store";

it("checks the denoiser on half-stacks, through the steps between, and reports its gain", async () => {
  scratchStorage();
  const folderPath = scratchFolder();
  await simulateNight(folderPath, { bayer: "RGGB", lights: 6, nebulaAdu: 80, stars: 50 });
  const dir = projectDir((await createProject({ folderPath })).id);
  const { steps } = await runWorkflow(dir, { executor: createInlineExecutor(), controller: new AbortController() });
  const { decisions } = steps.find(({ module }) => module === "denoise");
  const { reason, evidence } = decisions.find(({ parameter }) => parameter === "exposure_gain");
  expect(reason).toMatch(/as clean as [\d.]+ times the exposure/);
  expect(evidence.learned).toBeGreaterThan(Math.max(2, evidence.wavelets));
});

it("makes new steps learned, and puts the weights in their keys alone", () => {
  const base = addStep(workflowOf(), { module: "deconvolve", parameters: { iterations: 12 } });
  const { steps } = addStep(base, { module: "denoise" });
  const dir = scratchFolder();
  const before = computeKeys(steps, dir, MODULES);
  const { weightsHash } = weights;
  vi.spyOn(weights, "weightsHash").mockImplementation((model) => (model === "detector" ? weightsHash(model) : "other"));
  const after = computeKeys(steps, dir, MODULES);
  expect(steps.filter(({ id }) => before.get(id) !== after.get(id)).map(({ module }) => module)).toEqual([
    "denoise",
    "stretch",
    "export",
  ]);
});

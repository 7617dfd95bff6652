// Times each learned step, from file to file, on 9 megapixels of colour: npm run bench:learned
// NOXARA_RUNTIME=wasm times them without the native runtime.
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createThreadPool } from "../lib/compute/pool";
import { simulateNight } from "../lib/frames/simulator/night";
import { createProject } from "../lib/projects/create";
import { projectDir } from "../lib/projects/store";
import { addStep } from "../lib/workflow/edits";
import { editWorkflow } from "../lib/workflow/history";
import { runWorkflow } from "../lib/workflow/runner";

const LEARNED = ["deconvolve", "denoise", "separate_stars", "upscale"];

const scratch = await mkdtemp(join(tmpdir(), "noxara-bench-"));
process.env.NOXARA_STORAGE = join(scratch, "storage");
const executor = createThreadPool();
try {
  const folderPath = join(scratch, "night");
  await simulateNight(folderPath, { width: 3008, height: 3008, bayer: "RGGB", lights: 3, stars: 4000, nebulaAdu: 600 });
  const dir = projectDir((await createProject({ folderPath, template: "basic" })).id);
  await editWorkflow(dir, "user", (planned) => LEARNED.reduce((each, module) => addStep(each, { module }), planned));
  const { steps, error } = await runWorkflow(dir, { executor, controller: new AbortController() });
  if (error) throw new Error(error);
  for (const { name, decisions = [], execution_time_ms: ms = 0 } of steps) {
    const runtime = decisions.find(({ parameter }) => parameter === "learned_model")?.evidence.runtime;
    if (runtime) console.log(`${name}: ${(ms / 1000).toFixed(1)} s with ${runtime}, on ${executor.slots} threads`);
  }
} finally {
  await executor.close();
  await rm(scratch, { recursive: true, force: true });
}

// A 9-megapixel colour night, run once for its steps' times.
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
import type { Step } from "../lib/workflow/schema";

const NIGHT = { width: 3008, height: 3008, lights: 3, stars: 4000, gradient: 0.2, nebulaAdu: 600 };

export async function timeSteps(template?: string, added: string[] = []): Promise<{ steps: Step[]; threads: number }> {
  const scratch = await mkdtemp(join(tmpdir(), "noxara-bench-"));
  process.env.NOXARA_STORAGE = join(scratch, "storage");
  const executor = createThreadPool();
  try {
    const folderPath = join(scratch, "night");
    await simulateNight(folderPath, { ...NIGHT, bayer: "RGGB" });
    const dir = projectDir((await createProject({ folderPath, template })).id);
    await editWorkflow(dir, "user", (planned) => added.reduce((each, module) => addStep(each, { module }), planned));
    const { steps, error } = await runWorkflow(dir, { executor, controller: new AbortController() });
    if (error) throw new Error(error);
    return { steps, threads: executor.slots };
  } finally {
    await executor.close();
    await rm(scratch, { recursive: true, force: true });
  }
}

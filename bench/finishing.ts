// Times the default finishing steps on a 9-megapixel colour stack: npm run bench:finishing
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createThreadPool } from "../lib/compute/pool";
import { simulateNight } from "../lib/frames/simulator/night";
import { sum } from "../lib/imaging/statistics";
import { createProject } from "../lib/projects/create";
import { projectDir } from "../lib/projects/store";
import { runWorkflow } from "../lib/workflow/runner";

const scratch = await mkdtemp(join(tmpdir(), "noxara-bench-"));
process.env.NOXARA_STORAGE = join(scratch, "storage");
const executor = createThreadPool();
try {
  const folderPath = join(scratch, "night");
  await simulateNight(folderPath, {
    width: 3008,
    height: 3008,
    bayer: "RGGB",
    lights: 3,
    stars: 4000,
    gradient: 0.2,
    nebulaAdu: 600,
  });
  const { id } = await createProject({ folderPath });
  const { steps, error } = await runWorkflow(projectDir(id), { executor, controller: new AbortController() });
  if (error) throw new Error(error);
  const finishing = steps.slice(steps.findIndex(({ module }) => module === "stack") + 1);
  const seconds = finishing.map((step) => (step.execution_time_ms ?? 0) / 1000);
  for (const [index, { name }] of finishing.entries()) console.log(`${name}: ${seconds[index].toFixed(1)} s`);
  console.log(`In all: ${sum(seconds).toFixed(1)} s on ${executor.slots} threads`);
} finally {
  await executor.close();
  await rm(scratch, { recursive: true, force: true });
}

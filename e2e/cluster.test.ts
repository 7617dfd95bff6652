import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { HAS_REDIS, startCluster, startWorkerProcess } from "../lib/cli/test-cluster";
import { openBucket } from "../lib/compute/cluster/bucket";
import { simulateNight } from "../lib/frames/simulator/night";
import { listInputFiles } from "../lib/workflow/keys";
import { openPage } from "./harness/browser";
import { startApp, temporaryFolder } from "./harness/server";
import { stepCard, waitForWorkflow } from "./harness/workbench";

it.skipIf(!HAS_REDIS)(
  "makes a project from a bucket, says that no worker is there, and then shows one at work",
  async () => {
    const [{ settings }, folder] = [await startCluster(), await temporaryFolder()];
    for (const [name, value] of Object.entries(settings)) vi.stubEnv(name, value);
    onTestFinished(() => vi.unstubAllEnvs());
    await simulateNight(folder, { width: 160, height: 128, stars: 40, lights: 4 });
    const bucket = await openBucket({ bucket: "sky", prefix: "night" });
    for (const [name] of listInputFiles(folder)) await bucket.write(name, readFileSync(join(folder, name)));

    const page = await openPage(`${await startApp(settings)}/new`);
    await page.getByLabel("Folder path").fill("s3://sky/night");
    await page.getByRole("button", { name: "Fetch the frames" }).click();
    await page.getByRole("button", { name: "Create project" }).click();
    const workers = page.getByRole("region", { name: "Workers" });
    await workers.getByText("No worker can take a run").waitFor();
    await page.getByRole("button", { name: "Execute Workflow" }).click();
    await stepCard(page, "Register").getByText("No worker can take this run").waitFor();

    await startWorkerProcess(settings);
    await workers.getByText("1 worker, idle").click();
    await page.getByRole("button", { name: "Execute Workflow" }).click();
    await waitForWorkflow(page, "Completed");
    await expect.poll(() => workers.textContent()).toMatch(/1 thread · 0 in hand · [1-9]\d* done/);
  },
);

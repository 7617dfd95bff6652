import { existsSync } from "node:fs";
import { expect, it } from "vitest";
import { simulateNight } from "../frames/simulator/night";
import { createProject } from "../projects/create";
import { projectDir } from "../projects/store";
import { stackProject } from "../projects/test-projects";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { runNoxara } from "./test-processes";

it("fails before a run, and then gives the findings as JSON, as text and through the tool", async () => {
  scratchStorage();
  const folderPath = scratchFolder();
  await simulateNight(folderPath, { lights: 5, overrides: { 1: { trailPx: 7 } } });
  const { id } = await createProject({ folderPath });
  const json = async (...args) => JSON.parse((await runNoxara([...args, "--json"])).stdout);
  expect((await json("diagnose", id)).error.message).toContain("Run the workflow");

  await stackProject(projectDir(id));
  const { findings } = await json("diagnose", id);
  expect(findings).toMatchObject([{ kind: "trailing", frames: [expect.stringMatching(/light_002\.fits$/)] }]);
  expect(existsSync(findings[0].frames[0])).toBe(true);
  expect((await runNoxara(["diagnose", id])).stdout).toMatch(/^Trailing\n.*Frames: light_002\.fits\n\nOutlook/s);
  const { data } = await json("tools", "run", "diagnose_night", "--project", id);
  expect(data.findings).toMatchObject([{ summary: findings[0].summary, frames: ["light_002.fits"], frame_count: 1 }]);
});

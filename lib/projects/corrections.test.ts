import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { summarizeFolder } from "../agent/analysis/summary";
import { simulateNight } from "../frames/simulator/night";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { addFrames } from "./add-frames";
import { createProject } from "./create";
import { loadProject, projectDir } from "./store";

const NIGHT = { width: 64, height: 48, stars: 5, lights: 4 };

it("skips corrected frames when their folder is added again", async () => {
  scratchStorage();
  const folderPath = scratchFolder();
  await simulateNight(folderPath, { ...NIGHT, darks: 2 });
  const frameTypes = { "lights/light_004.fits": "DARK", "darks/dark_001.fits": "FLAT" };
  const { id } = await createProject({ folderPath, frameTypes });
  const { message, skipped } = await addFrames(id, folderPath);
  expect(message).toBe("No frames were added.");
  expect(skipped.at(-1).reason).toMatch(/light_004.fits is in the project already, as a dark/);
  expect(readdirSync(join(projectDir(id), "raw/lights"))).toHaveLength(3);
});

it("drops the doubt about a type once the user has given it", async () => {
  scratchStorage();
  const folderPath = scratchFolder();
  const { lights } = await simulateNight(folderPath, { ...NIGHT, darks: 1 });
  renameSync(lights[3].path, join(folderPath, "darks/stray.fits"));
  expect((await summarizeFolder(folderPath)).warnings).toEqual([expect.stringContaining("stray.fits")]);
  const frameTypes = { "darks/stray.fits": "DARK" };
  expect((await summarizeFolder(folderPath, frameTypes)).warnings).toEqual([]);
  expect((await createProject({ folderPath, frameTypes })).warnings).toEqual([]);
});

it("no longer lists a file as skipped once it is mended and added", async () => {
  scratchStorage();
  const folderPath = scratchFolder();
  const [{ path }] = (await simulateNight(folderPath, NIGHT)).lights;
  const whole = readFileSync(path);
  writeFileSync(path, whole.subarray(0, 3000));
  const { id, skipped } = await createProject({ folderPath });
  expect(skipped).toHaveLength(1);
  writeFileSync(path, whole);
  await addFrames(id, folderPath);
  expect((await loadProject(id)).skipped).toEqual([]);
});

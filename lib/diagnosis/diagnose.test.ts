import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { beforeEach, expect, it } from "vitest";
import { simulateNight } from "../frames/simulator/night";
import { createProject } from "../projects/create";
import { projectDir } from "../projects/store";
import { stackProject } from "../projects/test-projects";
import { scratchFolder, scratchStorage } from "../workflow/test-support";
import { diagnoseProject } from "./diagnose";
import { diagnosisSchema, KINDS } from "./schema";
import { FAULTS, forecastNights, stackFolder, tryForecast, tryNight } from "./test-nights";

beforeEach(() => void scratchStorage());

it("has a verdict on every kind for a sound night, and no finding", async () => {
  const { diagnosis } = await tryNight(scratchFolder(), 2);
  expect(diagnosisSchema.parse(diagnosis).findings).toEqual([]);
  expect(diagnosis.checks.map(({ kind }) => kind)).toEqual(KINDS);
  expect(diagnosis.stacks[0].star_map.cells.flat().filter(Boolean).length).toBeGreaterThan(20);
});

it.each(["coma", "walking noise", "dust in the flats only", "darks too warm or cold", "clipped core"])(
  "finds the planted fault, its frames and nothing else: %s",
  async (name) => {
    expect(await tryNight(scratchFolder(), 1, FAULTS[name])).toMatchObject({ isRight: true, strays: [] });
  },
);

it("forecasts what twice the frames give, where a fixed pattern holds them back", async () => {
  const { forecast, real } = await tryForecast(scratchFolder(), {
    ...forecastNights(1)["undithered, with a fixed pattern"],
    lights: 16,
  });
  expect(real).toBeLessThan(1.3);
  expect(Math.abs(forecast / real - 1)).toBeLessThan(0.1);
});

it("names the filter that was tilted, and the one that needs more hours", async () => {
  const folder = scratchFolder();
  const night = {
    lights: 3,
    stars: 120,
    faintestStarAdu: 15_000,
    rowOrder: "BOTTOM-UP",
  } as const;
  await simulateNight(folder, { ...night, filter: "Ha", nebulaAdu: 900, tilt: 0.6 });
  await simulateNight(folder, { ...night, filter: "OIII", nebulaAdu: 150 });
  const { findings, outlook } = await diagnoseProject((await stackFolder(folder)).id);
  const tilt = findings.find(({ kind }) => kind === "tilt");
  expect(tilt.summary).toMatch(/^Ha: .*right/);
  expect(tilt.frames.map((path) => path.includes("Ha"))).toEqual([true, true, true]);
  expect(outlook.neediest_filter).toBe("OIII");
});

it("asks for a run first, keeps its survey, and still tells of the night once the frames are gone", async () => {
  const folderPath = scratchFolder();
  const cards = { "DATE-OBS": null, EXPTIME: null };
  await simulateNight(folderPath, { lights: 5, cards, overrides: { 2: { cloud: 0.5 } } });
  const { id } = await createProject({ folderPath });
  const before = await diagnoseProject(id);
  expect(before).toMatchObject({ findings: [], outlook: null, note: expect.stringContaining("Run the workflow") });
  expect(before.checks.map(({ verdict }) => verdict)).toEqual(KINDS.map(() => "unknown"));

  const dir = projectDir(id);
  await stackProject(dir);
  const first = await diagnoseProject(id);
  expect(JSON.stringify(first)).not.toMatch(/NaN|undefined|Infinity/);
  const cache = join(dir, "processed/.diagnosis", first.stacks[0].step_id, "reuse.cache");
  const { mtimeMs } = statSync(cache);
  expect(await diagnoseProject(id)).toEqual(first);
  expect(statSync(cache).mtimeMs).toBe(mtimeMs);

  for (const path of [cache, join(dir, "raw")]) rmSync(path, { recursive: true });
  const { findings, checks, note } = await diagnoseProject(id);
  expect(findings).toMatchObject([{ kind: "cloud", frames: [expect.stringContaining("light_003")] }]);
  expect(checks.find(({ kind }) => kind === "dust").verdict).toBe("unknown");
  expect(note).toContain("could not be looked at");
});

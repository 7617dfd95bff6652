import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { readImage } from "../../formats/reader";
import { scratchFolder } from "../../formats/test-files";
import { measureLevel, median } from "../../imaging/statistics";
import { analyzeFolder } from "../analyze";
import { simulateNight } from "./night";
import { skyToFrame } from "./pose";

const simulate = (options) =>
  simulateNight(scratchFolder(), { width: 120, height: 90, lights: 1, stars: 0, ...options });
const countsOf = async (path) => (await readImage(path)).image.data.map((value) => value * 65535);

it("gives the same bytes for a seed, and others for another", async () => {
  const bytes = async (seed) => readFileSync((await simulate({ seed, stars: 20, nebulaAdu: 500 })).lights[0].path);
  expect((await bytes(3)).equals(await bytes(3))).toBe(true);
  expect((await bytes(3)).equals(await bytes(4))).toBe(false);
});

it("writes frames that analysis sorts as they were ordered", async () => {
  const folder = scratchFolder();
  await simulateNight(folder, {
    width: 20,
    height: 20,
    lights: 2,
    darks: 1,
    flats: 1,
    bias: 1,
    darkflats: 1,
    bayer: "GRBG",
  });
  const { files, warnings } = await analyzeFolder(folder);
  expect(files.map((file) => file.type)).toEqual(["BIAS", "DARKFLAT", "DARK", "FLAT", "LIGHT", "LIGHT"]);
  expect([files[5].bayer, warnings]).toEqual(["GRBG", []]);
});

it.each(["TOP-DOWN", "BOTTOM-UP"])("draws a star where the truth says, across a flip, stored %s", async (rowOrder) => {
  const options = { rowOrder, lights: 2, stars: 4, faintestStarAdu: 1e5, meridianFlipAt: 1, rotationDegPerFrame: 3 };
  const truth = await simulate({ ...options, skyAdu: 0, darkAduPerSecond: 0, overrides: { 1: { cloud: 0.5 } } });
  const { path, pose } = truth.lights[1];
  const [star] = truth.stars.toSorted((a, b) => Math.hypot(a.x - 60, a.y - 45) - Math.hypot(b.x - 60, b.y - 45));
  const { x, y } = skyToFrame(truth, pose, star);
  let [flux, offsetX, offsetY] = [0, 0, 0];
  for (const [i, value] of (await countsOf(path)).entries()) {
    const [dx, dy] = [(i % 120) - x, Math.floor(i / 120) - y];
    if (Math.hypot(dx, dy) > 10) continue;
    flux += value - 500;
    offsetX += dx * (value - 500);
    offsetY += dy * (value - 500);
  }
  expect(pose.rotationDeg).toBe(183);
  expect(flux / star.flux[0]).toBeCloseTo(0.5, 1);
  expect(Math.hypot(offsetX, offsetY) / flux).toBeLessThan(0.05);
});

it("has the shot and read noise of its sky", async () => {
  const level = measureLevel(await countsOf((await simulate({ skyAdu: 2469 })).lights[0].path));
  expect(Math.abs(level.median - 2975)).toBeLessThan(3);
  expect(level.sigma / 50).toBeCloseTo(1, 1);
});

it("puts hot pixels in darks, and cold pixels and vignetting in flats", async () => {
  const truth = await simulate({ darks: 1, flats: 1, hotPixels: 5, coldPixels: 5, vignetting: 0.4 });
  const [dark, flat] = [await countsOf(truth.darks[0]), await countsOf(truth.flats[0])];
  expect(truth.hotPixels.filter(({ x, y }) => dark[y * 120 + x] > 1200)).toHaveLength(5);
  expect(truth.coldPixels.filter(({ x, y }) => flat[y * 120 + x] < median(flat) / 5)).toHaveLength(5);
  expect((flat[0] - 500) / (flat[45 * 120 + 60] - 500)).toBeCloseTo(0.6, 1);
});

it("draws the satellite and the starless frame where asked", async () => {
  const { lights } = await simulate({ lights: 2, stars: 50, satelliteAt: 0, overrides: { 1: { starless: true } } });
  const { x, y } = lights[0].satelliteEnds[0];
  expect((await countsOf(lights[0].path))[Math.round(y) * 120 + x]).toBeGreaterThan(3000);
  expect(Math.max(...(await countsOf(lights[1].path)))).toBeLessThan(1250);
});

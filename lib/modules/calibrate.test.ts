import { readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { writeFits } from "../formats/fits-writer";
import { readImage } from "../formats/reader";
import { scratchFolder } from "../formats/test-files";
import { median } from "../imaging/statistics";
import { calibrate } from "./calibrate";
import { FULL_SCALE_ADU, makeNight, patchOf } from "./test-nights";
import { runModule } from "./test-steps";

const SENSOR = { width: 160, height: 120, lights: 5, stars: 15 };
const [MIDDLE, CORNER] = [
  { x: 80, y: 60 },
  { x: 12, y: 12 },
];

async function calibrated(inputs, parameters = {}) {
  const step = await runModule(calibrate, inputs, { write_frames: true, ...parameters });
  return { ...step, image: (await readImage(join(step.path, "frames", "light_001.fits"))).image };
}

const read = async (path) => (await readImage(path)).image;

it("gives (light − dark) / flat, pixel for pixel, with median masters", async () => {
  const { truth, inputs } = await makeNight({ ...SENSOR, darks: 3, flats: 3, bias: 3, vignetting: 0.4, cosmicRays: 5 });
  const { path, image } = await calibrated(inputs, { master_dark_method: "median", repair_defects: false });
  const [light, flat, ...darks] = await Promise.all(
    [truth.lights[0].path, join(path, "master_flat.fits"), ...truth.darks].map(read),
  );
  const misses = image.data.map((value, i) =>
    Math.abs(value - (light.data[i] - median(darks.map(({ data }) => data[i]))) / flat.data[i]),
  );
  expect(Math.max(...misses) * FULL_SCALE_ADU).toBeLessThan(0.02);
});

it("removes vignetting with flats that are normalised in each Bayer colour", async () => {
  const { inputs } = await makeNight({
    ...SENSOR,
    bayer: "GBRG",
    darks: 4,
    flats: 5,
    darkflats: 4,
    vignetting: 0.4,
    skyAdu: 3000,
  });
  const { path, image } = await calibrated(inputs);
  for (const plane of [0, 1, 2]) {
    expect(median(patchOf(image, plane, CORNER, 10)) / median(patchOf(image, plane, MIDDLE, 10))).toBeCloseTo(1, 1);
  }
  const cell = patchOf(await read(join(path, "master_flat.fits")), 0, MIDDLE, 1);
  for (const value of cell) expect(value / FULL_SCALE_ADU).toBeCloseTo(1.03, 1);
});

it.each([
  [{}, 1106],
  [{ bias: 3 }, 606],
  [{ darks: 3 }, 600],
  [{ flats: 3 }, 1106],
  [{ darks: 3, bias: 3, flats: 3 }, 600],
])("works with only %o", async (frames, skyAdu) => {
  const { image } = await calibrated((await makeNight({ ...SENSOR, ...frames })).inputs);
  expect(Math.abs(FULL_SCALE_ADU * median(image.data) - skyAdu)).toBeLessThan(5);
});

it.each([
  ["the dark", { darks: 4 }],
  ["the lights", { darks: 0 }],
  ["undithered lights", { darks: 0, ditherPx: 0 }],
])("finds hot pixels in %s, and no stars", async (_, frames) => {
  const { truth, inputs } = await makeNight({ ...SENSOR, hotPixels: 30, ...frames });
  const { path, image } = await calibrated(inputs);
  const { hot } = JSON.parse(readFileSync(join(path, "defects.json"), "utf8"));
  const real = truth.hotPixels.map(({ x, y }) => y * 160 + x);
  expect(hot.length).toBeGreaterThan(20);
  expect(real).toEqual(expect.arrayContaining(hot));
  expect(Math.abs(median(hot.map((pixel) => image.data[pixel])) - median(image.data)) * FULL_SCALE_ADU).toBeLessThan(
    15,
  );
});

it("puts float darks from 0 to 1 on the lights' scale, and keeps what goes negative", async () => {
  const { truth, inputs } = await makeNight({ ...SENSOR, darks: 1, skyAdu: 0 });
  const darks = scratchFolder();
  const { image: dark, cards } = await readImage(truth.darks[0]);
  writeFits(join(darks, "master.fits"), dark, cards);
  const { image, decisions } = await calibrated({ ...inputs, darks });
  expect(decisions.find(({ parameter }) => parameter === "full_scale").value).toEqual([65535, 1]);
  expect(image.data.filter((value) => value < 0).length / image.data.length).toBeGreaterThan(0.3);
  expect(Math.abs(median(image.data) * FULL_SCALE_ADU)).toBeLessThan(2);
});

it("copies no light, changes no raw file, and goes on past a truncated one", async () => {
  const { truth, inputs } = await makeNight({ ...SENSOR, darks: 3 });
  truncateSync(truth.lights[2].path, 9000);
  truncateSync(truth.darks[1], 9000);
  const before = readFileSync(truth.lights[0].path);
  const { path, leftOut, warnings, metrics } = await runModule(calibrate, inputs);
  expect(readdirSync(path).sort()).toEqual(["defects.json", "frames.json", "master_dark.fits", "reuse.cache"]);
  expect(leftOut).toEqual([{ path: truth.lights[2].path, reason: expect.stringContaining("light_003.fits") }]);
  expect(warnings).toContainEqual(expect.stringContaining("dark_002.fits"));
  expect(metrics).toMatchObject({ lights: 4, master_dark_frames: 2 });
  expect(readFileSync(truth.lights[0].path).equals(before)).toBe(true);
});

it("says so when the folder holds no lights", async () => {
  await expect(runModule(calibrate, { lights: scratchFolder() })).rejects.toThrow(/holds no readable lights/);
});

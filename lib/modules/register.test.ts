import { copyFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, it } from "vitest";
import { writeFits } from "../formats/fits-writer";
import { readImage } from "../formats/reader";
import { readFrameSet } from "../frames/frame-set";
import { frameToSky, skyToFrame } from "../frames/simulator/pose";
import { Random } from "../frames/simulator/random";
import { gaussianStar } from "../imaging/test-rasters";
import { applyTransform } from "../imaging/transform";
import { register } from "./register";
import { compareStars, makeNight } from "./test-nights";
import { runModule } from "./test-steps";

async function registered({ inputs }, parameters) {
  const step = await runModule(register, { calibrated: inputs.lights }, parameters);
  return { ...step, set: await readFrameSet(step.path) };
}

it.each([
  ["a meridian flip", { meridianFlipAt: 2 }],
  ["field rotation, in colour", { rotationDegPerFrame: 23, bayer: "GRBG" }],
  ["ten times more hot pixels than stars", { stars: 25, hotPixels: 250 }],
  ["undersampled stars", { fwhmPx: 1.5 }],
  ["defocused stars", { fwhmPx: 10, stars: 30, faintestStarAdu: 6e4, width: 480, height: 400 }],
  ["bright nebulosity", { nebulaAdu: 6000 }],
])("aligns within a sixth of a pixel across %s", async (_, options) => {
  const night = await makeNight({ lights: 4, ...options });
  const { truth } = night;
  const { set } = await registered(night);
  expect(set.frames).toHaveLength(4);
  const reference = truth.lights.find(({ path }) => path === set.reference);
  const point = { x: 0.35 * truth.width, y: 0.6 * truth.height };
  set.frames.forEach(({ transform }, i) => {
    const expected = skyToFrame(truth, truth.lights[i].pose, frameToSky(truth, reference.pose, point));
    const found = applyTransform(transform, point);
    expect(Math.hypot(found.x - expected.x, found.y - expected.y)).toBeLessThan(1 / 6);
  });
});

it("aligns on stars so faint that no pixel of them stands out", async () => {
  const night = await makeNight({ width: 640, height: 480, lights: 3, stars: 0, ditherPx: 0 });
  const random = new Random(5, "faint");
  // The noise is 25 counts, and these peak at twice that.
  const stars = Array.from({ length: 25 }, () =>
    gaussianStar(random.uniform(50, 590), random.uniform(50, 430), 7, 2800 / 65535),
  );
  for (const [index, { path }] of night.truth.lights.entries()) {
    const { image, cards } = await readImage(path);
    const lit = (value, i) =>
      stars.reduce((total, star) => total + star((i % 640) - 9 * index, Math.floor(i / 640)), value);
    writeFits(path, { ...image, data: image.data.map(lit) }, cards);
  }
  const { set } = await registered(night, { reference: "light_001.fits" });
  expect(set.frames.map(({ transform }) => applyTransform(transform, { x: 320, y: 240 }).x)).toEqual(
    [320, 329, 338].map((x) => expect.closeTo(x, 0)),
  );
});

it("measures each frame, and takes the sharpest for the reference", async () => {
  const overrides = { 1: { fwhmPx: 2.4 }, 2: { trailPx: 8 }, 3: { skyAdu: 2400, cloud: 0.5 } };
  const { set, decisions } = await registered(await makeNight({ lights: 4, fwhmPx: 3.5, overrides }));
  const [plain, sharp, trailed, cloudy] = set.frames.map(({ measurements }) => measurements);
  expect(decisions[0]).toMatchObject({
    parameter: "reference",
    value: "light_002.fits",
    evidence: { fwhm_px: sharp.fwhm_px },
  });
  expect(plain.fwhm_px / 3.5).toBeGreaterThan(0.95);
  expect(plain.fwhm_px / 3.5).toBeLessThan(1.2);
  expect(plain.roundness).toBeGreaterThan(0.9);
  expect(trailed.roundness).toBeLessThan(0.65);
  expect(cloudy.star_count).toBeLessThan(plain.star_count);
  expect((cloudy.background[0] - plain.background[0]) * 65535).toBeCloseTo(1800, -2);
  expect((plain.noise[0] * 65535) / Math.sqrt(606 + 25)).toBeCloseTo(1.05, 0.7);
  expect(set.frames[3].alignment.brightness).toBeCloseTo(0.5, 1);
});

it("drops a starless frame and a better frame of another field, and says why", async () => {
  const night = await makeNight({ lights: 4, overrides: { 2: { starless: true } } });
  const other = await makeNight({ lights: 1, seed: 9, stars: 200, fwhmPx: 2.2 });
  copyFileSync(other.truth.lights[0].path, join(night.inputs.lights, "stray.fits"));
  const { set, leftOut } = await registered(night);
  expect(set.frames).toHaveLength(3);
  expect(basename(set.reference)).toMatch(/^light_/);
  expect(leftOut.map(({ reason }) => reason)).toEqual([
    expect.stringMatching(/^light_003.fits shows no stars/),
    expect.stringMatching(/^stray.fits has \d+ stars that do not match/),
  ]);
});

it("writes aligned frames on request", async () => {
  const night = await makeNight({ lights: 2, meridianFlipAt: 1, stars: 50, faintestStarAdu: 2e4 });
  const { path } = await registered(night, { write_frames: true, reference: "light_001.fits" });
  const { image } = await readImage(join(path, "frames", "light_002.fits"));
  expect(compareStars(image, 0, night.truth).missPx).toBeLessThan(0.12);
});

it("names the way out when there are no stars, or no such reference", async () => {
  const night = await makeNight({ lights: 2, stars: 0 });
  await expect(registered(night)).rejects.toThrow(/No frame has enough stars.*remove this step/);
  await expect(registered(night, { reference: "x.fits" })).rejects.toThrow(/"x.fits" is not among the frames/);
});

import { readFileSync } from "node:fs";
import { expect, it, vi } from "vitest";
import { createThreadPool } from "../compute/pool";
import { createInlineExecutor } from "../compute/task";
import { readImage } from "../formats/reader";
import { planRegions, tileSizeFor } from "../frames/combine-plan";
import { readFrameSet } from "../frames/frame-set";
import { sourceRectOf } from "../frames/frame-tile";
import { frameToSky } from "../frames/simulator/pose";
import { areaOf } from "../imaging/rect";
import { measureLevel, median, sum } from "../imaging/statistics";
import { fromAffine } from "../imaging/transform";
import { chooseRejection, stack } from "./stack";
import { compareStars, makeNight, patchOf, stackNight } from "./test-nights";
import { runModule } from "./test-steps";

const BRIGHT_STARS = { stars: 50, faintestStarAdu: 15000 };

it.each([
  [null, "TOP-DOWN"],
  [null, "BOTTOM-UP"],
  ["RGGB", "TOP-DOWN"],
  ["BGGR", "BOTTOM-UP"],
  ["GRBG", "BOTTOM-UP"],
  ["GBRG", "TOP-DOWN"],
])("puts every star in its place, at its brightness and colour: %s, %s", async (bayer, rowOrder) => {
  const night = await makeNight({
    ...BRIGHT_STARS,
    bayer,
    rowOrder,
    lights: 6,
    darks: 3,
    meridianFlipAt: 3,
    hotPixels: 20,
  });
  const { image } = await stackNight(night);
  expect(image.planes).toBe(bayer ? 3 : 1);
  for (let plane = 0; plane < image.planes; plane++) {
    const { fluxRatio, missPx } = compareStars(image, plane, night.truth);
    // The wings that fall outside the aperture, and into the sky around it, hold about 3.5% of the light.
    expect(Math.abs(fluxRatio - 0.965)).toBeLessThan(0.02);
    expect(missPx).toBeLessThan(0.1);
  }
});

it("removes a satellite with every method but the mean, and lowers the noise", async () => {
  const night = await makeNight({ lights: 9, stars: 30, satelliteAt: 4 });
  const { register, image: clipped } = await stackNight(night);
  const { pose, satelliteEnds } = night.truth.lights[4];
  const [from, to] = satelliteEnds.map((end) => frameToSky(night.truth, pose, end));
  const along = Array.from({ length: 100 }, (_, i) => 0.2 + 0.006 * i).map((t) => ({
    x: from.x + t * (to.x - from.x),
    y: from.y + t * (to.y - from.y),
  }));
  for (const method of ["mean", "median", "sigma_clip", "winsorized", "percentile"]) {
    const { image } = await readImage((await runModule(stack, { registered: register.path }, { method })).path);
    const sky = measureLevel(image.data);
    const trailSigma = (median(along.flatMap((point) => patchOf(image, 0, point, 0))) / 65535 - sky.median) / sky.sigma;
    if (method === "mean") expect(trailSigma).toBeGreaterThan(3);
    else expect(Math.abs(trailSigma), method).toBeLessThan(0.6);
  }
  const single = (await readImage(night.truth.lights[0].path)).image;
  expect(measureLevel(single.data).sigma / measureLevel(clipped.data).sigma).toBeGreaterThan(2.8);
});

it("leaves no step where coverage ends, though the sky brightens and its gradient turns", async () => {
  const overrides = { 2: { dx: 90, skyAdu: 1500 }, 3: { dx: -90, skyAdu: 2000, rotationDeg: 180 } };
  const night = await makeNight({ lights: 4, stars: 80, gradient: 0.3, overrides });
  const { image, stack: step } = await stackNight(night);
  const first = (await readImage(night.truth.lights[0].path)).image;
  for (const x of [30, 100, 160, 215, 250, 300]) {
    const [stacked, single] = [image, first].map((each) => median(patchOf(each, 0, { x, y: 120 }, 14)));
    expect(Math.abs(stacked - single)).toBeLessThan(7);
  }
  const { cards } = await readImage(step.path);
  expect(cards.find(({ keyword }) => keyword === "COVERSEC").value).toMatch(/^\[\d+:2[23]\d,\d+:\d+\]$/);
});

it("weights a noisy frame less, drops a clouded and a trailed one, and obeys the user", async () => {
  const night = await makeNight({
    ...BRIGHT_STARS,
    overrides: { 1: { skyAdu: 2400 }, 2: { cloud: 0.85 }, 3: { trailPx: 12 } },
  });
  const { register, stack: step } = await stackNight(night);
  expect(step.leftOut.map(({ reason }) => reason)).toEqual([
    expect.stringMatching(/^light_003.fits shows its stars at 1\d%/),
    expect.stringMatching(/^light_004.fits has trailed stars/),
  ]);
  const [first, noisy] = (await readFrameSet(step.folder)).frames;
  expect(noisy.weight / first.weight).toBeCloseTo(0.26, 1);

  const wishes = { exclude: ["light_001.fits"], include: ["light_003.fits", "light_004.fits"] };
  const { metrics, leftOut } = await runModule(stack, { registered: register.path }, wishes);
  expect(metrics).toMatchObject({ frames_used: 7, total_exposure_seconds: 420 });
  expect(leftOut.map(({ reason }) => reason)).toEqual(["light_001.fits was left out on request."]);
});

it("gives the same bytes on three threads as on one with little memory", async () => {
  const night = await makeNight({
    width: 500,
    height: 340,
    lights: 4,
    darks: 3,
    flats: 3,
    bayer: "RGGB",
    hotPixels: 300,
    overrides: { 2: { rotationDeg: 40 } },
  });
  vi.stubEnv("NOXARA_THREADS", "3");
  const pool = createThreadPool();
  vi.unstubAllEnvs();
  const threaded = await stackNight(night, {}, pool).finally(() => pool.close());
  const cramped = await stackNight(night, {}, createInlineExecutor(1));
  expect(readFileSync(threaded.stack.path).equals(readFileSync(cramped.stack.path))).toBe(true);
});

it("plans regions that fit the memory budget for 3,000 turning frames", () => {
  const size = { width: 1920, height: 1080 };
  const layout = { ...size, path: "light", planes: 1, sample: "i16be" };
  const layers = Array.from({ length: 3000 }, (_, i) => {
    const [cos, sin] = [Math.cos(i / 6000), Math.sin(i / 6000)];
    return {
      source: { layout, bayer: "RGGB" },
      transform: fromAffine({ xx: cos, xy: -sin, x0: 0, yx: sin, yy: cos, y0: 0 }),
    };
  });
  const budget = 300 * 2 ** 20;
  const regions = planRegions({ layers, planes: 3 }, size, tileSizeFor(3000), createInlineExecutor(budget));
  expect(sum(regions.map(areaOf))).toBe(areaOf(size));
  for (const region of regions) {
    expect(2 * sum(layers.flatMap((layer) => sourceRectOf(layer, region) ?? []).map(areaOf))).toBeLessThan(budget);
  }
});

it("stacks frames that skipped calibration and registration", async () => {
  const { inputs } = await makeNight({ lights: 3 });
  const { decisions, metrics } = await runModule(stack, { registered: inputs.lights });
  expect(decisions.map(({ value }) => value)).toEqual(["percentile", "additive", "noise"]);
  expect(metrics.frames_used).toBe(3);
});

it("chooses the rejection from the number of frames", () => {
  expect([2, 3, 5, 6, 500].map((frames) => chooseRejection(frames).value)).toEqual([
    "mean",
    "percentile",
    "percentile",
    "winsorized",
    "winsorized",
  ]);
});

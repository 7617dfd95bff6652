import { expect, it, onTestFinished, vi } from "vitest";
import { Random } from "../frames/simulator/random";
import { HALF_PATCH_PX } from "../imaging/half-patches";
import { imageOf } from "../modules/test-images";
import { measureGrain } from "./grain";
import { checkHalves, exposureGain, truestAmount } from "./half-check";
import { planRestoration, providersUsed, restoreTile } from "./restore";
import { createRunner } from "./runtime";

const SIZE = { width: 2 * HALF_PATCH_PX, height: 2 * HALF_PATCH_PX };
const random = new Random(1, "learned");
const noisy = (scene) => imageOf(SIZE, 1, (x, y) => scene(x, y) + random.normal());
const ripples = (x, y) => 3 * Math.sin(x / 1.3) * Math.sin(y / 1.7);

it("measures the noise, and not a slope or the fine structure of half the image", () => {
  for (const scene of [() => 0, (x, y) => 2 * x + y, (x, y) => (x > 128 ? 5 * ripples(x, y) : 0)])
    expect(Math.abs(measureGrain(noisy(scene)).sigmas[0] - 1)).toBeLessThan(0.07);
});

it("finds a denoiser's true error from two halves, without the truth", () => {
  const scene = (x, y) => ripples(x, y) / 3;
  const halves = [noisy(scene), noisy(scene)];
  const keeping = (noise, signal) =>
    halves.map((half) =>
      imageOf(SIZE, 1, (x, y) => signal * scene(x, y) + noise * (half.data[y * SIZE.width + x] - scene(x, y))),
    );
  const honest = checkHalves(halves, keeping(0.5, 1));
  expect(exposureGain(honest, 1)).toBeCloseTo(4, 0);
  expect(truestAmount(honest)).toBe(1);
  // Erasing everything leaves no grain, but an error of the scene's variance, which is a quarter of the noise's.
  const erasing = checkHalves(halves, keeping(0, 0));
  expect(exposureGain(erasing, 1)).toBeCloseTo(4, 0);
  expect(truestAmount(erasing)).toBeCloseTo(0.8, 1);
});

it("falls back from a GPU that fails at the start or in mid-run, and names every cause if nothing is left", async () => {
  const asked = [];
  async function open(_model, provider) {
    if (provider === "cuda") throw new Error("No driver");
    return async (input) => {
      if (asked.push(provider) > 1 && provider === "dml") throw new Error("Out of memory");
      return input;
    };
  }
  const run = createRunner(open, () => ["cuda", "dml", "cpu"]);
  const results = await Promise.all([1, 2, 3].map(() => run("denoise", {})));
  expect(results.map(({ provider }) => provider)).toEqual(["dml", "cpu", "cpu"]);
  expect(asked).toEqual(["dml", "dml", "cpu", "cpu"]);
  await expect(createRunner(open, () => ["cuda"])("denoise", {})).rejects.toThrow(/denoise model.*CUDA.*No driver/);
});

it("gives the same picture in WebAssembly", async () => {
  const tile = noisy(ripples);
  const restore = async () => {
    const restoration = planRestoration("denoise", { skies: [0], sigmas: [1] });
    return { ...(await restoreTile(tile, { x: 0, y: 0 }, restoration)).image, used: providersUsed(restoration) };
  };
  const usual = await restore();
  vi.stubEnv("NOXARA_RUNTIME", "wasm");
  onTestFinished(() => void vi.unstubAllEnvs());
  const { data, used } = await restore();
  expect(used).toEqual(["wasm"]);
  expect(data.reduce((most, value, i) => Math.max(most, Math.abs(value - usual.data[i])), 0)).toBeLessThan(1e-3);
});

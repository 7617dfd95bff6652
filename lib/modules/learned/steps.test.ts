import { expect, it, onTestFinished } from "vitest";
import { createThreadPool } from "../../compute/pool";
import { readImage } from "../../formats/reader";
import { Random } from "../../frames/simulator/random";
import { findStars, ringLevel, typicalFwhmPx } from "../../imaging/image-stars";
import { reduceImage } from "../../imaging/reduce";
import { median, sum } from "../../imaging/statistics";
import { measureGrain } from "../../learned/grain";
import { planRestoration, restoreTile } from "../../learned/restore";
import { deconvolve } from "../deconvolve";
import { denoise } from "../denoise";
import { resize } from "../resize";
import { separateStars } from "../separate-stars";
import { finish, imageOf, NOISE, SKY, saved, starField } from "../test-images";
import { FULL_SCALE_ADU, makeNight, patchOf, stackNight } from "../test-nights";
import { runModule } from "../test-steps";
import { upscale } from "../upscale";

const SIZE = { width: 240, height: 160 };
const LEARNED = { method: "learned" };
const rms = (values) => Math.sqrt(sum(values.map((value) => value * value)) / values.length);
const distance = (a, b) => rms(a.data.map((value, i) => value - b.data[i]));
const nebula = (x, y) => 6 * NOISE * (1 + Math.sin(x / 9 + 2 * Math.sin(y / 14)));
const lightOf = (image, star) => sum(patchOf(image, 0, star, 8)) / FULL_SCALE_ADU;
const fluxErrors = (after, before, stars) =>
  stars.map((star) => Math.abs(lightOf(after, star) - lightOf(before, star)) / star.flux);

it.each([[[1]], [[1.2, 1, 0.7]]])(
  "denoises, keeps each star's light and the holes, and says what did it: %j",
  async (colour) => {
    const { image, stars } = starField(SIZE, colour, nebula);
    image.data[5] = Number.NaN;
    const result = await finish(denoise, image, { ...LEARNED, amount: 1 });
    expect(result.image.data.filter(Number.isNaN)).toHaveLength(1);
    const between = stars.flatMap(({ x, y }) =>
      [-1, 0, 1].map((dx) => [Math.round(x + 16 + dx) % 240, Math.round(y + 14)]),
    );
    expect(rms(between.map(([x, y]) => result.image.data[y * 240 + x] - SKY - nebula(x, y)))).toBeLessThan(
      0.45 * NOISE,
    );
    expect(Math.max(...fluxErrors(result.image, image, stars))).toBeLessThan(0.03);
    expect(result.cards.at(-1).value).toMatch(/^Noxara learned model: denoise, weights [0-9a-f]{12}$/);
    expect(result.decisions.at(-1).evidence.runtime).toMatch(/cpu|wasm|cuda|dml|coreml/);
  },
);

it.each(["learned", "classical"])("leaves no collar of noise around stars, with %s", async (method) => {
  const random = new Random(2, "collar");
  const { image, stars } = starField(SIZE, [0.2]);
  const again = { ...image, data: image.data.map((value) => value + NOISE * random.normal()) };
  const other = { ...image, data: image.data.map((value) => value + NOISE * random.normal()) };
  const [a, b] = [await finish(denoise, again, { method }), await finish(denoise, other, { method })];
  const noiseAt = (from, to) =>
    rms(
      [...a.image.data.keys()]
        .filter((i) =>
          stars.some(
            ({ x, y }) =>
              Math.abs(Math.hypot((i % 240) - x, Math.floor(i / 240) - y) - (from + to) / 2) < (to - from) / 2,
          ),
        )
        .map((i) => a.image.data[i] - b.image.data[i]),
    );
  expect(noiseAt(5, 7) / noiseAt(14, 16)).toBeLessThan(1.5);
});

it.each([
  [denoise, { amount: 1 }],
  [deconvolve, { amount: 1, fwhm: 3 }],
  [separateStars, {}],
])("invents no star in pure noise %#", async (module, given) => {
  const random = new Random(4, "blank");
  const image = imageOf(SIZE, 1, () => SKY + NOISE * random.normal());
  const { data } = (await finish(module, image, { ...LEARNED, ...given })).image;
  expect(data.reduce((most, value) => Math.max(most, value), 0) - SKY).toBeLessThan(5 * NOISE);
});

it("narrows stars with no ring, keeps their light, and can leave them alone", async () => {
  const { image, stars } = starField(SIZE, [1, 1, 1]);
  const widthOf = (result) => typicalFwhmPx(findStars(result)) / typicalFwhmPx(findStars(image));
  const { image: sharp } = await finish(deconvolve, image, { ...LEARNED, amount: 1 });
  expect(widthOf(sharp)).toBeLessThan(0.72);
  expect(median(fluxErrors(sharp, image, stars))).toBeLessThan(0.03);
  const rings = stars.flatMap(({ x, y }) => [3, 4, 5, 6, 8, 10].map((radius) => ringLevel(sharp, 0, x, y, radius)));
  expect(Math.min(...rings) - SKY).toBeGreaterThan(-2 * NOISE);
  expect(widthOf((await finish(deconvolve, image, { ...LEARNED, amount: 1, star_amount: 0 })).image)).toBeGreaterThan(
    0.95,
  );
});

it("takes the stars off a nebula, leaves its noise, and gives two images that add up", async () => {
  const { image } = starField(SIZE, [1, 1, 1], nebula);
  const { image: starless, folder } = await finish(separateStars, image, LEARNED);
  expect(distance(starless, starField(SIZE, [0, 0, 0], nebula).image)).toBeLessThan(0.6 * NOISE);
  const { image: stars } = await readImage(`${folder}/stars.fits`);
  expect(distance(image, { data: stars.data.map((value, i) => value + starless.data[i]) })).toBeLessThan(1e-8);
});

it("keeps a galaxy's nucleus with the galaxy", async () => {
  const galaxy = (x, y) => (300 * NOISE) / (1 + (Math.hypot(x - 120, y - 80) / 3) ** 2);
  const { image } = starField(SIZE, [1], galaxy);
  const { image: starless, metrics } = await finish(separateStars, image, LEARNED);
  expect(metrics.galaxy_cores_kept).toBe(1);
  expect(starless.data[80 * 240 + 120]).toBeCloseTo(image.data[80 * 240 + 120], 6);
});

it("upscales nearer to the truth than Lanczos, and keeps a hole", async () => {
  const { image } = starField(SIZE, [1, 1, 1], nebula);
  const small = reduceImage(image, 120);
  const [learned, lanczos] = [await finish(upscale, small), await finish(resize, small, { long_side: 240 })];
  expect(distance(learned.image, image)).toBeLessThan(0.8 * distance(lanczos.image, image));
  small.data[125] = Number.NaN;
  const { data } = (await finish(upscale, small)).image;
  expect([...data.keys()].filter((i) => Number.isNaN(data[i]))).toEqual([490, 491, 730, 731]);
});

it("has no seams, and the same bytes on any number of threads", async () => {
  const { image } = starField({ width: 1150, height: 80 }, [1], nebula);
  const given = { ...LEARNED, amount: 1 };
  const tiled = (await finish(denoise, image, given)).image;
  const whole = (await restoreTile(image, { x: 0, y: 0 }, planRestoration("denoise", measureGrain(image)))).image;
  const middleRow = Array.from({ length: 1050 }, (_, x) => 40 * 1150 + 50 + x);
  expect(Math.max(...middleRow.map((i) => Math.abs(tiled.data[i] - whole.data[i])))).toBeLessThan(0.1 * NOISE);
  const pool = createThreadPool();
  onTestFinished(() => pool.close());
  const pooled = await runModule(denoise, { image: saved(image) }, given, pool);
  expect(distance((await readImage(pooled.path)).image, tiled)).toBe(0);
});

it("aligns frames on stars that the usual search misses, and says so", async () => {
  const night = await makeNight({ lights: 3, stars: 40, faintestStarAdu: 900 });
  const { register } = await stackNight(night, { register: { detection_sigma: 50 } });
  expect(register.decisions).toContainEqual(expect.objectContaining({ parameter: "star_detector", value: "learned" }));
  expect(register.metrics.frames_aligned).toBe(3);
  expect(register.metrics.median_error_px).toBeLessThan(0.7);
});

import { expect, it } from "vitest";
import { skyChangeCards } from "../../formats/geometry/sky-change";
import { planesOf } from "../../imaging/planes";
import { quantile } from "../../imaging/statistics";
import { background } from "../background";
import { finish, imageOf, NOISE, SKY } from "../test-images";
import { billows, cloudAt, RED, SIZE, sceneOf } from "./test-scenes";

const GLOW = { method: "glow" };
const tilt = (x, y) => 0.03 * x - 0.015 * y;
const dome = (x, y) => 25 / (1 + (Math.hypot(x - 420, y + 10) / 170) ** 2) ** 2;
const vignetting = (x, y) => -50 * (Math.hypot(x - 200, y - 160) / 256) ** 2;
const decided = ({ decisions }, name) => decisions.find(({ parameter }) => parameter === name);

/** How far the result's first plane strays from the image that never had the glow, from its 2nd to its 98th percentile. */
function errorSigmas(result, truth) {
  const wanted = planesOf(truth)[0];
  const misses = planesOf(result)[0].map((value, i) => (value - wanted[i]) / NOISE);
  return quantile(misses, 0.98) - quantile(misses, 0.02);
}

it.each([
  ["a star field", () => 0, "star_field"],
  ["a small nebula", cloudAt(150, 180, 22, 40), "small_object"],
  ["a large nebula", cloudAt(180, 170, 65, 40), "large_object"],
])("takes a slope and a light dome from under %s, and knows it for that", async (_, nebula, kind) => {
  const lit = sceneOf(nebula, RED, (x, y) => tilt(x, y) + dome(x, y));
  const truth = sceneOf(nebula);
  const step = await finish(background, lit, GLOW);
  expect(errorSigmas(step.image, truth)).toBeLessThan(0.12 * errorSigmas(lit, truth));
  expect(decided(step, "subject_kind").value).toBe(kind);
});

it("takes vignetting from around a nebula, and digs no hole under it", async () => {
  const nebula = cloudAt(200, 160, 55, 40);
  const step = await finish(background, sceneOf(nebula, [1], vignetting), GLOW);
  expect(errorSigmas(step.image, sceneOf(nebula, [1]))).toBeLessThan(0.06 * 50);
});

it("leaves a nebula that fills the frame and is brightest at an edge, and says why", async () => {
  const image = sceneOf((x, y) => (20 + 0.4 * x) * billows(x, y), [1]);
  const rangeOf = ({ data }) => quantile(data, 0.95) - quantile(data, 0.05);
  const step = await finish(background, image, GLOW);
  expect(rangeOf(step.image) / rangeOf(image)).toBeGreaterThan(0.85);
  expect(decided(step, "subject_kind").value).toBe("full_nebula");
  expect(decided(step, "glow").reason).toMatch(/little was removed/);
  expect(rangeOf((await finish(background, image)).image) / rangeOf(image)).toBeLessThan(0.85);
});

it("believes in a steep slope under such a nebula when the sky's slope changed through the night", async () => {
  const nebula = (x, y) => 90 * billows(x, y);
  const [lit, truth] = [sceneOf(nebula, [1], (x) => 0.25 * x), sceneOf(nebula, [1])];
  const [plain, told] = await Promise.all(
    [[], skyChangeCards({ x: 6e-4, y: 0 })].map((cards) => finish(background, lit, GLOW, cards)),
  );
  expect(errorSigmas(told.image, truth)).toBeLessThan(errorSigmas(plain.image, truth));
  expect(decided(told, "glow").reason).toMatch(/through the night/);
});

it("works around holes and empty borders, and leaves an image with no data as it is", async () => {
  const lit = sceneOf(() => 0, [1], tilt);
  lit.data.fill(Number.NaN, 0, 30 * SIZE.width).fill(0, 300 * SIZE.width);
  const { image } = await finish(background, lit, GLOW);
  const middle = image.data.subarray(40 * SIZE.width, 290 * SIZE.width);
  expect((quantile(middle, 0.5) - quantile(middle, 0.16)) / NOISE).toBeLessThan(1.2);
  expect(
    (
      await finish(
        background,
        imageOf(SIZE, 1, () => Number.NaN),
        GLOW,
      )
    ).warnings[0],
  ).toMatch(/left as it is/);
  expect(
    (
      await finish(
        background,
        imageOf(SIZE, 3, () => SKY),
        GLOW,
      )
    ).image.data[5],
  ).toBeCloseTo(SKY, 6);
});

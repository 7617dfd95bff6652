import { describe, expect, it } from "vitest";
import { findStars, ringLevel, starFlux, typicalFwhmPx } from "../imaging/image-stars";
import { planesOf } from "../imaging/planes";
import { measureLevel, median, sum } from "../imaging/statistics";
import { gaussianStar } from "../imaging/test-rasters";
import { background } from "./background";
import { colorCalibrate } from "./color-calibrate";
import { crop } from "./crop";
import { deconvolve } from "./deconvolve";
import { denoise } from "./denoise";
import { resize } from "./resize";
import { finish, imageOf, NOISE, SKY, starField, valueAt } from "./test-images";
import { patchOf } from "./test-nights";

const SIZE = { width: 600, height: 400 };
const SMALL = { width: 240, height: 160 };
const rms = (values) => Math.sqrt(sum(values.map((value) => value * value)) / values.length);
const centred = (values) =>
  values.map(
    (
      (middle) => (value) =>
        value - middle
    )(sum(values) / values.length),
  );

const lightOf = (image, plane, star) => sum(patchOf(image, plane, star, 7).map((value) => value / 65535 - SKY));

describe("background", () => {
  const nebula = gaussianStar(330, 180, 110, 30);
  it.each([
    ["a slope", "polynomial", (x, y) => 3e-3 * (x / 600 + y / 800)],
    ["a bowl", "polynomial", (x, y) => 4e-3 * ((x / 600 - 0.3) ** 2 + (y / 600 - 0.5) ** 2)],
    ["glow in a corner", "spline", (x, y) => 2e-3 * (x / 600) + 4e-3 * Math.exp(-Math.hypot(x, y - 400) / 70)],
  ])("removes 95%% of %s, and keeps 95%% of a nebula a third of the frame wide", async (_, method, gradient) => {
    const { image } = starField(SIZE, [1], (x, y) => gradient(x, y) + nebula(x, y));
    const { image: flat, decisions } = await finish(background, image);
    expect(decisions[0].value).toBe(method);
    const truth = imageOf(SIZE, 1, gradient).data;
    const error = centred(image.data.map((value, i) => value - flat.data[i] - truth[i]));
    expect(rms(error) / rms(centred(truth))).toBeLessThan(0.05);
    const inNebula = imageOf(SIZE, 1, (x, y) => Number(Math.hypot(x - 330, y - 180) < 140)).data;
    const outside = median(error.filter((_, i) => !inNebula[i]));
    expect(Math.abs(sum(error.map((value, i) => (value - outside) * inNebula[i])))).toBeLessThan(0.05 * 30);
  });
});

it.each([[[1]], [[1.2, 1, 0.7]]])(
  "denoise halves the sky's noise and keeps star flux within 0.03: %j",
  async (colour) => {
    const { image, stars } = starField({ width: 640, height: 160 }, colour);
    image.data[5] = Number.NaN;
    const { image: clean } = await finish(denoise, image);
    expect(clean.data.filter(Number.isNaN)).toHaveLength(1);
    for (const plane of colour.keys()) {
      expect(measureLevel(planesOf(clean)[plane]).sigma).toBeLessThan(NOISE / 2);
      for (const star of stars)
        expect(Math.abs(lightOf(clean, plane, star) / lightOf(image, plane, star) - 1)).toBeLessThan(0.03);
    }
  },
);

it("denoise changes nothing at zero strength, and only colour at zero luminance strength", async () => {
  const { image } = starField(SMALL, [1, 1, 1]);
  const untouched = (await finish(denoise, image, { amount: 0, color_amount: 0 })).image;
  expect(rms(untouched.data.map((value, i) => value - image.data[i]))).toBeLessThan(1e-8);
  const [r, g, b] = planesOf((await finish(denoise, image, { amount: 0, color_amount: 1 })).image);
  expect(measureLevel(r.map((value, i) => value - b[i])).sigma).toBeLessThan(0.3 * NOISE);
  expect(measureLevel(r.map((value, i) => (value + g[i] + b[i]) / 3)).sigma).toBeGreaterThan(0.55 * NOISE);
});

it.each([
  ["the sky", [1], 0, 3.5],
  ["a nebula, in colour", [3, 3, 3], 0.01, 3],
  ["poor seeing", [2], 0, 5],
])("deconvolve cuts the FWHM by 20%% with no ring deeper than 3σ, on %s", async (_, colour, glow, fwhmPx) => {
  const { image, stars } = starField(SMALL, colour, (x, y) => glow * Number(x > 80 && y > 40), fwhmPx);
  const { image: sharp } = await finish(deconvolve, image);
  expect(typicalFwhmPx(findStars(sharp)) / typicalFwhmPx(findStars(image))).toBeLessThan(0.8);
  for (const star of stars) {
    const floor = SKY + glow * Number(star.x > 80 && star.y > 40);
    const deepest = Math.min(...[2, 3, 4, 5, 6, 7, 8, 10].map((radius) => ringLevel(sharp, 0, star.x, star.y, radius)));
    expect(deepest - floor).toBeGreaterThan(-3 * NOISE);
  }
  expect(median(stars.map((star) => starFlux(sharp, 0, star, 10) / starFlux(image, 0, star, 10)))).toBeCloseTo(1, 0.8);
});

it("color_calibrate makes the sky neutral and the stars white", async () => {
  const { image } = starField(SMALL, [0.5, 1, 0.8], (_x, _y, plane) => [0.01, 0.03, 0][plane]);
  const { image: balanced, metrics } = await finish(colorCalibrate, image);
  expect(metrics.red_gain).toBeCloseTo(2, 1);
  expect(metrics.blue_gain).toBeCloseTo(1.25, 1);
  const skies = planesOf(balanced).map(median);
  expect(Math.max(...skies) - Math.min(...skies)).toBeLessThan(NOISE / 2);
});

describe("geometry", () => {
  const ramp = imageOf({ width: 40, height: 20 }, 1, (x, y) => 1 + x + 100 * y);
  const corners = ({ image }) => [
    image.width,
    image.height,
    valueAt(image, { x: 0, y: 0 }),
    valueAt(image, { x: image.width - 1, y: 0 }),
  ];

  it("crops to the recorded coverage, once, or to where there is data", async () => {
    const step = await finish(crop, ramp, {}, [{ keyword: "COVERSEC", value: "[4:30,2:19]" }]);
    expect(corners(step)).toEqual([27, 18, 104, 130]);
    expect(step.cards.map(({ keyword }) => keyword)).not.toContain("COVERSEC");
    expect(
      corners(
        await finish(
          crop,
          imageOf(ramp, 1, (x) => (x < 5 ? Number.NaN : x)),
        ),
      ),
    ).toEqual([35, 20, 5, 39]);
  });

  it.each([
    [{ left: 25, bottom: 50 }, [30, 10, 11, 40]],
    [{ rotate: 90 }, [20, 40, 1901, 1]],
    [{ rotate: 180 }, [40, 20, 1940, 1901]],
    [{ flip: "horizontal" }, [40, 20, 40, 1]],
    [{ flip: "vertical" }, [40, 20, 1901, 1940]],
    [{ bin: 3 }, [13, 6, 102, 138]],
  ])("crops with %j", async (given, expected) => {
    expect(corners(await finish(crop, ramp, given))).toEqual(expected);
  });

  it("leaves no empty corner at any angle, and refuses to cut everything", async () => {
    for (const rotate of [-7, 30, 45, 100])
      expect((await finish(crop, ramp, { rotate })).image.data.every(Number.isFinite)).toBe(true);
    await expect(finish(crop, ramp, { left: 60, right: 60 })).rejects.toThrow(/leave nothing/);
  });

  it("resizes with stars in their places and at their surface brightness", async () => {
    const { image } = await finish(resize, imageOf(SMALL, 1, gaussianStar(100.5, 60.5, 12, 40)), { long_side: 120 });
    expect([image.width, image.height]).toEqual([120, 80]);
    expect(sum(image.data)).toBeCloseTo(10, 2);
    expect(image.data.indexOf(Math.max(...image.data))).toBe(30 * 120 + 50);
  });
});

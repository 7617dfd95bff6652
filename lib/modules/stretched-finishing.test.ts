import sharp from "sharp";
import { expect, it } from "vitest";
import { readImage } from "../formats/reader";
import { planesOf } from "../imaging/planes";
import { median } from "../imaging/statistics";
import { gaussianStar } from "../imaging/test-rasters";
import { parameterFaults } from "../workflow/validate";
import { curves } from "./curves";
import { exportPicture } from "./export";
import { localContrast } from "./local-contrast";
import { pixelMath } from "./pixel-math";
import { reduceStars } from "./reduce-stars";
import { removeGreen } from "./remove-green";
import { saturation } from "./saturation";
import { separateStars } from "./separate-stars";
import { stretch } from "./stretch";
import { finish, imageOf, NOISE, SKY, saved, starField, valueAt } from "./test-images";
import { runModule } from "./test-steps";

const SIZE = { width: 240, height: 160 };
const STRETCHED = [{ keyword: "STRETCHD", value: true }];
const colourAt = (image, point) => [0, 1, 2].map((plane) => valueAt(image, point, plane));
const near = (values) => values.map((value) => expect.closeTo(value, 3));
/** Grey sky with a patch of one colour around PATCH. */
const patched = (colour) => imageOf(SIZE, 3, (x, y, plane) => (x < 30 && y < 30 ? colour[plane] : 0.1));
const [PATCH, EMPTY] = [
  { x: 9, y: 9 },
  { x: 99, y: 99 },
];

it.each(["arcsinh", "hyperbolic"])(
  "the %s stretch keeps star colour and cores better than the midtone",
  async (method) => {
    const { image, stars } = starField(SIZE, [8, 4, 2]);
    const [kept, plain] = [(await finish(stretch, image, { method })).image, (await finish(stretch, image)).image];
    for (const plane of planesOf(kept)) expect(median(plane)).toBeCloseTo(0.15, 1.7);
    const redness = (picture) => median(stars.map((star) => valueAt(picture, star, 0) - valueAt(picture, star, 2)));
    expect(redness(kept)).toBeGreaterThan(3 * redness(plain));
    expect(kept.data.every((value) => value >= 0 && value <= 1)).toBe(true);
  },
);

it("remove_green lowers only excess green, and keeps the brightness", async () => {
  const run = async (colour) => colourAt((await finish(removeGreen, patched(colour), { amount: 1 })).image, PATCH);
  expect(await run([0.3, 0.6, 0.3])).toEqual(near([0.4, 0.4, 0.4]));
  expect(await run([0.6, 0.3, 0.2])).toEqual(near([0.6, 0.3, 0.2]));
});

it("saturation scales the subject's colour, never clips, and warns of a mono image", async () => {
  const run = async (colour, amount) => colourAt((await finish(saturation, patched(colour), { amount })).image, PATCH);
  expect(await run([0.6, 0.5, 0.4], 2)).toEqual(near([0.7, 0.5, 0.3]));
  expect(await run([0.6, 0.5, 0.4], 0)).toEqual(near([0.5, 0.5, 0.5]));
  expect(await run([0.9, 0.7, 0.5], 3)).toEqual(near([1, 0.7, 0.4]));
  expect(
    (
      await finish(
        saturation,
        imageOf(SIZE, 1, () => 0.2),
      )
    ).warnings,
  ).toEqual([expect.stringContaining("mono")]);
});

it("curves passes through the points, holds the sky under contrast, and names a bad point", async () => {
  const grey = patched([0.5, 0.5, 0.5]);
  expect(valueAt((await finish(curves, grey, { points: "0.5,0.7" }, STRETCHED)).image, PATCH)).toBeCloseTo(0.7, 3);
  const { image } = await finish(curves, grey, { contrast: 0.5 }, STRETCHED);
  expect(valueAt(image, EMPTY)).toBeCloseTo(0.1, 3);
  expect(valueAt(image, PATCH)).toBeGreaterThan(0.58);
  expect(parameterFaults(curves, { points: "0.5,7" })).toEqual([
    expect.stringMatching(/^points: expected pairs.*"0.5,7"\.$/),
  ]);
});

it("local_contrast deepens a dust lane, and leaves the sky alone", async () => {
  const scene = imageOf(SIZE, 1, (x, y) => (x < 100 ? 0.5 - 0.1 * Math.exp(-(((y - 80) / 6) ** 2)) : 0.1));
  const { image } = await finish(localContrast, scene, { amount: 0.8, radius: 8 }, STRETCHED);
  expect(valueAt(image, { x: 30, y: 80 })).toBeLessThan(0.36);
  for (const x of [106, 200]) expect(valueAt(image, { x, y: 20 })).toBeCloseTo(0.1, 2);
});

it("separate_stars leaves the nebula and a galaxy, and its two images add up", async () => {
  const [nebula, galaxy] = [gaussianStar(120, 80, 150, 60), gaussianStar(80, 80, 16, 1)];
  const { image, stars } = starField(SIZE, [1], (x, y) => nebula(x, y) + galaxy(x, y));
  const { image: starless, path } = await finish(separateStars, image);
  const alone = (await readImage(path.replace("starless", "stars"))).image;
  for (const point of [...stars, { x: 80, y: 80 }]) {
    expect(Math.abs(valueAt(starless, point) - SKY - nebula(point.x, point.y) - galaxy(point.x, point.y))).toBeLessThan(
      5 * NOISE,
    );
    expect(valueAt(starless, point) + valueAt(alone, point)).toBeCloseTo(valueAt(image, point), 6);
  }
});

it("reduce_stars dims a star's rim more than its core", async () => {
  const { image: linear, stars } = starField(SIZE, [2]);
  const { image } = await finish(stretch, linear);
  const { image: reduced } = await finish(reduceStars, image, { amount: 0.6 }, STRETCHED);
  const share = (dx) =>
    median(stars.map(({ x, y }) => valueAt(reduced, { x: x + dx, y }) / valueAt(image, { x: x + dx, y })));
  expect(share(0)).toBeGreaterThan(0.93);
  expect(share(5)).toBeLessThan(0.85);
  expect(median(reduced.data)).toBeCloseTo(median(image.data), 1.7);
});

it.each([
  ["a * 2 - b", [0.1, 0.3, 0.5]],
  ["a.blue; 1 + 2 * -3 + 5; b > 0.2 ? 9 : max(a, median(a))", [0.3, 0, 0.3]],
])("pixel_math works out %s", async (expression, expected) => {
  const inputs = { a: saved(patched([0.1, 0.2, 0.3])), b: saved(imageOf(SIZE, 1, () => 0.1)) };
  expect(colourAt((await readImage((await runModule(pixelMath, inputs, { expression })).path)).image, PATCH)).toEqual(
    near(expected),
  );
});

it.each([
  ["process.exit(1)", /not one of the functions/],
  ["a.constructor", /only .red/],
  ["c + 1", /connected image \(a\), but got "c"/],
  ["max(a)", /takes 2 arguments/],
  ["(a + 1", /expression: .*character/],
  ["'text'", /only numbers/],
])("pixel_math refuses %s", async (expression, message) => {
  await expect(finish(pixelMath, patched([0, 0, 0]), { expression })).rejects.toThrow(message);
});

it("exports carry an sRGB profile and the acquisition details, but no location", async () => {
  const cards = Object.entries({ OBJECT: "M <42>", STACKCNT: 12, SITELAT: 51.4778, "OBSGEO-B": 51.4778 }).map(
    ([keyword, value]) => ({ keyword, value }),
  );
  const picture = patched([0.8, 0.5, 0.2]);
  for (const format of ["jpeg", "png", "tiff"]) {
    const { path } = await runModule(exportPicture, { image: saved(picture, cards) }, { format });
    const { icc, xmp } = await sharp(path).metadata();
    expect(icc.toString("latin1").replaceAll("\0", "")).toContain("sRGB");
    expect(xmp.toString()).toContain("M &#60;42&#62;, 12 frames");
    expect(xmp.toString()).not.toContain("51.4");
    const stored = await sharp(path, { ignoreIcc: true }).raw().toBuffer();
    for (const [plane, value] of [204, 128, 51].entries())
      expect(Math.abs(stored[3 * (9 * 240 + 9) + plane] - value), format).toBeLessThan(3);
  }
  const kept = (await finish(exportPicture, picture, { format: "fits" }, cards)).cards.map(({ keyword }) => keyword);
  expect(kept.filter((keyword) => /OBJECT|SITE|GEO/.test(keyword))).toEqual(["OBJECT"]);
});

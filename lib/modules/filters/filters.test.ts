import { expect, it } from "vitest";
import { z } from "zod";
import { createThreadPool } from "../../compute/pool";
import { createInlineExecutor } from "../../compute/task";
import { readImage } from "../../formats/reader";
import { crop } from "../crop";
import { denoise } from "../denoise";
import { defineImageModule } from "../image-module";
import { MODULES } from "../registry";
import { separateStars } from "../separate-stars";
import { stretch } from "../stretch";
import { finish, imageOf, saved, starField, valueAt } from "../test-images";
import { runModule } from "../test-steps";
import { defineFilter, isFilter } from "./define";

const SIZE = { width: 200, height: 160 };
const { image: sky, stars } = starField(SIZE, [1, 1, 1]);
const ABOUT = {
  name: "test",
  title: "Test",
  summary: "",
  version: 1,
  synonyms: [],
  position: 1,
  parameters: z.strictObject({}),
};
const resultOf = async (...given) => (await readImage((await runModule(...given)).path)).image;

it("renders a filter with a margin over many tiles as a plain loop over the whole image would", async () => {
  const ahead = defineFilter({
    ...ABOUT,
    outputs: [{ name: "out", path: "out.fits" }],
    plan: () => ({ px: 5 }),
    marginPx: ({ px }) => px,
    render: (tile, { px }) => ({ ...tile, data: tile.data.map((_, i) => tile.data[i + px * (tile.width + 1)]) }),
  });
  const size = { width: 1300, height: 700 };
  const mirrored = (at, length) => (at < length ? at : 2 * (length - 1) - at);
  const { image } = await finish(
    ahead,
    imageOf(size, 1, (x, y) => x + 2000 * y),
  );
  const expected = imageOf(size, 1, (x, y) => mirrored(x + 5, 1300) + 2000 * mirrored(y + 5, 700));
  expect(image.data.findIndex((value, i) => value !== expected.data[i])).toBe(-1);
});

it("renders a threaded filter on the worker threads, which know it from the registry alone, to the same bytes", async () => {
  const pool = createThreadPool();
  const inputs = { image: saved(starField({ width: 700, height: 200 }, [1]).image) };
  const threaded = await resultOf(denoise, inputs, {}, pool).finally(() => pool.close());
  expect(threaded.data).toEqual((await resultOf(denoise, inputs)).data);
});

it("blends a step's result with its input by a mask, and says so in the history", async () => {
  const mask = imageOf(SIZE, 1, (x) => (x < 50 ? Number.NaN : (x - 100) / 50));
  const step = await runModule(stretch, { image: saved(sky), mask: saved(mask) });
  const [{ image, cards }, full] = [await readImage(step.path), (await finish(stretch, sky)).image];
  for (const [x, share] of [
    [10, 0],
    [80, 0],
    [125, 0.5],
    [190, 1],
  ]) {
    const at = { x, y: 70 };
    expect(valueAt(image, at, 2)).toBeCloseTo((1 - share) * valueAt(sky, at, 2) + share * valueAt(full, at, 2), 6);
  }
  expect(cards.map(({ value }) => value).join(" ")).toContain("masked=true");
});

it("keeps two outputs adding up to the input under a mask", async () => {
  const step = await runModule(separateStars, {
    image: saved(sky),
    mask: saved(imageOf(SIZE, 1, (x) => Number(x > 100))),
  });
  const [starless, alone] = await Promise.all(
    ["starless", "stars"].map(async (name) => (await readImage(`${step.folder}/${name}.fits`)).image),
  );
  expect(sky.data.every((value, i) => Math.abs(starless.data[i] + alone.data[i] - value) < 1e-7)).toBe(true);
  expect([valueAt(alone, stars[0]), valueAt(alone, stars[4]) > 0.002]).toEqual([0, true]);
});

it("offers a mask on every filter that leaves pixels in place, and names one of another size", async () => {
  const unmasked = MODULES.filter((module) => isFilter(module) && !module.inputs.some(({ name }) => name === "mask"));
  expect(unmasked.map(({ name }) => name)).toEqual(["combine", "crop", "mask", "upscale", "resize"]);
  const inputs = { image: saved(sky), mask: saved(imageOf({ width: 20, height: 10 }, 1, () => 1)) };
  await expect(runModule(denoise, inputs)).rejects.toThrow("Input mask is 20×10 and image is 200×160");
});

it("reads an infinite pixel as no data, and leaves its neighbours alone", async () => {
  const at = 80 * SIZE.width + 100;
  const { image } = await finish(denoise, { ...sky, data: sky.data.with(at, Infinity).with(at + 30, -Infinity) });
  expect([...image.data.keys()].filter((i) => !(image.data[i] > 0.01))).toEqual([at, at + 30]);
});

it("runs a module that is one function, and still applies a filter to an image in memory", async () => {
  const apply = (image) => ({ ...image, data: image.data.map((value) => 2 * value) });
  const doubled = await finish(
    defineImageModule({ ...ABOUT, output: { name: "out", path: "out.fits" }, stretches: true, apply }),
    sky,
  );
  expect([doubled.image.data[7], doubled.cards[0].keyword]).toEqual([2 * sky.data[7], "STRETCHD"]);

  const notes = { decide: ({ value }) => value, measure() {}, warn() {} };
  const context = {
    ...notes,
    linear: true,
    cards: [],
    scale: 1,
    executor: createInlineExecutor(),
    survey: (measure) => measure(sky),
  };
  for (const [module, given] of [
    [stretch, {}],
    [crop, { left: 20, rotate: 90 }],
  ]) {
    expect(await module.apply(sky, module.parameters.parse(given), context)).toEqual(
      (await finish(module, sky, given)).image,
    );
  }
});

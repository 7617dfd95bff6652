import { readdirSync, readFileSync, renameSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, it } from "vitest";
import { createInlineExecutor } from "../compute/task";
import { writeFits } from "../formats/fits-writer";
import { readImage } from "../formats/reader";
import { scratchFolder } from "../formats/test-files";
import { measureLevel, median } from "../imaging/statistics";
import { calibrate } from "./calibrate";
import { register } from "./register";
import { imageOf, valueAt } from "./test-images";
import { makeNight, patchOf } from "./test-nights";
import { runModule } from "./test-steps";

const SENSOR = { width: 160, height: 120, lights: 3, stars: 20 };
const cardsOf = (values) => Object.entries(values).map(([keyword, value]) => ({ keyword, value }));

async function calibrated(inputs) {
  const step = await runModule(calibrate, inputs, { write_frames: true });
  const { image } = await readImage(join(step.path, "frames", "light_001.fits"));
  return {
    ...step,
    image,
    skyAdu: 65535 * median(image.data),
    decided: (name) => step.decisions.find(({ parameter }) => parameter === name),
  };
}

async function rewrite(folder, change, extra = {}) {
  for (const [index, name] of readdirSync(folder).entries()) {
    const { image, cards } = await readImage(join(folder, name));
    writeFits(join(folder, name), change(image, index), [...cards, ...cardsOf(extra)], { sample: "u16" });
  }
}

it("scales a dark of another exposure above the bias", async () => {
  const sensor = { ...SENSOR, darkAduPerSecond: 3 };
  const { inputs } = await makeNight({ ...sensor, bias: 3 });
  const longer = await makeNight({ ...sensor, darks: 3, exposureSeconds: 180 });
  const { skyAdu, decided } = await calibrated({ ...inputs, darks: longer.inputs.darks });
  expect(Math.abs(skyAdu - 600)).toBeLessThan(5);
  expect(decided("dark_scale").value).toBeCloseTo(1 / 3, 3);
});

it("takes each frame's own overscan off, and trims it away", async () => {
  const { inputs } = await makeNight({ ...SENSOR, darks: 3 });
  const withOverscan = (base) => (image, index) =>
    imageOf(
      { width: 176, height: 120 },
      1,
      (x, y) => (x < 16 ? 500 / 65535 : valueAt(image, { x: x - 16, y })) + (base + 40 * index) / 65535,
    );
  const sections = { BIASSEC: "[1:14,1:120]", DATASEC: "[17:176,1:120]" };
  const plain = await calibrated(inputs);
  await rewrite(inputs.lights, withOverscan(300), sections);
  await rewrite(inputs.darks, withOverscan(20), sections);
  const { image, decided } = await calibrated(inputs);
  expect(image.width).toBe(160);
  expect(Math.max(...image.data.map((value, i) => 65535 * Math.abs(value - plain.image.data[i])))).toBeLessThan(0.5);
  expect(decided("overscan").evidence.width_px).toBe(160);
});

it.each([-100, 100])("removes a pedestal of %d, and does not calibrate calibrated lights again", async (pedestal) => {
  const { inputs } = await makeNight({ ...SENSOR, darks: 3, flats: 3, bias: 3 });
  await rewrite(inputs.lights, (image) => ({ ...image, data: image.data.map((value) => value - 406 / 65535) }), {
    PEDESTAL: pedestal,
    CALSTAT: "BDF",
  });
  const { skyAdu, path } = await calibrated(inputs);
  expect(Math.abs(skyAdu - 600)).toBeLessThan(5);
  expect(readdirSync(path).filter((name) => name.startsWith("master"))).toEqual([]);
});

it("uses a raw file's black level where there is no bias, so that flats do not over-correct", async () => {
  const { inputs } = await makeNight({
    ...SENSOR,
    flats: 3,
    vignetting: 0.5,
    biasAdu: 2048,
    cards: { BLACKLVL: 2048 },
  });
  const { image, warnings } = await calibrated(inputs);
  expect(median(patchOf(image, 0, { x: 12, y: 12 }, 10)) / median(patchOf(image, 0, { x: 80, y: 60 }, 10))).toBeCloseTo(
    1,
    1,
  );
  expect(warnings).toEqual([]);
});

it("gets the same result from ready-made masters as from their frames", async () => {
  const { inputs } = await makeNight({ ...SENSOR, darks: 4, flats: 4, bias: 3, vignetting: 0.4 });
  const fromFrames = await calibrated(inputs);
  const [darks, flats] = ["dark", "flat"].map((kind) => {
    const folder = scratchFolder();
    renameSync(join(fromFrames.path, `master_${kind}.fits`), join(folder, `master_${kind}.fits`));
    return folder;
  });
  const { image } = await calibrated({ ...inputs, darks, flats });
  expect(measureLevel(image.data.map((value, i) => value / fromFrames.image.data[i]))).toEqual({
    median: expect.closeTo(1, 2),
    sigma: expect.closeTo(0, 4),
  });
});

it("repairs a dead column and the lower half of a bright one", async () => {
  const { inputs } = await makeNight(SENSOR);
  await rewrite(inputs.lights, (image) =>
    imageOf(image, 1, (x, y) => (x === 40 ? 0.008 : valueAt(image, { x, y }) + (x === 90 && y >= 60 ? 0.003 : 0))),
  );
  const { image, skyAdu, decided } = await calibrated(inputs);
  for (const x of [40, 90]) {
    const column = Array.from({ length: 60 }, (_, i) => 65535 * valueAt(image, { x, y: 60 + i }));
    expect(Math.abs(median(column) - skyAdu)).toBeLessThan(20);
  }
  expect(decided("defects").evidence.bad_columns).toBe(2);
});

it("after frames are added, builds no master again and measures only the new ones, to the same result", async () => {
  const { truth, inputs } = await makeNight({ ...SENSOR, lights: 7, darks: 3, hotPixels: 9 });
  const [late, aside] = [truth.lights[6].path, join(scratchFolder(), "late.fits")];
  const work = [];
  const inline = createInlineExecutor();
  const executor = {
    ...inline,
    run: (task, input) => work.push({ name: task.name, input }) && inline.run(task, input),
  };
  async function run(earlier) {
    const first = await runModule(calibrate, inputs, {}, executor, { calibrated: earlier?.[0].path });
    return [
      first,
      await runModule(register, { calibrated: first.path }, {}, executor, { registered: earlier?.[1].path }),
    ];
  }
  renameSync(late, aside);
  const before = await run();
  renameSync(aside, late);
  work.length = 0;
  const after = await run(before);
  expect(work.filter(({ name }) => name === "combine")).toEqual([]);
  expect(
    work.flatMap(({ name, input }) =>
      name === "measure" ? input.sources.map(({ layout }) => basename(layout.path)) : [],
    ),
  ).toEqual(["light_007.fits"]);
  const transforms = ([, { path }]) =>
    JSON.parse(readFileSync(join(path, "frames.json"), "utf8")).frames.map(({ transform }) => transform);
  expect(transforms(after)).toEqual(transforms(await run()));
});

import { mkdirSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import sharp from "sharp";
import { expect, it } from "vitest";
import { writeFits } from "../../formats/fits-writer";
import { readImage } from "../../formats/reader";
import { readFrameSet, writeFrameSet } from "../../frames/frame-set";
import { simulateNight } from "../../frames/simulator/night";
import { blankImage } from "../../imaging/planes";
import { median } from "../../imaging/statistics";
import { calibrate } from "../../modules/calibrate";
import { writePicture } from "../../modules/picture";
import { register } from "../../modules/register";
import { stretch } from "../../modules/stretch";
import { runModule } from "../../modules/test-steps";
import { scratchFolder, workflowOf, writeFiles } from "../test-support";
import { renderPixels } from "./render";
import { pixelQuerySchema } from "./schema";
import { requestPixels } from "./service";

const queryOf = ({ steps = [], ...query }) => pixelQuerySchema.parse({ ...query, steps: JSON.stringify(steps) });
const json = async (dir, query) => JSON.parse(Buffer.from((await renderPixels(dir, queryOf(query))).bytes).toString());

async function green(dir, query) {
  const { bytes } = await renderPixels(dir, queryOf(query));
  const { data, info } = await sharp(bytes).extractChannel(1).raw().toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

function imageOf(width, height, planes, valueAt) {
  const image = blankImage(width, height, planes);
  image.data = image.data.map((_, i) =>
    valueAt(i % width, Math.floor(i / width) % height, Math.floor(i / width / height)),
  );
  return image;
}

function projectWith(image) {
  const dir = scratchFolder();
  writeFits(join(dir, "a.fits"), image, []);
  return dir;
}

it("gives a file's own values and tiles, and new ones once it is rewritten", async () => {
  const dir = projectWith(imageOf(600, 20, 3, (x, y, plane) => (x === 0 ? Number.NaN : ((x + y + plane) % 256) / 255)));
  const path = "a.fits";
  expect((await json(dir, { path, want: "values", x: 5, y: 7 })).values).toEqual(
    [12, 13, 14].map((n) => Math.fround(n / 255)),
  );
  expect((await json(dir, { path, want: "values" })).values).toEqual([null, null, null]);
  const tile = await green(dir, { path, want: "tile", x: 1, stretch: "0" });
  expect([tile.width, tile.height, tile.data[3 * 88 + 10]]).toEqual([88, 20, 14]);
  await expect(json(dir, { path, want: "values", x: 600 })).rejects.toThrow("outside the 600×20 image");

  writeFits(
    join(dir, path),
    imageOf(8, 8, 1, () => -0.5),
    [],
  );
  expect((await json(dir, { path, want: "values" })).values).toEqual([-0.5]);
});

it.each([1, 3])("reads all 16 bits of a TIFF with %i planes", async (planes) => {
  const dir = scratchFolder();
  await writePicture(
    join(dir, "a.tif"),
    imageOf(8, 8, planes, (x, _, plane) => (1000 + x + 10 * plane) / 65535),
    "tiff",
    90,
  );
  const { values } = await json(dir, { path: "a.tif", want: "values", x: 3 });
  expect(values.map((value) => Math.round(value * 65535))).toEqual([1003, 1013, 1023].slice(0, planes));
});

it("refuses a path that leaves the project, by its spelling or through a link", async () => {
  const outside = join(projectWith(blankImage(8, 8, 1)), "a.fits");
  const dir = scratchFolder();
  symlinkSync(outside, join(dir, "link.fits"));
  for (const path of [outside, relative(dir, outside), "link.fits"]) {
    await expect(json(dir, { path, want: "info" })).rejects.toMatchObject({ code: "forbidden" });
  }
});

it("previews a chain of steps with the levels of a real run, both reduced and at full resolution", async () => {
  const noise = (x, y) => Math.abs(Math.sin(x * 12.9898 + y * 78.233) * 43758.5453) % 1;
  const dir = projectWith(imageOf(1700, 200, 1, (x, y) => 0.01 + 0.001 * noise(x, y) + (x > 1500 ? 0.002 : 0)));
  const parameters = { background: 0.25 };
  const { image: real } = await readImage((await runModule(stretch, { image: join(dir, "a.fits") }, parameters)).path);
  const query = { path: "a.fits", steps: [{ module: "stretch", parameters }, { module: "export" }] };

  const { values } = await json(dir, { ...query, want: "values", x: 1600, y: 9 });
  expect(values[0]).toBeCloseTo(real.data[9 * 1700 + 1600], 1);
  const preview = await green(dir, { ...query, want: "preview" });
  expect(preview.width).toBeLessThanOrEqual(600);
  const nebula = ({ data, width }) => median(data.filter((_, i) => i % width > 0.9 * width));
  expect(nebula(preview) / 255).toBeCloseTo(nebula(real), 1);

  const twice = [...query.steps.slice(0, 1), { module: "stretch", parameters: { background: 0.4 } }];
  expect(median((await green(dir, { ...query, steps: twice, want: "tile" })).data) / 255).toBeCloseTo(0.4, 1);
  const wrong = [{ module: "stretch", parameters: { background: 7 } }];
  await expect(json(dir, { ...query, steps: wrong, want: "info" })).rejects.toThrow(/Stretch.*background/);
});

it("shows a light demosaiced, then calibrated, then aligned, as the workflow gets that far", async () => {
  const dir = scratchFolder();
  const night = { width: 1640, height: 120, lights: 2, bias: 3, bayer: "RGGB", rowOrder: "BOTTOM-UP" } as const;
  const { lights, stars } = await simulateNight(dir, { ...night, overrides: { 1: { dx: 14, dy: -9 } } });
  const workflow = workflowOf(["calibrate", "register"]);
  writeFiles(dir, { "workflow.json": workflow });
  const path = relative(dir, lights[1].path);
  const adu = async (frame, x, y) =>
    65535 * (await json(dir, { path, frame, want: "values", x: Math.round(x), y: Math.round(y) })).values[1];
  const [star] = stars
    .filter(({ x, y }) => x > 30 && x < 1600 && y > 30 && y < 90)
    .sort((a, b) => b.flux[1] - a.flux[1]);
  const raw = await adu("aligned", star.x, star.y);

  const calibrated = await runModule(calibrate, { lights: join(dir, "lights"), bias: join(dir, "bias") });
  const reference = relative(join(dir, "lights"), lights[0].path);
  const registered = await runModule(register, { calibrated: calibrated.path }, { reference });
  for (const [index, { path: from }] of [calibrated, registered].entries()) {
    const folder = join(dir, workflow.steps[index].outputs[0].path);
    mkdirSync(folder, { recursive: true });
    await writeFrameSet(folder, await readFrameSet(from));
  }

  const sky = await adu("calibrated", star.x, star.y);
  expect(Math.abs(raw - sky - 500)).toBeLessThan(30);
  expect(await adu("calibrated", star.x + 14, star.y - 9)).toBeGreaterThan(3 * sky);
  expect(await adu("aligned", star.x, star.y)).toBeGreaterThan(3 * sky);
  const overview = await green(dir, { path, frame: "aligned", want: "overview" });
  expect(overview.data[Math.floor(star.y / 2) * overview.width + Math.floor(star.x / 2)]).toBeGreaterThan(200);
  expect(await json(dir, { path: workflow.steps[1].outputs[0].path, want: "info" })).toMatchObject({
    width: 1640,
    linear: true,
    caption: `${reference}, calibrated, aligned`,
  });
});

it("serves previews first, skips what was given up, and starts again after a rebuild", async () => {
  const dir = projectWith(blankImage(8, 8, 1));
  const order: string[] = [];
  const ask = (want, signal?) =>
    requestPixels(dir, queryOf({ path: "a.fits", want }), signal).then(
      () => order.push(want),
      ({ code }) => order.push(code),
    );
  await Promise.all([ask("info"), ask("tile", AbortSignal.abort()), ask("overview"), ask("preview")]);
  expect(order).toEqual(["info", "preview", "cancelled", "overview"]);

  const { running } = Reflect.get(globalThis, "noxaraPixelService");
  running.builtAtMs = 0;
  await ask("values");
  expect([running.child.killed, order.at(-1)]).toEqual([true, "values"]);
});

import { join } from "node:path";
import sharp from "sharp";
import { describe, expect, it } from "vitest";
import { writeFits } from "../formats/fits-writer";
import { readImage } from "../formats/reader";
import { scratchFolder } from "../formats/test-files";
import { Random } from "../frames/simulator/random";
import { planesOf } from "../imaging/planes";
import { median } from "../imaging/statistics";
import { exportPicture } from "./export";
import { isLinear } from "./image-module";
import { stretch } from "./stretch";

/** A noisy, green-tinted sky, with whatever `extra` adds to it. */
function sky(extra = () => 0) {
  const random = new Random(1, "sky");
  const data = Float32Array.from({ length: 3 * 200 * 100 }, (_, i) => {
    const plane = Math.floor(i / 20000);
    return [0.01, 0.03, 0.02][plane] + 1e-4 * random.normal() + extra(i % 200, plane);
  });
  return { width: 200, height: 100, planes: 3, data };
}

async function run(module, image, given = {}, cards = []) {
  const folder = scratchFolder();
  const parameters = module.parameters.parse(given);
  const [{ name, path }] = module.outputsFor?.(parameters) ?? module.outputs;
  const result = {
    path: join(folder, path.replace("processed/", "")),
    folder,
    decisions: [],
    warnings: [],
    metrics: {},
  };
  writeFits(join(folder, "in.fits"), image, cards);
  await module.run({
    parameters,
    inputs: { image: join(folder, "in.fits") },
    outputs: { [name]: result.path },
    detailsFolder: folder,
    signal: new AbortController().signal,
    progress() {},
    decide: (decision) => result.decisions.push(decision) && decision.value,
    warn: (message) => result.warnings.push(message),
    measure: (metrics) => Object.assign(result.metrics, metrics),
  });
  return result;
}

const stretched = async (image, parameters) => (await readImage((await run(stretch, image, parameters)).path)).image;

describe("stretch", () => {
  it.each([
    [{}, 0.15],
    [{ background: 0.3, linked: false }, 0.3],
  ])("with %j brings a tinted sky to a neutral %f", async (parameters, level) => {
    for (const plane of planesOf(await stretched(sky(), parameters))) {
      expect(Math.abs(median(plane) - level)).toBeLessThan(0.01);
    }
  });

  it("keeps the sky neutral beside a large red nebula", async () => {
    const image = await stretched(sky((x, plane) => (plane === 0 && x > 80 ? (x - 80) * 2e-5 : 0)));
    const [red, green] = planesOf(image).map((plane) => median(plane.filter((_, i) => i % 200 < 80)));
    expect(Math.abs(red - green)).toBeLessThan(0.01);
  });

  it("ignores pixels with no data, and leaves them so", async () => {
    const { data } = await stretched(sky((x) => (x < 120 ? Number.NaN : 0)));
    expect(data[0]).toBeNaN();
    expect(median(data)).toBeCloseTo(0.15, 1);
  });

  it.each([0, 0.5, 1, 30000])("gives a flat image of %f a finite result", async (level) => {
    const { data } = await stretched({ width: 4, height: 4, planes: 1, data: new Float32Array(16).fill(level) });
    expect(data[0]).toBeCloseTo(0.15, 2);
  });

  it("keeps the cards, and records what it chose", async () => {
    const { path, decisions, metrics } = await run(stretch, sky(), {}, [{ keyword: "OBJECT", value: "M 42" }]);
    const { cards } = await readImage(path);
    expect(cards[0]).toEqual({ keyword: "OBJECT", value: "M 42" });
    expect(cards.at(-2).value).toContain(`stretch: method=midtone background=0.15 shadows=${decisions[0].value}`);
    expect(isLinear(cards)).toBe(false);
    expect(decisions[0].evidence.sky_sigma[0]).toBeCloseTo(1e-4, 5);
    expect(metrics.black_percent).toBeLessThan(0.5);
  });
});

describe("export", () => {
  const marked = [{ keyword: "STRETCHD", value: true }];
  const values = [0.2, 0.4, 0.6, 0.8, Number.NaN, 2, 0.001, 0.1, 0.3, 0.5, 0.7, 0.9];

  it.each([
    ["png", 1, 255],
    ["png", 3, 255],
    ["tiff", 1, 65535],
    ["tiff", 3, 65535],
  ])("writes every value of a %s with %i planes in its place", async (format, planes, top) => {
    const image = { width: 2, height: 6 / planes, planes, data: Float32Array.from(values) };
    const { path, warnings } = await run(exportPicture, image, { format }, marked);
    const deep = top > 255;
    const space = deep ? ["grey16", "rgb16"][planes >> 1] : ["b-w", "srgb"][planes >> 1];
    const bytes = await sharp(path, { ignoreIcc: true })
      .toColourspace(space)
      .raw({ depth: deep ? "ushort" : "uchar" })
      .toBuffer();
    const samples = deep ? new Uint16Array(new Uint8Array(bytes).buffer) : bytes;
    const expected = values.map((_, i) => image.data[(i % planes) * (12 / planes) + Math.floor(i / planes)]);
    expect([...samples]).toEqual(expected.map((value) => Math.round(Math.min(1, value || 0) * top)));
    expect(warnings).toEqual([]);
  });

  it("warns of a linear image, and does not stretch it", async () => {
    const { path, folder, warnings } = await run(exportPicture, sky());
    expect(path).toMatch(/final\.jpg$/);
    expect(warnings).toEqual([expect.stringContaining("still linear")]);
    for (const picture of [path, join(folder, "preview.jpg")]) {
      expect((await sharp(picture).stats()).channels[1].mean).toBeCloseTo(0.03 * 255, -0.5);
    }
  });

  it("writes linear FITS unchanged, and previews it stretched", async () => {
    const { path, folder, warnings } = await run(exportPicture, sky(), { format: "fits" });
    expect([(await readImage(path)).image, warnings]).toEqual([sky(), []]);
    expect((await sharp(join(folder, "preview.jpg")).stats()).channels[0].mean).toBeCloseTo(0.15 * 255, -1);
  });
});

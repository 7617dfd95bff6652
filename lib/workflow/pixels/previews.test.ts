import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import sharp from "sharp";
import { afterAll, describe, expect, it } from "vitest";
import { writeFits } from "../../formats/fits-writer";
import { mapPoint } from "../../formats/geometry/affine";
import { splitPlanes } from "../../imaging/geometry";
import { screenStretch } from "../../imaging/midtone";
import { quantile } from "../../imaging/statistics";
import { STRETCHED } from "../../modules/filters/cards";
import { suits } from "../../modules/info";
import { describeModule } from "../../modules/module";
import { findModule, MODULES } from "../../modules/registry";
import { luckyStackOf } from "../../modules/test-discs";
import { imageOf, starField } from "../../modules/test-images";
import { runModule } from "../../modules/test-steps";
import { renderPixels } from "./render";
import { pixelQuerySchema } from "./schema";

const SIZE = { width: 1700, height: 600 };
const dir = mkdtempSync(join(tmpdir(), "noxara-test-"));
afterAll(() => rmSync(dir, { recursive: true }));
const nebula = (x, y, plane) =>
  (0.003 - 0.0008 * plane) *
    Math.exp(-(((x - 700) / 260) ** 2) - ((y - 300) / 150) ** 2) *
    (1.2 + Math.sin(x / 23) * Math.cos(y / 31)) +
  2e-7 * x;
const sky = starField(SIZE, [1.2, 1, 0.7], nebula).image;
const planet = luckyStackOf({ ...SIZE, colour: "RGB", radiusShare: 0.4, blur: 2.5 });
writeFits(join(dir, "linear.fits"), sky, []);
writeFits(join(dir, "stretched.fits"), screenStretch(sky), [STRETCHED]);
writeFits(join(dir, "planet.fits"), planet.image, planet.cards);
writeFits(
  join(dir, "mask.fits"),
  imageOf(SIZE, 1, (x) => (x - 500) / 400),
  [],
);
for (const [plane, image] of splitPlanes(sky).entries()) writeFits(join(dir, `plane${plane}.fits`), image, []);

const ask = (query) =>
  renderPixels(dir, pixelQuerySchema.parse({ ...query, steps: JSON.stringify(query.steps ?? []) }));
const infoOf = async (query) => JSON.parse(Buffer.from((await ask({ ...query, want: "info" })).bytes).toString());
async function decoded(query) {
  const { data, info } = await sharp((await ask(query)).bytes)
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { data, width: info.width, height: info.height };
}

/** Runs the steps from file to file, and gives the last file's name. */
async function run(path, steps) {
  let input = join(dir, path);
  for (const { module: name, parameters, inputs } of steps) {
    const module = findModule(name);
    const named = inputs?.map((each) => [each.name, join(dir, each.path)]) ?? [[module.inputs[0].name, input]];
    input = (await runModule(module, Object.fromEntries(named), parameters)).path;
  }
  const name = `${crypto.randomUUID()}${input.slice(input.lastIndexOf("."))}`;
  cpSync(input, join(dir, name));
  return name;
}

async function expectPreviewOfRun(path, steps, levels = 4) {
  const [tried, real] = [{ path, steps }, { path: await run(path, steps) }];
  const { width, height } = await infoOf(real);
  // Across the corner of four tiles, and then along the edges. The whole has not been worked out before the first.
  const parts = [
    { x: Math.round(0.55 * width), y: Math.round(0.4 * height), width: 260, height: 130 },
    { x: 0, y: height - 40, width, height: 40 },
  ];
  for (const part of parts) {
    for (const stretch of ["0", "1"]) {
      const [a, b] = [
        await decoded({ ...tried, ...part, stretch, want: "region" }),
        await decoded({ ...real, ...part, stretch, want: "region" }),
      ];
      expect([a.width, a.height]).toEqual([b.width, b.height]);
      expect(a.data.reduce((most, value, i) => Math.max(most, Math.abs(value - b.data[i])), 0)).toBeLessThanOrEqual(1);
    }
  }
  expect(await infoOf(tried)).toMatchObject({ width, height });

  const [quick, fitted] = [await decoded({ ...tried, want: "preview" }), await decoded({ ...real, want: "preview" })];
  expect(Math.max(quick.width, quick.height)).toBeLessThanOrEqual(600);
  expect(quick.width / quick.height / (width / height)).toBeCloseTo(1, 1);
  for (const share of [0.1, 0.5, 0.9]) {
    expect(Math.abs(quantile(quick.data, share) - quantile(fitted.data, share))).toBeLessThanOrEqual(levels);
  }
  expect(Math.abs(quantile(quick.data, 0.99) - quantile(fitted.data, 0.99))).toBeLessThanOrEqual(3 * levels);
}

/** Where the defaults would change little. Any other module is tried with its defaults. */
const SETTINGS = {
  align_channels: [{ parameters: { red_x: 2.5, blue_y: -1.25 } }],
  color_mixer: [{ parameters: { red_hue: 30, orange_saturation: 2 } }],
  combine: [{ inputs: ["red", "green", "blue"].map((name, plane) => ({ name, path: `plane${plane}.fits` })) }],
  crop: [
    { parameters: { left: 40, right: 44.1, top: 10, bottom: 28 } },
    { parameters: { rotate: 90, flip: "vertical" } },
    { parameters: { left: 7, rotate: 12, bin: 2 } },
    { parameters: { aspect: "21:9", fit_subject: true, subject_margin: 200 } },
  ],
  curves: [{ parameters: { contrast: 0.6 } }],
  denoise: [
    {},
    {
      inputs: [
        { name: "image", path: "linear.fits" },
        { name: "mask", path: "mask.fits" },
      ],
    },
  ],
  export: [{ parameters: { format: "png" } }, { parameters: { format: "png", max_side: 1111 } }],
  mask: [
    {},
    { parameters: { select: "sky" } },
    { parameters: { select: "highlights" } },
    { parameters: { select: "hue", hue: 30 } },
    { parameters: { select: "shape", shapes: "ellipse 50,50 80,50 50,90", invert: true } },
  ],
  pixel_math: [
    {
      parameters: { expression: "(a - median(a)) * b + 0.02" },
      inputs: [
        { name: "a", path: "linear.fits" },
        { name: "b", path: "mask.fits" },
      ],
    },
  ],
  resize: [{ parameters: { long_side: 1111 } }, { parameters: { long_side: 2100 } }],
  tonal_balance: [{ parameters: { shadows: -0.5, midtones: 1 } }],
  warmth: [{ parameters: { amount: -0.8, tint: 0.3 } }],
  wavelets: [{ parameters: { scale_1: 12 } }],
};

describe("the preview of one step is the run's", () => {
  const cases = MODULES.filter((module) => describeModule(module).previews).flatMap((module) =>
    (SETTINGS[module.name] ?? [{}]).map((settings) => [module.name, settings, module]),
  );
  it.each(cases)("%s %j", async (name, settings, module) => {
    const isStretched =
      module.needs?.data === "stretched" || ["export", "saturation", "remove_green", "upscale"].includes(name);
    const path = !suits(module, "deep_sky") ? "planet.fits" : isStretched ? "stretched.fits" : "linear.fits";
    // A mask spans its whole range over a small part of the picture's, which magnifies a sketch's errors.
    const levels = module.role === "mask" ? 16 : undefined;
    await expectPreviewOfRun(settings.inputs?.[0].path ?? path, [{ module: name, ...settings }], levels);
  });

  it("leaves out no module that makes an image from images", () => {
    const finishing = MODULES.filter(({ inputs, role }) => inputs[0].holds === "image" && role !== "measure");
    expect(new Set(cases.map(([name]) => name))).toEqual(new Set(finishing.map(({ name }) => name)));
  });
});

it("previews a slider at the start of the colour workflow with the levels of its end", async () => {
  const steps = [
    { module: "crop", parameters: { left: 10 } },
    ...["background", "color_calibrate", "denoise"].map((module) => ({ module })),
    { module: "stretch", parameters: { method: "hyperbolic", background: 0.12 } },
    ...["remove_green", "saturation"].map((module) => ({ module })),
  ];
  await expectPreviewOfRun("linear.fits", steps);
});

it("previews a planet's workflow, in which the finest scale shows even when fitted", async () => {
  const steps = (scale_1) => [
    { module: "balance_disc" },
    { module: "wavelets", parameters: { scale_1 } },
    { module: "stretch_disc" },
  ];
  await expectPreviewOfRun("planet.fits", steps(8));
  const detail = async (gain) => {
    const { data } = await decoded({ path: "planet.fits", steps: steps(gain), want: "preview" });
    return data.reduce((total, value, i) => total + (value - (data[i - 3] ?? 0)) ** 2, 0);
  };
  expect(await detail(20)).toBeGreaterThan(1.2 * (await detail(1)));
});

it("previews steps that branch and join again", async () => {
  const steps = [
    { module: "separate_stars", outputs: ["starless", "stars"] },
    {
      module: "pixel_math",
      parameters: { expression: "a + b" },
      inputs: [
        { name: "a", path: "starless" },
        { name: "b", path: "stars" },
      ],
    },
  ];
  const part = { path: "stretched.fits", want: "region", x: 600, y: 200, width: 200, height: 200 };
  expect((await decoded({ ...part, steps })).data).toEqual((await decoded(part)).data);
});

it("says where a preview lies in the file that it starts from", async () => {
  const steps = [
    { module: "crop", parameters: { left: 10, top: 0, right: 0, bottom: 50, rotate: 90 } },
    { module: "denoise" },
  ];
  const { shape } = await ask({ path: "linear.fits", steps, want: "preview" });
  expect(shape).toMatchObject({ width: 300, height: 1530 });
  expect(mapPoint(shape.placements["linear.fits"], { x: 0, y: 0 })).toEqual({ x: 170, y: 299 });
});

it("shows a denoised image under the other's screen stretch with stars as bright as before", async () => {
  const steps = [{ module: "denoise" }];
  const [noisy, clean] = [await infoOf({ path: "linear.fits" }), await infoOf({ path: "linear.fits", steps })];
  expect(clean.screen_depth).toBeLessThan(noisy.screen_depth);
  const part = {
    path: "linear.fits",
    want: "region",
    x: 1200,
    y: 0,
    width: 400,
    height: 400,
    depth: noisy.screen_depth,
  };
  const starArea = async (query) => (await decoded(query)).data.filter((value) => value > 160).length;
  expect((await starArea({ ...part, steps })) / (await starArea(part))).toBeCloseTo(1, 1);
});

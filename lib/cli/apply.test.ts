import { execFile } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import sharp from "sharp";
import { expect, it } from "vitest";
import { readImage } from "../formats/reader";
import { simulateNight } from "../frames/simulator/night";
import { denoise } from "../modules/denoise";
import { finish, imageOf, saved, starField } from "../modules/test-images";
import { packagePath } from "../paths";
import { scratchFolder } from "../workflow/test-support";
import { runNoxara } from "./test-processes";

const SIZE = { width: 160, height: 120 };
const { image } = starField(SIZE, [1, 1, 1]);

async function apply(module, input, name, ...rest) {
  const output = join(dirname(input), name);
  const { code, stdout } = await runNoxara(["apply", module, input, output, "--json", ...rest]);
  return { code, path: output, ...JSON.parse(stdout) };
}

it("takes a file through one step to the run's pixels, and reports its decisions", async () => {
  const input = saved(image);
  const [applied, real] = [
    await apply("denoise", input, "out.fit", "--set", "amount=0.5"),
    await finish(denoise, image, { amount: 0.5, method: "learned" }),
  ];
  expect(applied).toMatchObject({
    code: 0,
    output: applied.path,
    decisions: real.decisions,
    metrics: real.metrics,
    warnings: [],
  });
  expect((await readImage(applied.path)).image).toEqual(real.image);
  expect(readdirSync(dirname(input)).sort()).toEqual(["input.fits", "out.fit"]);
});

it("writes the format that the name asks for, each of several outputs, and through a mask", async () => {
  const input = saved(image);
  const mask = `mask=${saved(imageOf(SIZE, 1, (x) => Number(x > 80)))}`;
  const { path } = await apply(
    "stretch",
    input,
    "out.png",
    "--set",
    "background=0.4",
    "--set",
    "linked=false",
    "--input",
    mask,
  );
  const row = await sharp(path).extractChannel(1).extract({ left: 0, top: 0, width: 160, height: 1 }).raw().toBuffer();
  expect([row[5] < 10, row[155] > 40]).toEqual([true, true]);
  expect((await sharp((await apply("export", input, "out.tif")).path).metadata()).format).toBe("tiff");
  expect((await apply("separate_stars", input, "apart.fits")).outputs.stars).toBe(
    join(dirname(input), "apart_stars.fits"),
  );
});

it.each([
  [["stack", "out.fits"], 2, "module: expected one of combine, solve, crop"],
  [
    ["denoise", "out.fits", "--set", "amount=lots"],
    2,
    'amount: expected "auto" or a number from 0 to 1, but got "lots"',
  ],
  [["denoise", "out.fits", "--set", "amount"], 2, "--set: expected NAME=VALUE"],
  [["denoise", "input.fits"], 2, "never written to"],
  [["denoise", "out.gif"], 2, "OUT: expected a name that ends in"],
  [["denoise", "nowhere/out.fits"], 1, "is not a folder"],
  [["pixel_math", "out.fits", "--set", "expression=b"], 1, "expected a connected image (a)"],
])("refuses %j, and leaves nothing behind", async ([module, ...rest], code, message) => {
  const input = saved(image);
  const before = readFileSync(input);
  expect(await apply(module, input, ...rest)).toMatchObject({
    code,
    error: { message: expect.stringContaining(message) },
  });
  expect([readdirSync(dirname(input)), readFileSync(input).equals(before)]).toEqual([["input.fits"], true]);
});

it("is a library too, for a program in plain Node that then ends by itself", async () => {
  const home = scratchFolder();
  await simulateNight(join(home, "night"), { lights: 3 });
  const program = `
    import * as noxara from ${JSON.stringify(pathToFileURL(packagePath("index.js")).href)};
    const steps = new Set();
    const { files } = await noxara.analyze("night");
    const first = await noxara.process("night", { until: "stack", onProgress: ({ step }) => steps.add(step) });
    const stopped = await noxara.run(first.project_id, { signal: AbortSignal.abort() });
    const { final } = await noxara.run(first.project_id);
    const { metrics } = await noxara.apply("resize", first.stacks[0].path, "small.fits", { parameters: { long_side: 80 } });
    const code = await noxara.run("proj_none").catch((error) => error.code);
    console.log(JSON.stringify([files.length, [...steps], first.final, stopped.status, final.slice(-9), metrics, code]));`;
  writeFileSync(join(home, "program.mjs"), program);
  const options = { cwd: home, env: { ...process.env, NOXARA_STORAGE: home } };
  const { stdout } = await promisify(execFile)(process.execPath, ["program.mjs"], options);
  const steps = ["Calibrate", "Register", "Stack"];
  expect(JSON.parse(stdout)).toEqual([
    3,
    steps,
    null,
    "cancelled",
    "final.jpg",
    { width_px: 80, height_px: 60 },
    "not_found",
  ]);
});

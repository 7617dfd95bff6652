// The review's measures, on pictures that real steps made from stacks with a known answer.
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { createInlineExecutor } from "../../compute/task";
import { writeFits } from "../../formats/fits-writer";
import { measurePicture } from "../../imaging/picture-quality";
import { billows, cloudAt, RED, sceneOf } from "../../modules/subject/test-scenes";
import { addStep } from "../../workflow/edits";
import { readStored } from "../../workflow/pixels/stored-picture";
import { scratchFolder, workflowOf } from "../../workflow/test-support";
import { readOrigins } from "../../workflow/trials/origins";
import { runAside } from "../../workflow/trials/run-aside";
import { faultsOf } from "./targets";

const GLOW = ["background", { method: "glow" }];
const DENOISE = ["denoise", { method: "classical" }];
const STRETCH = ["stretch", {}];
const GOOD = [GLOW, DENOISE, STRETCH];
const OLD_STRETCH = ["stretch", { method: "hyperbolic" }];
const NOTHING = () => 0;
const FILLING = (x, y) => 25 * billows(x, y);

async function review(stack, chain) {
  const dir = scratchFolder({ "raw/notes.txt": "" });
  writeFits(join(dir, "raw/stack.fits"), stack, []);
  const inputs = [{ name: "image", path: "raw/stack.fits", type: "file" }];
  const [first, ...rest] = chain
    .reduce((workflow, [module, parameters]) => addStep(workflow, { module, parameters }), workflowOf(["stack"]))
    .steps.slice(1);
  const steps = [{ ...first, inputs }, ...rest];
  const { file, wired } = await runAside(
    { dir, steps, endId: steps.at(-1).id, scratch: "processed/trials/a" },
    { executor: createInlineExecutor(), signal: new AbortController().signal },
  );
  const quality = measurePicture((await readStored(file)).image, await readOrigins(dir, wired, wired.at(-1)));
  return { ...quality, faults: faultsOf(quality) };
}

describe("a good picture has no fault", () => {
  it.each([
    ["a star field", NOTHING],
    ["a nebula in the middle", cloudAt(200, 160, 60, 40)],
    ["a red nebula that runs off one edge", cloudAt(380, 120, 130, 25)],
    ["red nebula from edge to edge", FILLING],
  ])("with %s", async (_, nebula) => {
    const { faults } = await review(
      sceneOf(nebula, RED, (x) => x / 40),
      GOOD,
    );
    // These stars are stretched with the nebula, and so grow.
    expect(faults.filter((fault) => fault !== "star_fwhm_px")).toEqual([]);
  });
});

it("finds a glow that was left, and none where a nebula alone makes the rim uneven", async () => {
  const nebula = cloudAt(380, 120, 130, 25);
  expect(
    (
      await review(
        sceneOf(nebula, RED, (_x, y) => y / 40),
        [OLD_STRETCH],
      )
    ).faults,
  ).toContain("gradient");
  expect((await review(sceneOf(nebula), [OLD_STRETCH])).faults).not.toContain("gradient");
});

it("finds the nebula that a spline has eaten, through a crop and other gains", async () => {
  const others = [["crop", { left: 10, top: 6 }], ["color_calibrate", { red_gain: 1.5, blue_gain: 1.2 }], STRETCH];
  const eaten = await review(sceneOf(FILLING), [["background", { method: "spline", smoothing: 0.1 }], ...others]);
  expect(eaten.eaten_percent).toBeGreaterThan(40);
  expect((await review(sceneOf(FILLING), [GLOW, ...others])).eaten_percent).toBeLessThan(5);
});

it("finds a dim subject, unless the noise allows no more", async () => {
  const dull = ["stretch", { method: "midtone", background: 0.1, shadows: -20 }];
  expect((await review(sceneOf(cloudAt(200, 160, 70, 12)), [dull])).faults).toContain("subject_percent");
  const faint = await review(sceneOf(cloudAt(200, 160, 70, 6)), GOOD);
  expect(faint.subject_percent).toBeGreaterThan(60);
});

it("follows the subject into a picture that was made smaller", async () => {
  const stack = sceneOf(cloudAt(130, 110, 60, 40));
  const whole = await review(stack, [STRETCH]);
  const small = await review(stack, [STRETCH, ["resize", { long_side: 250 }]]);
  expect(small.subject_percent / whole.subject_percent).toBeCloseTo(1, 1);
  expect(small).toMatchObject({ eaten_percent: 0, grain_percent: null, collars: null });
});

it("finds a flat core", async () => {
  const stack = sceneOf((x, y) => cloudAt(200, 160, 40, 2500)(x, y) + cloudAt(200, 160, 90, 30)(x, y));
  expect((await review(stack, [["stretch", { method: "midtone" }]])).faults).toContain("core_contrast");
  expect((await review(stack, [STRETCH, ["hdr", {}]])).faults).not.toContain("core_contrast");
});

it("finds a plastic sky, and the collars of grain that it leaves at the stars", async () => {
  const smoothed = [
    ["denoise", { method: "classical", amount: 1 }],
    ["stretch", { method: "midtone", shadows: -20 }],
  ];
  const { faults } = await review(sceneOf(NOTHING, [1]), smoothed);
  expect(faults).toEqual(expect.arrayContaining(["grain_percent", "collars"]));
});

it("finds magenta stars", async () => {
  const magenta = ["color_calibrate", { red_gain: 2, blue_gain: 2 }];
  expect((await review(sceneOf(NOTHING), [magenta, STRETCH])).off_colour_percent).toBeGreaterThan(90);
});

describe("dust", () => {
  const ring = (x, y, cx, cy, radius) => Math.exp(-(((Math.hypot(x - cx, y - cy) / radius - 1) / 0.3) ** 2));
  const disc = (x, y, cx, cy, radius) => 1 / (1 + Math.exp((Math.hypot(x - cx, y - cy) - radius) / 1.5));

  it("is found as rings and as discs", async () => {
    const shadows = (x, y) => -4 * (ring(x, y, 80, 80, 14) + ring(x, y, 280, 200, 30) + disc(x, y, 120, 240, 16));
    expect((await review(sceneOf(NOTHING, RED, shadows), GOOD)).dust_shadows).toBe(3);
  });

  it("is not a round dark cloud before a nebula", async () => {
    const hidden = (x, y) =>
      30 * Math.exp(-((Math.hypot(x - 200, y - 160) / 110) ** 4)) * (1 - 0.7 * disc(x, y, 200, 160, 14));
    expect((await review(sceneOf(hidden), GOOD)).dust_shadows).toBe(0);
  });
});

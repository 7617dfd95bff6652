import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { createInlineExecutor } from "../compute/task";
import { readImage } from "../formats/reader";
import { scratchFolder } from "../formats/test-files";
import { simulateNight } from "../frames/simulator/night";
import { splitPlanes } from "../imaging/geometry";
import { findStars } from "../imaging/image-stars";
import { indexPoints } from "../imaging/point-index";
import { median } from "../imaging/statistics";
import { runWorkflow } from "../workflow/runner";
import { loadWorkflow } from "../workflow/store";
import { createProject } from "./create";
import { projectDir } from "./store";

/** Each filter points a little differently, and sees another sky level. */
async function projectOf(filters, options = {}) {
  const folder = scratchFolder();
  vi.stubEnv("NOXARA_STORAGE", scratchFolder());
  for (const [index, filter] of filters.entries()) {
    const pose = (frame) => ({
      dx: 3.3 * index + frame,
      dy: 0.6 * frame - 2.4 * index,
      rotationDeg: 180 * (index % 2) + 0.4 * index,
    });
    const overrides = [0, 1].map(pose);
    await simulateNight(folder, {
      filter,
      lights: 2,
      stars: 70,
      faintestStarAdu: 9000,
      nebulaAdu: 900 / (1 + index),
      skyAdu: 300 + 200 * index,
      overrides,
      ...options,
    });
  }
  return projectDir((await createProject({ folderPath: folder })).id);
}

it.each([
  ["SHO", "narrowband", ["H-alpha", "OIII", "S2"], {}],
  ["LRGB", "lrgb", ["L", "Red", "Green", "Blue"], {}],
  ["HOO", "dual-band", ["L-eXtreme"], { bayer: "RGGB" }],
])(
  "takes a mixed %s folder to one colour picture, aligned within 0.1 px",
  async (palette, template, filters, options) => {
    const dir = await projectOf(filters, options);
    const workflow = await runWorkflow(dir, { executor: createInlineExecutor(), controller: new AbortController() });
    expect(workflow).toMatchObject({ status: "completed", template });
    expect(workflow.steps.find(({ module }) => module === "combine").metrics.palette).toBe(palette);
    expect(workflow.steps.filter(({ module }) => module === "export").map(({ outputs }) => outputs[0].path)).toEqual([
      "processed/final.jpg",
    ]);
    const { image } = await readImage(join(dir, "processed/cropped.fits"));
    expect(image.data.every(Number.isFinite)).toBe(true);
    const [red, green, blue] = splitPlanes(image).map((plane) => findStars(plane, 25));
    const nearest = indexPoints(green);
    for (const stars of [red, blue]) {
      const misses = stars.map(({ x, y }) => Math.hypot(nearest(x, y, 3)?.x - x, nearest(x, y, 3)?.y - y));
      expect(median(misses)).toBeLessThan(0.1);
    }
  },
);

it.each([
  ["deep-sky-mono", ["Ha", "V"], {}, 2],
  ["narrowband", ["Ha", "OIII", "V"], {}, 2],
  ["smart-telescope", ["LP"], { bayer: "GRBG", cards: { INSTRUME: "Seestar S30" } }, 1],
  ["deep-sky-colour", ["UV/IR"], { bayer: "GRBG" }, 1],
])("picks the %s template for %j, and says why", async (template, filters, options, pictures) => {
  const workflow = await loadWorkflow(await projectOf(filters, { width: 32, height: 32, nebulaAdu: 0, ...options }));
  expect(workflow).toMatchObject({ template, template_reason: expect.stringMatching(/camera|telescope/) });
  expect(workflow.steps.filter(({ module }) => module === "export")).toHaveLength(pictures);
});

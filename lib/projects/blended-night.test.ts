import { join } from "node:path";
import sharp from "sharp";
import { expect, it, vi } from "vitest";
import { createInlineExecutor } from "../compute/task";
import { scratchFolder } from "../formats/test-files";
import { simulateNight } from "../frames/simulator/night";
import { splitPlanes } from "../imaging/geometry";
import { findStars, starFlux, typicalFwhmPx } from "../imaging/image-stars";
import { indexPoints } from "../imaging/point-index";
import { quantile } from "../imaging/statistics";
import { imageOf } from "../modules/test-images";
import { runWorkflow } from "../workflow/runner";
import { loadWorkflow } from "../workflow/store";
import { createProject } from "./create";
import { projectDir } from "./store";

/** Each filter has its own focus, and points and is turned a little differently. */
async function projectOf(passbands, options = {}) {
  const folder = scratchFolder();
  vi.stubEnv("NOXARA_STORAGE", scratchFolder());
  for (const [index, [filter, passband]] of Object.entries(passbands).entries()) {
    const isNarrow = ["ha", "oiii", "sii"].includes(passband);
    const pose = (frame) => ({ dx: 3.3 * index + frame, dy: 0.6 * frame - 2.4 * index, rotationDeg: 0.7 * index });
    await simulateNight(folder, {
      ...{ filter, passband, width: 640, height: 480, lights: 3, stars: 400, faintestStarAdu: 9000, nebulaAdu: 500 },
      ...{ skyAdu: isNarrow ? 80 : 600, fwhmPx: [3, 3.6, 3.2, 2.7][index], overrides: [0, 1, 2].map(pose) },
      ...options,
    });
  }
  return projectDir((await createProject({ folderPath: folder })).id);
}

async function pictureOf(passbands) {
  const dir = await projectOf(passbands);
  const workflow = await runWorkflow(dir, { executor: createInlineExecutor(), controller: new AbortController() });
  expect(workflow.status).toBe("completed");
  const step = workflow.steps.find(({ module }) => module === "combine");
  const { data, info } = await sharp(join(dir, "processed/final.jpg")).raw().toBuffer({ resolveWithObject: true });
  return { step, final: imageOf(info, 3, (x, y, plane) => data[3 * (y * info.width + x) + plane] / 255) };
}

it("gives the stars of an SHO night colours from blue to orange, and not magenta", async () => {
  const { step, final } = await pictureOf({ Ha: "ha", OIII: "oiii", SII: "sii" });
  expect(step.metrics.palette).toBe("SHO");
  const colours = findStars(final, 1000)
    .map((star) => [0, 1, 2].map((plane) => starFlux(final, plane, star, 4)))
    .filter((light) => light.every((each) => each > 0));
  const shareOf = (isSo) => colours.filter(isSo).length / colours.length;
  expect(colours.length).toBeGreaterThan(60);
  expect(shareOf(([red, green, blue]) => Math.min(red, blue) > 1.1 * green)).toBeLessThan(0.05);
  expect(shareOf(([red, green, blue]) => green > 1.1 * Math.max(red, blue))).toBeLessThan(0.05);
  expect(shareOf(([red, , blue]) => red > 1.1 * blue)).toBeGreaterThan(0.1);
  expect(shareOf(([red, , blue]) => blue > 1.1 * red)).toBeGreaterThan(0.1);
});

it("blends Ha that lies beside R, G and B into one picture, with no star doubled", async () => {
  const { step, final } = await pictureOf({ R: "red", G: "green", B: "blue", Ha: "ha" });
  expect(step.metrics.palette).toBe("HaRGB");
  const [red, green] = splitPlanes(final);
  const nearestGreen = indexPoints(findStars(green, 1000));
  const all = findStars(red, 200);
  // The others are wisps of gas.
  const inRed = all.filter(({ fwhmPx, roundness }) => fwhmPx < 2 * typicalFwhmPx(all) && roundness > 0.6);
  expect(inRed.length).toBeGreaterThan(60);
  // A copy from the Ha stack would be red alone, or would pull its star's red light aside.
  expect(inRed.filter((star) => starFlux(final, 1, star, 4) < 0.3 * starFlux(final, 0, star, 4))).toEqual([]);
  const misses = inRed.map(({ x, y }) => Math.hypot(nearestGreen(x, y, 3)?.x - x, nearestGreen(x, y, 3)?.y - y));
  expect(quantile(misses, 0.8)).toBeLessThan(0.25);
});

it.each([
  [["B", "V", "R"], { red: "R", green: "V", blue: "B" }],
  [["g", "r", "i"], { red: "i", green: "R", blue: "G" }],
])("plans one colour picture from %j, with the longest wave as red", async (filters, folders) => {
  const passbands = Object.fromEntries(filters.map((filter) => [filter, null]));
  const { steps, template, template_reason } = await loadWorkflow(
    await projectOf(passbands, { width: 32, height: 32, nebulaAdu: 0, stars: 3 }),
  );
  expect(template).toBe("lrgb");
  expect(template_reason).toContain(`${folders.red} becomes red, ${folders.green} green and ${folders.blue} blue.`);
  const { inputs } = steps.find(({ module }) => module === "combine");
  expect(Object.fromEntries(inputs.map(({ name, path }) => [name, path.split("/")[1]]))).toEqual(folders);
});

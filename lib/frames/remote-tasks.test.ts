import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { fromText, toText } from "../compute/cluster/codec";
import { createInlineExecutor } from "../compute/task";
import { upsideDown } from "../formats/packing";
import { scratchFolder } from "../formats/test-files";
import { areaOf } from "../imaging/rect";
import { sum } from "../imaging/statistics";
import { fromAffine } from "../imaging/transform";
import { planJobs } from "./combine-plan";
import { combineTask } from "./combine-task";
import { REMOTE_TASKS } from "./remote-tasks";
import { trimLayout } from "./sensor-area";
import { Random } from "./simulator/random";

const SIZE = { width: 200, height: 180 };
const PLAIN = { ...SIZE, planes: 3, offset: 2880, sample: "u16le", scale: 1 / 65535, zero: 0 };
const SHAPES = {
  planar: (path) => ({ ...PLAIN, path }),
  trimmed: (path) => trimLayout({ ...PLAIN, path, width: 210, height: 190 }, { ...SIZE, x: 4, y: 6 }),
  reversed: (path) =>
    upsideDown({ ...PLAIN, path, offset: 2884, packing: { pixelBytes: 6, rowBytes: 1204, planeBytes: -2 } }),
};
const combine = REMOTE_TASKS.find(({ task }) => task === combineTask);

function layerOf(source, degrees, dy) {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180));
  const transform = fromAffine({
    xx: cos,
    xy: -sin,
    x0: 100 - 100 * cos + 90 * sin,
    yx: sin,
    yy: cos,
    y0: 90 + dy - 100 * sin - 90 * cos,
  });
  return { source, transform, gains: [1, 1, 1], offsets: [], weight: 1, noise: [0.1, 0.1, 0.1] };
}

it("reads nothing but the ranges that it declares, in one piece or in parts", async () => {
  const [folder, random] = [scratchFolder(), new Random(1, "bytes")];
  const [light, dark] = ["light", "dark"].map((name) => join(folder, name));
  for (const path of [light, dark])
    writeFileSync(
      path,
      Uint8Array.from({ length: 250_000 }, () => random.bits()),
    );
  const poses = fc.array(fc.tuple(fc.constantFrom(0, 0.3, 40, 180), fc.integer({ min: -90, max: 90 })), {
    minLength: 1,
    maxLength: 3,
  });
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.values(SHAPES)),
    poses,
    fc.constantFrom(0, 64, 128),
    async (shape, posed, y) => {
      const input = {
        layers: posed.map((pose) => layerOf({ layout: shape(light), bayer: null, dark: SHAPES.planar(dark) }, ...pose)),
        planes: 3,
        rejection: { method: "median", sigma: 3, iterations: 1, share: 0 },
        pedestals: [],
        mapRejections: true,
        region: { x: 0, y, width: 200, height: Math.min(64, 180 - y) },
        tile: { width: 64, height: 32 },
      };
      const reads = combine.reads(input);
      for (const path of [light, dark]) {
        const [whole, part] = [readFileSync(path), Buffer.alloc(250_000)];
        for (const [start, end] of reads.flatMap(({ file, ranges }) => (file === path ? ranges : [])))
          whole.copy(part, start, start, end);
        writeFileSync(`${path}.part`, part);
      }
      const partial = fromText(toText(input), (key, value) => (key === "path" ? `${value}.part` : value));
      const [found, wanted] = [await combine.spread(partial, createInlineExecutor(400_000)), combineTask.run(input)];
      for (const name of ["pixels", "rejected"])
        expect(Buffer.from(found[name].buffer).equals(Buffer.from(wanted[name].buffer))).toBe(true);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 30, endOnFailure: true });
});

it.each([
  [100, 64, 1.3],
  [1000, 64, 1.3],
  [10_000, 16, 1.5],
])("cuts %i upright frames into bands that fetch little twice", (count, side, most) => {
  const size = { width: 6248, height: 4176 };
  const source = () => ({ layout: { ...PLAIN, ...size, planes: 1, path: "" }, bayer: "RGGB" });
  // One frame stands for many, by being that many times as deep.
  const layers = [layerOf(source(), 0.02, 3)].map((layer) => ({
    ...layer,
    source: { ...layer.source, layout: { ...layer.source.layout, planes: count } },
  }));
  const jobs = planJobs({ layers }, size, { width: side, height: side }, 2 ** 34);
  expect(sum(jobs.map(areaOf))).toBe(areaOf(size));
  expect(jobs.length).toBeGreaterThan(32);
  expect(jobs.every(({ width }) => width === size.width)).toBe(true);
  const rows = jobs.map(
    (region) =>
      combine.reads({ layers: [layerOf(source(), 0.02, 3)], region, tile: { width: side, height: side } })[0].ranges[0],
  );
  expect(sum(rows.map(([start, end]) => end - start)) / (2 * areaOf(size))).toBeLessThan(most);
});

import fc from "fast-check";
import { expect, it } from "vitest";
import { copyIn, kernels, withScratch } from "../compute/memory";
import { Random } from "../frames/simulator/random";
import { wholeOf } from "./rect";
import { sampleLevel, sampleNoise } from "./sky";
import { median } from "./statistics";
import { rasterOf } from "./test-rasters";

it("takes the same median in the kernel as in plain code, with many ties", () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -6, max: 6 }), { maxLength: 80, size: "max" }), (values) => {
      expect(withScratch(() => kernels().medianOf(copyIn(Float32Array.from(values)), values.length))).toBe(
        median(values),
      );
    }),
    { seed: 2 },
  );
});

it("measures one Bayer colour's level and noise, past holes, spikes and a gradient", () => {
  const random = new Random(1, "sky");
  const size = { width: 300, height: 200 };
  const raster = rasterOf(size, (x, y) => {
    if (x % 2 === 0 || y % 2 === 0) return 5000;
    const chance = random.uniform();
    return chance < 0.1 ? Number.NaN : chance < 0.11 ? 9000 : 100 + 0.2 * (y - 100) + 3 * random.normal();
  });
  expect(Math.abs(sampleLevel(raster, wholeOf(size), [3], 4000) - 100)).toBeLessThan(1);
  expect(sampleNoise(raster, wholeOf(size), [3], 4000) / 3).toBeCloseTo(1, 1);
});

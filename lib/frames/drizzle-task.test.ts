import { expect, it } from "vitest";
import { copyIn, floatsAt, kernels } from "../compute/memory";
import { rasterOf } from "../imaging/test-rasters";

it.each([1, 2, 3])("the kernel drops a turned mosaic on a %i× grid as the plain version does", (scale) => {
  const [size, side, half, weight] = [{ width: 9, height: 8 }, 6 * scale, 0.35 * scale, 1.5];
  const channelAt = (x, y) => (x & 1) + (y & 1);
  const valueAt = (x, y) => (x === 4 && y === 3 ? 99 : Math.sin(3 * x + y * y));
  const [cos, sin] = [scale * Math.cos(0.3), scale * Math.sin(0.3)];
  const skies = [0, 1, 2].map((channel) => [0.1 * channel, 0.01, -0.02]);
  const overlap = (centre, cell) => Math.max(0, Math.min(centre + half, cell + 1) - Math.max(centre - half, cell));
  const expected = new Float32Array(6 * side * side);
  for (let pixel = 0; pixel < 72; pixel++) {
    const [x, y] = [pixel % 9, Math.floor(pixel / 9)];
    const [u, v] = [cos * x - sin * y - 0.3 + 0.5, sin * x + cos * y - 2.1 + 0.5];
    const [level, slopeU, slopeV] = skies[channelAt(x, y)];
    const value = valueAt(x, y) - level - slopeU * u - slopeV * v;
    for (let cell = 0; cell < side * side && value < 5; cell++) {
      const share = weight * overlap(u, cell % side) * overlap(v, Math.floor(cell / side));
      expected[2 * (channelAt(x, y) * side * side + cell)] += share * value;
      expected[2 * (channelAt(x, y) * side * side + cell) + 1] += share;
    }
  }

  const { address, stride } = rasterOf(size, valueAt);
  const sky = copyIn(Float32Array.from(skies.flat()));
  const bounds = copyIn(Float32Array.from({ length: 6 * 36 }, (_, i) => (i % 2 ? 4 : -4)));
  const sums = copyIn(new Float32Array(expected.length));
  // biome-ignore format: a kernel's arguments read better in their groups
  kernels().drizzle(address, stride, 9, 8, 0b10_01_01_00, cos, -sin, -0.3, sin, cos, -2.1,
    half, weight, sky, 1, bounds, scale, sums, side);
  expect([...floatsAt(sums, expected.length)]).toEqual([...expected].map((value) => expect.closeTo(value, 4)));
});

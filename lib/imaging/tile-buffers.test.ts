import { expect, it } from "vitest";
import { kernels } from "../compute/memory";
import { createTileBuffers } from "./tile-buffers";

const SIZE = { width: 24, height: 20 };
const rough = (seed) => Float32Array.from({ length: 480 }, (_, i) => 1.5 + Math.sin(seed * i * i));
const [a, b, c] = [1.1, 2.3, 3.7].map(rough);
const near = (values) => Array.from(values, (value) => expect.closeTo(value, 4));

it("blurs and erodes as the plain versions do", () => {
  const buffers = createTileBuffers(SIZE, 4);
  const [source, blurred, eroded] = [buffers.create(a), buffers.create(), buffers.create()];
  const taps = [0.4, 0.2, 0.1];
  buffers.blur(source, blurred, taps, 2);
  buffers.erode(source, eroded, 2);
  const steps = [-2, -1, 0, 1, 2].flatMap((dy) => [-2, -1, 0, 1, 2].map((dx) => [dx, dy]));
  for (const at of [4 * 24 + 4, 9 * 24 + 13, 15 * 24 + 19]) {
    const plain = steps.reduce(
      (total, [dx, dy]) => total + taps[Math.abs(dx)] * taps[Math.abs(dy)] * a[at + 2 * (24 * dy + dx)],
      0,
    );
    expect(buffers.read(blurred)[at]).toBeCloseTo(plain, 5);
    expect(buffers.read(eroded)[at]).toBe(Math.min(...steps.map(([dx, dy]) => a[at + 24 * dy + dx])));
  }
});

it.each([
  ["mix", (k, x, y, _z, n) => k.mix(x, 2, y, -3, x, n), (x, y) => 2 * x - 3 * y],
  ["multiply", (k, x, y, _z, n) => k.multiply(x, y, x, n), (x, y) => x * y],
  ["raiseTo", (k, x, y, z, n) => k.raiseTo(x, y, z, n), (x, y, z) => Math.max(x, Math.min(y, z))],
  ["shrink", (k, x, y, z, n) => k.shrink(x, y, z, n, 1.2, 0.5), (x, y, z) => x - 0.5 * y * Math.min(1, 1.2 / z) ** 2],
  [
    "dampedRatio",
    (k, x, y, _z, n) => k.dampedRatio(y, x, n, 0.4),
    (x, y) => 1 + (y - x) ** 3 / ((y - x) ** 2 + 0.16) / x,
  ],
])("%s agrees with its formula", (_, call, formula) => {
  const buffers = createTileBuffers(SIZE, 0);
  const addresses = [a, b, c].map((pixels) => buffers.create(pixels));
  call(kernels(), ...addresses, buffers.bytes);
  expect([...buffers.read(addresses[0])]).toEqual(near(a.map((value, i) => formula(value, b[i], c[i]))));
});

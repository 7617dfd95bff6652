import { expect, it } from "vitest";
import { demosaic, demosaicByRatios } from "./demosaic";
import { gaussianStar, largestOver, pixelAt, rasterOf } from "./test-rasters";

const SIZE = { width: 27, height: 14 };
const colourAt = (pattern, x, y) => "RGB".indexOf(pattern[2 * (y & 1) + (x & 1)]);
const planeOf = (red, channel) => ({ ...red, address: red.address + channel * red.stride * red.height });

function plainMalvar(mosaic, pattern, x, y, channel) {
  const at = (dx, dy) => mosaic(x + dx, y + dy);
  const own = colourAt(pattern, x, y);
  const [nearX, nearY, farX, farY] = [
    at(-1, 0) + at(1, 0),
    at(0, -1) + at(0, 1),
    at(-2, 0) + at(2, 0),
    at(0, -2) + at(0, 2),
  ];
  const corners = at(-1, -1) + at(1, -1) + at(-1, 1) + at(1, 1);
  if (own === channel) return at(0, 0);
  if (channel === 1) return (4 * at(0, 0) + 2 * (nearX + nearY) - farX - farY) / 8;
  if (own !== 1) return (6 * at(0, 0) + 2 * corners - 1.5 * (farX + farY)) / 8;
  if (colourAt(pattern, x + 1, y) === channel) return (5 * at(0, 0) + 4 * nearX - corners - farX + farY / 2) / 8;
  return (5 * at(0, 0) + 4 * nearY - corners - farY + farX / 2) / 8;
}

it.each(["RGGB", "BGGR", "GRBG", "GBRG"])("demosaics %s as the published filters do", (pattern) => {
  const mosaic = (x, y) => Math.sin(12.9 * x * x + 7.3 * y * (x + y));
  const red = demosaic(rasterOf(SIZE, mosaic), pattern, Number.POSITIVE_INFINITY);
  for (const channel of [0, 1, 2]) {
    const miss = (x, y) => pixelAt(planeOf(red, channel), x, y) - plainMalvar(mosaic, pattern, x, y, channel);
    expect(largestOver(SIZE, 2, miss)).toBeLessThan(1e-5);
  }
});

it("leaves no dark pixels around a sharp, strongly coloured star", () => {
  const star = gaussianStar(12.3, 6.6, 2, 1000);
  const mosaic = rasterOf(SIZE, (x, y) => star(x, y) * [1, 0.6, 0.2][colourAt("RGGB", x, y)]);
  const deepest = (red) =>
    Math.max(
      ...[0, 1, 2].map((channel) => largestOver(SIZE, 2, (x, y) => Math.min(0, pixelAt(planeOf(red, channel), x, y)))),
    );
  expect(deepest(demosaic(mosaic, "RGGB", Number.POSITIVE_INFINITY))).toBeGreaterThan(10);
  expect(deepest(demosaic(mosaic, "RGGB", 0.5))).toBeLessThan(0.5);
});

it.each(["RGGB", "BGGR", "GRBG", "GBRG"])(
  "RCD follows a sharp edge through %s with no fringe, and keeps a flat colour",
  (pattern) => {
    const size = { width: 48, height: 40 };
    for (const scene of [
      (x) => (x < 23 ? 0.2 : 0.8),
      (_, y) => (y < 19 ? 0.2 : 0.8),
      (x, y) => 0.2 + 0.01 * x + 0.005 * y,
    ]) {
      const mosaic = rasterOf(size, scene);
      const worst = (red) =>
        Math.max(
          ...[0, 1, 2].map((channel) =>
            largestOver(size, 12, (x, y) => pixelAt(planeOf(red, channel), x, y) - scene(x, y)),
          ),
        );
      expect(worst(demosaicByRatios(mosaic, pattern, 0))).toBeLessThan(0.002);
    }
    const tinted = rasterOf(size, (x, y) => [0.5, 0.3, -0.01][colourAt(pattern, x, y)]);
    const red = demosaicByRatios(tinted, pattern, 0.1);
    expect([0, 1, 2].map((channel) => pixelAt(planeOf(red, channel), 21, 20))).toEqual(
      [0.5, 0.3, -0.01].map((value) => expect.closeTo(value, 5)),
    );
  },
);

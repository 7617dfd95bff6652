import { expect, it } from "vitest";
import { allocate, floatsAt, kernels } from "../compute/memory";
import { Random } from "../frames/simulator/random";
import { findSpikes } from "./defects";
import { allocateRaster } from "./raster";
import { detectStars } from "./star-detection";
import { median, sum } from "./statistics";
import { gaussianStar, largestOver, pixelAt, rasterOf } from "./test-rasters";

const SIZE = { width: 300, height: 200 };
const OPTIONS = { thresholdSigma: 6, binning: 2, limit: 100, rows: [0, 200] };
const PLACES = [
  [50.3, 60.7],
  [150.5, 100.1],
  [240.9, 140.4],
];

function field(fwhmPx, flux, extra = () => 0) {
  const random = new Random(4, "field");
  const stars = PLACES.map(([x, y]) => gaussianStar(x, y, fwhmPx, flux));
  return rasterOf(SIZE, (x, y) => 100 + random.normal() + sum(stars.map((star) => star(x, y))) + extra(x, y));
}

const hotPixels = (x, y) => (x % 17 === 5 && y % 13 === 3 ? 3000 : 0);

it.each([1.8, 3, 6])("measures the place, size and flux of stars of FWHM %d px", (fwhmPx) => {
  const stars = detectStars(field(fwhmPx, 8000), OPTIONS).stars.toSorted((a, b) => a.x - b.x);
  expect(stars).toHaveLength(3);
  stars.forEach((star, i) => {
    expect(Math.hypot(star.x - PLACES[i][0], star.y - PLACES[i][1])).toBeLessThan(0.04);
    expect(star.fwhmPx / fwhmPx).toBeCloseTo(1, 1);
    expect(star.flux / 8000).toBeCloseTo(1, 1);
    expect(star.roundness).toBeGreaterThan(0.93);
  });
});

it("takes neither hot pixels nor a bright nebula for stars", () => {
  const nebula = gaussianStar(140, 100, 120, 4e6);
  const raster = field(
    3,
    3000,
    (x, y) => nebula(x, y) + (PLACES.some(([px, py]) => Math.hypot(x - px, y - py) < 7) ? 0 : hotPixels(x, y)),
  );
  expect(
    detectStars(raster, OPTIONS)
      .stars.map(({ x }) => Math.floor(x / 10))
      .sort(),
  ).toEqual([15, 24, 5]);
});

it("finds hot pixels, but not the peaks of sharp stars", () => {
  const spikes = findSpikes(
    field(1.6, 3000, (x, y) => (x === 99 && y === 31 ? 50 : 0)),
    8,
    true,
  );
  expect(spikes.map(({ x, y }) => [x, y])).toEqual([[99, 31]]);
});

const rough = (x, y) => Math.fround(Math.sin(3.1 * x * x + 1.7 * y * (x + y)));
const around = [-1, 0, 1].flatMap((dy) => [-1, 0, 1].map((dx) => [dx, dy]));
const greatestNeighbour = (x, y) =>
  Math.max(...around.filter(([dx, dy]) => dx || dy).map(([dx, dy]) => rough(x + dx, y + dy)));

it("bins and smooths as the plain versions do", () => {
  const source = rasterOf({ width: 40, height: 24 }, rough);
  const small = allocateRaster({ width: 18, height: 10 });
  kernels().binByTwo(source.address + 2 * source.stride + 8, source.stride, small.address, small.stride, 18, 10, 1);
  const despiked = (x, y) => Math.min(rough(x, y), greatestNeighbour(x, y));
  const binned = (x, y) => sum([2, 3].flatMap((dy) => [2, 3].map((dx) => despiked(2 * x + dx, 2 * y + dy)))) / 4;
  expect(largestOver(small, 0, (x, y) => pixelAt(small, x, y) - binned(x, y))).toBeLessThan(1e-6);

  const smooth = allocateRaster(source);
  kernels().smoothByThree(source.address, smooth.address, source.stride, 38, 22);
  const blurred = (x, y) =>
    sum(around.map(([dx, dy]) => rough(x + 1 + dx, y + 1 + dy) / 2 ** (2 + Math.abs(dx) + Math.abs(dy))));
  expect(largestOver({ width: 38, height: 22 }, 0, (x, y) => pixelAt(smooth, x, y) - blurred(x, y))).toBeLessThan(1e-6);
});

it("finds the same peaks as a plain search", () => {
  const source = rasterOf({ width: 41, height: 24 }, rough);
  const hits = allocate(1200);
  const found = floatsAt(hits, 3 * kernels().findPeaks(source.address, source.stride, 41, 24, 4, 0.9, hits, 100));
  const expected = [];
  for (let y = 4; y < 20; y++) {
    for (let x = 4; x < 37; x++) {
      const excess = rough(x, y) - median([rough(x - 4, y), rough(x + 4, y), rough(x, y - 4), rough(x, y + 4)]);
      if (excess > 0.9 && rough(x, y) >= greatestNeighbour(x, y)) expected.push(x, y, expect.closeTo(excess, 5));
    }
  }
  expect(expected.length).toBeGreaterThan(30);
  expect([...found]).toEqual(expected);
});

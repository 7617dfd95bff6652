import { expect, it } from "vitest";
import { allocate, copyIn, floatsAt, kernels, withScratch } from "../compute/memory";
import { simulateVideo } from "../frames/simulator/planet";
import { Random } from "../frames/simulator/random";
import { meansOver, smoothingsOf } from "./detail-bands";
import { createDewarpedSum } from "./dewarp";
import { findSubject, locateDisc } from "./disc";
import { findShift } from "./image-shift";
import { createLocalMatcher } from "./local-shifts";
import { chooseAtEachPoint } from "./point-choice";
import { GRID_MARGIN_PX, pointOf, withMargin } from "./point-grid";
import { measureSharpness } from "./sharpness";

const GRID = { columns: 5, rows: 4, cellPx: 16 };
const COUNT = GRID.columns * GRID.rows;
const AREA = withMargin(GRID, { x: 0, y: 0 });
const STILL = { jitterPx: 0, warpPx: 0, noise: 0, blurPx: [1, 1] };

function paint(valueAt, { width, height } = AREA) {
  const data = Float32Array.from({ length: width * height }, (_, i) => valueAt(i % width, Math.floor(i / width)));
  return { width, height, planes: 1, data };
}

function speckle(name) {
  const random = new Random(1, name);
  return paint(() => random.uniform());
}

const onGrid = (image, x, y) => image.data[(y + GRID_MARGIN_PX) * image.width + x + GRID_MARGIN_PX];
const lerp = (a, b, share) => a + (b - a) * share;
const sumOver = (width, height, term) => paint(term, { width, height }).data.reduce((a, b) => a + b);

function bilinear(valueAt, x, y) {
  const [left, top] = [Math.floor(x), Math.floor(y)];
  const row = (at) => lerp(valueAt(left, at), valueAt(left + 1, at), x - left);
  return lerp(row(top), row(top + 1), y - top);
}

it("sums a rectangle, and finds a centre, as plain loops do", () => {
  const image = speckle("sums");
  const at = (x, y) => image.data[y * image.width + x];
  withScratch(() => {
    const address = copyIn(image.data);
    const { value, square } = meansOver(address, image.width, { x: 3, y: 5, width: 20, height: 7 });
    expect(value).toBeCloseTo(sumOver(20, 7, (x, y) => at(x + 3, y + 5)) / 140, 5);
    expect(square).toBeCloseTo(sumOver(20, 7, (x, y) => at(x + 3, y + 5) ** 2) / 140, 5);
    const inner = (weigh) =>
      sumOver(image.width - 4, image.height - 4, (x, y) => weigh(Math.max(0, at(x + 2, y + 2) - 0.75), x + 2, y + 2));
    const { x, y, areaPx } = locateDisc(address, image, 0.75);
    expect(areaPx).toBe(inner((excess) => Number(excess > 0)));
    expect(x).toBeCloseTo(inner((excess, x) => excess * x) / inner((excess) => excess), 3);
    expect(y).toBeCloseTo(inner((excess, _, y) => excess * y) / inner((excess) => excess), 3);
  });
});

it("matches cells as plain loops do", () => {
  const [image, known, random] = [speckle("image"), speckle("known"), new Random(1, "shifts")];
  const shifts = Float32Array.from({ length: 2 * COUNT }, () => random.uniform(-9, 9));
  const corner = 4 * GRID_MARGIN_PX * (AREA.width + 1);
  const sums = withScratch(() => {
    const target = allocate(12 * COUNT);
    kernels().matchCells(
      copyIn(image.data) + corner,
      copyIn(known.data) + corner,
      4 * AREA.width,
      5,
      4,
      16,
      copyIn(shifts),
      copyIn(new Uint8Array(COUNT).fill(1)),
      target,
    );
    return floatsAt(target, 3 * COUNT).slice();
  });
  const factors = [
    (x, y) => (onGrid(known, x + 1, y) - onGrid(known, x - 1, y)) / 2,
    (x, y) => (onGrid(known, x, y + 1) - onGrid(known, x, y - 1)) / 2,
    (x, y) => onGrid(known, x, y),
  ];
  for (const [index, value] of sums.entries()) {
    const point = index % COUNT;
    const [left, top] = [pointOf(GRID, point).x - 8, pointOf(GRID, point).y - 8];
    const moved = (x, y) => bilinear((u, v) => onGrid(image, u, v), x + shifts[point], y + shifts[COUNT + point]);
    expect(value).toBeCloseTo(
      sumOver(16, 16, (x, y) => moved(left + x, top + y) * factors[Math.floor(index / COUNT)](left + x, top + y)),
      3,
    );
  }
});

it("adds a dewarped frame as plain Lanczos interpolation does", () => {
  const wave = (x, y) => Math.sin(x / 3) * Math.cos(y / 4);
  const random = new Random(1, "field");
  const field = Float32Array.from({ length: 3 * COUNT }, (_, i) =>
    i < 2 * COUNT ? random.uniform(-3, 3) : random.below(2),
  );
  const sums = withScratch(() => {
    const total = createDewarpedSum(GRID, 1);
    total.add(
      paint((x, y) => wave(x - GRID_MARGIN_PX, y - GRID_MARGIN_PX)),
      null,
      field,
      AREA,
    );
    return total.read();
  });
  const clamp = (value, most) => Math.max(0, Math.min(most, value));
  const fieldAt = (plane, x, y) =>
    bilinear(
      (column, row) => field[plane * COUNT + clamp(row, 3) * 5 + clamp(column, 4)],
      (x + 0.5) / 16 - 0.5,
      (y + 0.5) / 16 - 0.5,
    );
  const size = { width: 80, height: 64 };
  const weights = paint((x, y) => fieldAt(2, x, y), size).data;
  const shiftOfBlock = (plane, x, y) => fieldAt(plane, (x & ~3) + 1.5, (y & ~3) + 1.5);
  const values = paint(
    (x, y) => fieldAt(2, x, y) * wave(x + shiftOfBlock(0, x, y), y + shiftOfBlock(1, x, y)),
    size,
  ).data;
  const worst = (expected, first) => Math.max(...expected.map((value, i) => Math.abs(sums[first + i] - value)));
  expect(worst(weights, 80 * 64)).toBeLessThan(1e-5);
  expect(worst(values, 0)).toBeLessThan(0.012);
});

it.each(["disc", "surface"])("finds a %s and its shift to a tenth of a pixel", (subject) => {
  const video = simulateVideo({ ...STILL, subject, noise: 0.005, overrides: { 1: { dx: 11.3, dy: -7.6 } } });
  const { kind, rect } = findSubject(video.frame(0));
  const { x, y } = findShift(video.frame(0), video.frame(1), rect);
  expect(kind).toBe(subject);
  expect(Math.hypot(x - 11.3, y + 7.6)).toBeLessThan(0.1);
});

it("measures the same detail under any noise, and less under blur", () => {
  const video = simulateVideo({
    ...STILL,
    subject: "surface",
    overrides: { 1: { noise: 0.05 }, 2: { noise: 0.05, blurPx: 1.5 } },
  });
  const [clean, noisy, soft] = [0, 1, 2].map((index) =>
    withScratch(() =>
      measureSharpness(smoothingsOf(video.frame(index), 2), 160, { x: 8, y: 8, width: 144, height: 112 }),
    ),
  );
  expect(noisy.noise).toBeCloseTo(0.05, 2);
  expect(noisy.detail / clean.detail).toBeCloseTo(1, 1);
  expect(soft.detail / clean.detail).toBeLessThan(0.85);
});

it("recovers a known field of shifts", () => {
  const { data, width } = simulateVideo({ ...STILL, subject: "surface", width: 200, height: 200 }).frame(0);
  const scene = (x, y) => bilinear((u, v) => data[v * width + u], x + 20, y + 20);
  const [shiftX, shiftY] = [(y) => 3 + 1.5 * Math.sin(y / 35), (x) => -2 + 1.5 * Math.cos(x / 35)];
  const frame = paint((x, y) => scene(x - shiftX(y), y - shiftY(x)));
  const field = withScratch(() => createLocalMatcher(paint(scene), GRID, 0.001).match(frame, { x: 0, y: 0 }, AREA));
  const errors = Array.from({ length: COUNT }, (_, i) => {
    const [x, y] = [
      pointOf(GRID, i).x + GRID_MARGIN_PX + field[i],
      pointOf(GRID, i).y + GRID_MARGIN_PX + field[COUNT + i],
    ];
    return Math.hypot(field[i] - shiftX(y), field[COUNT + i] - shiftY(x));
  });
  expect(errors.reduce((a, b) => a + b) / COUNT).toBeLessThan(0.2);
});

it("keeps other frames at other points, and the earlier one of a tie", () => {
  const fields = [
    [0.9, 0.1],
    [0.5, 0.5],
    [0.5, 0.9],
    [-1, 0.2],
  ].map((sharpness) => Float32Array.of(0, 0, 0, 0, ...sharpness));
  expect(chooseAtEachPoint(fields, 2)).toEqual([true, true, true, false]);
  expect(fields.map((field) => [...field.slice(4)])).toEqual([
    [1, 0],
    [1, 1],
    [0, 1],
    [0, 0],
  ]);
});

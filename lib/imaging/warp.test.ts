import { describe, expect, it } from "vitest";
import { allocate } from "../compute/memory";
import { gaussianStar, largestOver, pixelAt, rasterOf } from "./test-rasters";
import { blankOutside, warpTile } from "./warp";

const SIZE = { width: 32, height: 16 };

/** Turns and scales about the tile's middle, which lands on (40.27, 39.6). */
function turned(degrees, scale = 1, flip = 1) {
  const [cos, sin] = [Math.cos, Math.sin].map((f) => scale * f((degrees * Math.PI) / 180));
  const [xx, xy, yx, yy] = [cos, -sin, flip * sin, flip * cos];
  return { xx, xy, yx, yy, x0: 40.27 - 16 * xx - 8 * xy, y0: 39.6 - 16 * yx - 8 * yy };
}

function warp(scene, affine, slack) {
  const source = rasterOf({ width: 80, height: 80 }, scene);
  const tile = { ...SIZE, address: allocate(32 * 16 * 4), planeBytes: 0, planes: 1, stride: 32 * 4 };
  warpTile(source, 0, affine, tile, slack);
  return tile;
}

const place = (a, x, y) => [a.xx * x + a.xy * y + a.x0, a.yx * x + a.yy * y + a.y0];

function plainLanczos(scene, x, y) {
  const sinc = (t) => (t === 0 ? 1 : Math.sin(Math.PI * t) / (Math.PI * t));
  let [total, weights] = [0, 0];
  for (let row = Math.floor(y) - 2; row <= Math.floor(y) + 3; row++) {
    for (let column = Math.floor(x) - 2; column <= Math.floor(x) + 3; column++) {
      const weight = sinc(column - x) * sinc((column - x) / 3) * sinc(row - y) * sinc((row - y) / 3);
      total += weight * scene(column, row);
      weights += weight;
    }
  }
  return total / weights;
}

describe.each([
  ["a shift", turned(0)],
  ["a slight turn", turned(0.4, 1.002)],
  ["a meridian flip", turned(180.3)],
  ["reversed rows", turned(0.1, 1, -1)],
  ["a large turn", turned(33)],
  ["a quarter turn at another scale", turned(90, 1.4)],
])("warping by %s", (_, affine) => {
  it("agrees with plain Lanczos-3", () => {
    const scene = (x, y) => Math.sin(0.8 * x) * Math.cos(0.6 * y);
    const tile = warp(scene, affine, Number.POSITIVE_INFINITY);
    expect(
      largestOver(SIZE, 0, (x, y) => pixelAt(tile, x, y) - plainLanczos(scene, ...place(affine, x, y))),
    ).toBeLessThan(0.025);
  });

  it("puts a slope exactly where it belongs", () => {
    const scene = (x, y) => 0.6 * x + 0.8 * y;
    const tile = warp(scene, affine, 0);
    expect(largestOver(SIZE, 0, (x, y) => pixelAt(tile, x, y) - scene(...place(affine, x, y)))).toBeLessThan(0.014);
  });

  it("leaves no dark ring around a sharp star", () => {
    const star = gaussianStar(40, 40, 1.3, 1000);
    const deepest = (tile) => largestOver(SIZE, 0, (x, y) => Math.min(0, pixelAt(tile, x, y)));
    expect(deepest(warp(star, affine, Number.POSITIVE_INFINITY))).toBeGreaterThan(3);
    expect(deepest(warp(star, affine, 0.1))).toBeLessThan(0.25);
  });

  it("blanks exactly what falls outside the frame", () => {
    const tile = warp(() => 1, affine, 0);
    blankOutside({ width: 45, height: 43 }, affine, tile);
    const outside = (x, y) => place(affine, x, y)[0] > 44.5 || place(affine, x, y)[1] > 42.5;
    expect(largestOver(SIZE, 0, (x, y) => Number(Number.isNaN(pixelAt(tile, x, y)) !== outside(x, y)))).toBe(0);
  });
});

import { expect, it } from "vitest";
import { demosaicByRatios } from "./demosaic";
import { largestOver, pixelAt, rasterOf } from "./test-rasters";

const [DOWN, ACROSS, FALLING, RISING] = [
  [0, 1],
  [1, 0],
  [1, 1],
  [-1, 1],
];
const back = ([dx, dy]) => [-dx, -dy];
/** A plane's values by the number of steps from a pixel. */
const line =
  (plane, x, y, [dx, dy]) =>
  (steps) =>
    plane(x + steps * dx, y + steps * dy);

function remembered(plane) {
  const known = new Map();
  return (x, y) => known.get(1000 * y + x) ?? known.set(1000 * y + x, plane(x, y)).get(1000 * y + x);
}

/** Red, green and blue as functions of the position, one pixel at a time. */
function plainRcd(mosaic, pattern, lift) {
  const colourAt = (x, y) => pattern[2 * (y & 1) + (x & 1)];
  const roughness = (x, y, step) => {
    const at = line(mosaic, x, y, step);
    const highPass = (i) => at(i - 3) - 3 * at(i - 2) - at(i - 1) + 6 * at(i) - at(i + 1) - 3 * at(i + 2) + at(i + 3);
    return highPass(-1) ** 2 + highPass(0) ** 2 + highPass(1) ** 2;
  };
  const gradient = (colour, guide) =>
    Math.abs(colour(1) - colour(-1)) + Math.abs(colour(1) - colour(3)) + Math.abs(guide(0) - guide(2));
  /** `look` gives an estimate and a gradient towards one side. */
  function interpolate(x, y, first, second, look) {
    const share = (u, v) => roughness(u, v, first) / (roughness(u, v, first) + roughness(u, v, second));
    const around = (share(x - 1, y - 1) + share(x + 1, y - 1) + share(x - 1, y + 1) + share(x + 1, y + 1)) / 4;
    const lean = Math.abs(share(x, y) - 0.5) < Math.abs(around - 0.5) ? around : share(x, y);
    const along = (step) => {
      const [[a, slopeA], [b, slopeB]] = [look(step), look(back(step))];
      return (a * slopeB + b * slopeA) / (slopeA + slopeB);
    };
    return (1 - lean) * along(first) + lean * along(second);
  }
  const row = (x, y) => mosaic(x - 1, y) + 2 * mosaic(x, y) + mosaic(x + 1, y);
  const low = (x, y) => lift + (row(x, y - 1) + 2 * row(x, y) + row(x, y + 1)) / 16;
  const green = remembered((x, y) => {
    if (colourAt(x, y) === "G") return mosaic(x, y);
    return interpolate(x, y, DOWN, ACROSS, (step) => {
      const [at, lows] = [line(mosaic, x, y, step), line(low, x, y, step)];
      return [((at(1) + lift) * 2 * lows(0)) / (lows(0) + lows(2)) - lift, gradient(at, at) + Math.abs(at(2) - at(4))];
    });
  });
  const byDifference = (plane, x, y, first, second) =>
    green(x, y) +
    interpolate(x, y, first, second, (step) => {
      const [colour, guide] = [line(plane, x, y, step), line(green, x, y, step)];
      return [colour(1) - guide(1), gradient(colour, guide)];
    });
  const other = (name) => {
    const plane = remembered((x, y) => {
      if (colourAt(x, y) === name) return mosaic(x, y);
      return colourAt(x, y) === "G"
        ? byDifference(plane, x, y, DOWN, ACROSS)
        : byDifference(mosaic, x, y, FALLING, RISING);
    });
    return plane;
  };
  return [other("R"), green, other("B")];
}

it.each(["RGGB", "BGGR", "GRBG", "GBRG"])("RCD agrees with the plain version on %s", (pattern) => {
  const size = { width: 35, height: 32 };
  const mosaic = (x, y) => Math.fround(0.5 + 0.4 * Math.sin(12.9 * x * x + 7.3 * y * (x + y)));
  const red = demosaicByRatios(rasterOf(size, mosaic), pattern, 0.1);
  plainRcd(mosaic, pattern, 0.1).forEach((plain, channel) => {
    const plane = { ...red, address: red.address + channel * red.stride * red.height };
    expect(largestOver(size, 12, (x, y) => pixelAt(plane, x, y) - plain(x, y))).toBeLessThan(1e-4);
  });
});

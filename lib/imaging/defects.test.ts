import { expect, it } from "vitest";
import { mapDefects, repairDefects } from "./defects";
import { median } from "./statistics";
import { largestOver, pixelAt, rasterOf } from "./test-rasters";

it.each([null, "RGGB", "GBRG"])("repairs a pixel with the median of its colour's nearest: %s", (bayer) => {
  const rect = { x: 4, y: 2, width: 12, height: 9 };
  const valueAt = (x, y) => Math.fround(Math.sin(x * x + 5 * y));
  const faults = [2 * 20 + 4, 6 * 20 + 1, 6 * 20 + 9, 6 * 20 + 12, 9 * 20 + 15, 9 * 20 + 18];
  const colourAt = (x, y) => bayer?.[2 * (y & 1) + (x & 1)];
  function plain(x, y) {
    if (!faults.includes((y + rect.y) * 20 + x + rect.x)) return valueAt(x, y);
    const nearest = Array.from({ length: 25 }, (_, i) => [x + (i % 5) - 2, y + Math.floor(i / 5) - 2])
      .filter(([u, v]) => colourAt(u, v) === colourAt(x, y))
      .sort((a, b) => Math.hypot(a[0] - x, a[1] - y) - Math.hypot(b[0] - x, b[1] - y))
      .slice(1, 9);
    const inside = nearest.filter(([u, v]) => u >= 0 && v >= 0 && u < rect.width && v < rect.height);
    return median(inside.map(([u, v]) => valueAt(u, v)));
  }
  const raster = rasterOf(rect, valueAt);
  repairDefects(raster, rect, mapDefects(faults, { width: 20, height: 12 }), bayer);
  expect(largestOver(rect, 0, (x, y) => pixelAt(raster, x, y) - plain(x, y))).toBeLessThan(1e-6);
});

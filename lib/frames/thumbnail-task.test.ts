import { join } from "node:path";
import { expect, it } from "vitest";
import { createInlineExecutor } from "../compute/task";
import { writeFits } from "../formats/fits-writer";
import { openPixels } from "../formats/reader";
import { scratchFolder } from "../formats/test-files";
import { makeThumbnail } from "./thumbnail-task";

it.each([
  [null, "TOP-DOWN", 3],
  ["GRBG", "BOTTOM-UP", 4],
])("averages each colour's pixels in a block, in parts as in one: %s, %s", async (bayer, rowOrder, factor) => {
  const [width, height, path] = [21, 290, join(scratchFolder(), "frame.fits")];
  const data = Float32Array.from({ length: width * height }, (_, i) => Math.sin(i * i));
  writeFits(path, { width, height, planes: 1, data }, []);
  const input = { source: { layout: await openPixels(path), bayer }, rowOrder, longSidePx: 100 };
  const small = await makeThumbnail(input, { ...createInlineExecutor(), slots: 3 });

  const expected = new Float32Array(small.data.length);
  data.forEach((value, i) => {
    const [x, y] = [i % width, Math.floor(i / width)];
    const [column, stored] = [Math.floor(x / factor), Math.floor(y / factor)];
    if (column >= small.width || stored >= small.height) return;
    const channel = bayer ? "RGB".indexOf(bayer[2 * (y & 1) + (x & 1)]) : 0;
    const row = rowOrder === "TOP-DOWN" ? stored : small.height - 1 - stored;
    expected[(channel * small.height + row) * small.width + column] += value / (bayer ? [4, 8, 4][channel] : 9);
  });
  expect([...small.data]).toEqual([...expected].map((value) => expect.closeTo(value, 4)));
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, it } from "vitest";
import { writeFitsArray } from "./fits-array-writer";
import { SAMPLE_BYTES } from "./image";
import { readArray, readImage } from "./reader";
import { saveFile, scratchFolder } from "./test-files";

const arrays = fc
  .record({
    axes: fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 1, maxLength: 4 }),
    sample: fc.constantFrom("u8", "i16be", "i32be", "i64be", "f32be", "f64be"),
    scale: fc.oneof(fc.constant(1), fc.double({ min: 1e-9, max: 1e9, noNaN: true })),
    zero: fc.oneof(fc.constantFrom(0, 32768, 2 ** 63), fc.double({ min: -1e9, max: -1e-9, noNaN: true })),
    rowOrder: fc.constantFrom("TOP-DOWN", "BOTTOM-UP"),
  })
  .chain((array) => {
    const length = array.axes.reduce((total, side) => total * side, SAMPLE_BYTES[array.sample]);
    return fc
      .uint8Array({ minLength: length, maxLength: length })
      .map((bytes) => ({ ...array, bytes: Buffer.from(bytes) }));
  });

it("reads back every bit of any array, gzipped or not", async () => {
  const path = join(scratchFolder(), "array.fits");
  const property = fc.asyncProperty(arrays, fc.boolean(), async (array, zip) => {
    await writeFitsArray(path, { ...array, cards: [] });
    expect(readFileSync(path).length % 2880).toBe(0);
    if (zip) saveFile(gzipSync(readFileSync(path)), path);
    expect(await readArray(path)).toMatchObject(array);
  });
  await fc.assert(property, { seed: 6 });
});

it.each([
  ["u16le", Uint16Array.of(0, 13107, 65535)],
  ["f32le", Float32Array.of(0, 0.2, 1)],
] as const)("keeps the values of %s samples", async (sample, { buffer }) => {
  const path = join(scratchFolder(), "array.fits");
  const bytes = new Uint8Array(buffer);
  await writeFitsArray(path, { axes: [3, 1], bytes, sample, scale: 1, zero: 0, cards: [], rowOrder: "TOP-DOWN" });
  expect((await readImage(path)).image.data).toEqual(Float32Array.of(0, 0.2, 1));
});

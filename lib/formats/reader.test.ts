import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { isNoxaraError } from "../errors";
import { isReadableName, openPixels, readHeader, readImage } from "./reader";
import { readRegion } from "./region";
import { rawUnit, realData, record, saveFile, shapeRecords } from "./test-files";

const WHOLE = { x: 0, y: 0, width: 3, height: 2 };
const STORED = [0, 1, 2, 3, 100, 127];
const tiny = (...records) => rawUnit([...shapeRecords(8, [3, 2]), ...records], Uint8Array.from(STORED));

it.each([
  [8, "writeUInt8"],
  [16, "writeInt16BE"],
  [32, "writeInt32BE"],
  [64, "writeBigInt64BE"],
  [-32, "writeFloatBE"],
  [-64, "writeDoubleBE"],
])("scales BITPIX %i by BSCALE and BZERO, with no padding after the pixels", async (bitpix, write) => {
  const size = Math.abs(bitpix) / 8;
  const data = Buffer.alloc(6 * size);
  for (const [i, value] of STORED.entries()) data[write](bitpix === 64 ? BigInt(value) : value, i * size);
  const path = saveFile(rawUnit([...shapeRecords(bitpix, [3, 2]), record("BSCALE", 2), record("BZERO", -5)], data));
  expect([...readRegion(await openPixels(path), 0, WHOLE)]).toEqual([-5, -3, -1, 1, 195, 249]);
});

it("reads BLANK as no data", async () => {
  const { image } = await readImage(saveFile(tiny(record("BLANK", 100))));
  expect([...image.data].map(Number.isNaN)).toEqual([false, false, false, false, true, false]);
});

it("turns a bottom-up image top row first, and drops its structural cards", async () => {
  const { image, cards } = await readImage(saveFile(tiny(record("ROWORDER", "'BOTTOM-UP'"), record("GAIN", 1))));
  expect([...image.data].map((value) => Math.round(value * 255))).toEqual([3, 100, 127, 0, 1, 2]);
  expect(cards).toEqual([{ keyword: "GAIN", value: 1 }]);
});

it("reads the colours of an image with an alpha plane", async () => {
  const { image } = await readImage(saveFile(rawUnit(shapeRecords(8, [1, 1, 4]), Uint8Array.of(255, 0, 255, 9))));
  expect([...image.data]).toEqual([1, 0, 1]);
});

it("finds an image after a table, with the primary's cards but not its scaling", async () => {
  const primary = rawUnit([...shapeRecords(8, []), record("OBJECT", "'M 1'"), record("GAIN", 1), record("BZERO", 9)]);
  const table = rawUnit(
    [...shapeRecords(8, [4, 2], "XTENSION= 'BINTABLE'"), record("PCOUNT", 3000)],
    Buffer.alloc(5760),
  );
  const image = rawUnit([...shapeRecords(8, [3, 2], "XTENSION= 'IMAGE   '"), record("GAIN", 2)], Buffer.from(STORED));
  const path = saveFile(Buffer.concat([primary, table, image, Buffer.from("trailing bytes")]));
  expect([...readRegion(await openPixels(path), 0, WHOLE)]).toEqual(STORED);
  expect((await readImage(path)).cards).toEqual([
    { keyword: "OBJECT", value: "M 1" },
    { keyword: "GAIN", value: 2 },
  ]);
});

it.each([
  ["it is empty", ""],
  ["it is not a FITS file", "<html>"],
  ["it is truncated inside its header", tiny().subarray(0, 200)],
  ["it is truncated (2885 of 2886 bytes)", tiny().subarray(0, 2885)],
  ["it holds no image", rawUnit(shapeRecords(8, []))],
  ["it is a cube of 5 planes", rawUnit(shapeRecords(8, [2, 2, 5]))],
  ["its header is damaged (BITPIX is 12)", rawUnit(shapeRecords(12, [2, 2]))],
  ["its header is damaged (NAXIS1 is -2)", rawUnit(shapeRecords(8, [-2, 2]))],
  ["it claims 9000000×2 pixels, and the limit is", rawUnit(shapeRecords(8, [9e6, 2]))],
  ["its header is damaged (it has no END card)", "SIMPLE  = T".padEnd(5e6)],
])("names the file and says that %s", async (cause, bytes) => {
  const path = saveFile(bytes);
  await expect(readHeader(path)).rejects.toThrow(`frame.fits could not be read: ${cause}`);
  await expect(openPixels(path)).rejects.toThrow(cause);
});

it("either reads a corrupted header or refuses it plainly", async () => {
  const path = saveFile("");
  const damage = fc.array(fc.tuple(fc.nat(479), fc.constantFrom(...Buffer.from("09 -.'=E\0\xff"))), { maxLength: 12 });
  const property = fc.asyncProperty(damage, async (changes) => {
    const bytes = tiny();
    for (const [at, byte] of changes) bytes[at] = byte;
    const outcome = await readImage(saveFile(bytes, path)).catch((error) => error);
    expect(isNoxaraError(outcome) || outcome.image.data.length <= 6).toBe(true);
  });
  await fc.assert(property, { seed: 1 });
});

it("goes by the extension in any case", () => {
  expect(["a.FIT", "b.fits", "c.fts", "d.jpg", "fits"].map(isReadableName)).toEqual([true, true, true, false, false]);
});

it("reads a real camera's unsigned values above 32767", async (context) => {
  const path = realData(context, "m27-colour", "lights", "Light_1069.fits");
  const { image } = await readImage(path);
  const brightest = image.data.reduce((best, value, i) => (value > image.data[best] ? i : best), 0);
  const stored = readFileSync(path).readInt16BE((await openPixels(path)).offset + 2 * brightest);
  expect(stored).toBeGreaterThan(0);
  expect(image.data[brightest] * 65535).toBeCloseTo(stored + 32768, 1);
});

it.for([
  ["table.fits", "holds no image"],
  ["random_groups.fits", "holds no image"],
])("says of astropy's %s: %s", async ([name, cause], context) => {
  await expect(readHeader(realData(context, "fits", name))).rejects.toThrow(cause);
});

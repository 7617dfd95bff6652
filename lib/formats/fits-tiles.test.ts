import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, it } from "vitest";
import { isNoxaraError } from "../errors";
import { openPixels, readArray, readHeader } from "./reader";
import { readRegion } from "./region";
import { isolateStorage, rawUnit, realData, record, saveFile, shapeRecords } from "./test-files";

isolateStorage();

/** Synthetic 13×11 images, packed by CFITSIO and then gzipped. Lossy ones come with the values that CFITSIO unpacks. */
const SAMPLES = JSON.parse(readFileSync(new URL("fits-tiles.test.json", import.meta.url), "utf8"));
const gzipped = (name) => Buffer.from(SAMPLES[name].file, "base64");
const tiled = (name) => gunzipSync(gzipped(name));

async function valuesOf(path) {
  const layout = await openPixels(path);
  return readRegion(layout, 0, { x: 0, y: 0, ...layout });
}

function withCards(bytes, values) {
  for (const [keyword, literal] of Object.entries(values)) {
    bytes.write(record(keyword, literal).padEnd(80), bytes.indexOf(`${keyword.padEnd(8)}=`, 2880));
  }
  return bytes;
}

it.each(Object.keys(SAMPLES))("unpacks %s, gzipped or not", async (name) => {
  const expected = new Float32Array(Uint8Array.from(Buffer.from(SAMPLES[name].values, "base64")).buffer);
  expect(await valuesOf(saveFile(tiled(name)))).toEqual(expected);
  expect(await valuesOf(saveFile(gzipped(name)))).toEqual(expected);
});

it("gives the image's cards, and not the table's", async () => {
  const { cards, ...header } = await readHeader(saveFile(tiled("Rice, unsigned words in small tiles")));
  expect(header).toMatchObject({ width: 13, height: 11, planes: 1, fullScale: 65535 });
  expect(cards.filter(({ keyword }) => /^(Z|T|EXTNAME)/.test(keyword))).toEqual([]);
  expect(cards.filter(({ keyword }) => keyword === "NAXIS1")).toMatchObject([{ value: 13 }]);
});

it.each([
  ["its compression, LZMA, is unknown", { ZCMPTYPE: "'LZMA'" }],
  ["its header is damaged (11 tiles do not make up its image)", { ZTILE1: 0 }],
  ["it claims 90000×90000 pixels, and the limit is", { ZNAXIS1: 9e4, ZNAXIS2: 9e4, ZTILE1: 9e4, ZTILE2: 8200 }],
  ["it unpacks to 7.2 GB", { ZBITPIX: -64, ZNAXIS1: 30000, ZNAXIS2: 30000, ZTILE1: 30000, ZTILE2: 2728 }],
  ["it is damaged (tile 1 ends early)", { ZNAXIS1: 30000, ZNAXIS2: 30000, ZTILE1: 30000, ZTILE2: 2728 }],
  ["it is truncated", { PCOUNT: 1e12 }],
])("says that %s", async (cause, cards) => {
  const path = saveFile(withCards(tiled("Rice, bytes"), cards));
  await expect(openPixels(path)).rejects.toThrow(`frame.fits could not be read: ${cause}`);
});

it("reads a gzipped header without its pixels, and finds the damage once they are read", async () => {
  const pixels = Uint8Array.from({ length: 1e6 }, (_, i) => (i * i) % 251);
  const whole = gzipSync(rawUnit(shapeRecords(8, [1000, 1000]), pixels), { level: 0 });
  const cut = saveFile(whole.subarray(0, 200_000));
  expect(await readHeader(cut)).toMatchObject({ width: 1000, height: 1000 });
  await expect(openPixels(cut)).rejects.toThrow("frame.fits could not be read: it is truncated");
  whole[500_000] ^= 1;
  await expect(openPixels(saveFile(whole))).rejects.toThrow("frame.fits could not be read: it is damaged");
});

it("refuses a gzipped file that is too small for the image it claims", async () => {
  await expect(readHeader(saveFile(gzipSync(rawUnit(shapeRecords(16, [30000, 30000])))))).rejects.toThrow("truncated");
});

it("either reads a cut or damaged copy, or names it in an error", async () => {
  const path = saveFile("");
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from("0189-")));
  const changes = fc.array(fc.tuple(fc.boolean(), fc.nat(1800), byte), { minLength: 1, maxLength: 6 });
  const cut = fc.option(fc.nat(9999), { freq: 2 });
  const names = fc.constantFrom(...Object.keys(SAMPLES));
  const property = fc.asyncProperty(names, fc.boolean(), changes, cut, async (name, zip, damage, length) => {
    const bytes = zip ? gzipped(name) : tiled(name);
    for (const [inHeader, at, value] of damage) {
      bytes[zip ? at % bytes.length : inHeader ? 2880 + at : 5760 + (at % 400)] = value;
    }
    saveFile(length === null ? bytes : bytes.subarray(0, length % bytes.length), path);
    const outcome = await readArray(path).catch((error) => error);
    if (!isNoxaraError(outcome)) expect(outcome.bytes.length).toBeLessThan(100_000);
    else expect(outcome.message).toMatch(/^frame\.fits could not be read: its? /);
  });
  await fc.assert(property, { seed: 6, numRuns: 500 });
});

it.for(["rice", "gzip", "hcomp", "plio"])("finds astropy's M13 again in its %s copy", async (codec, context) => {
  const [plain, packed] = await Promise.all(
    ["m13.fits", `m13_${codec}.fits`].map((name) => readArray(realData(context, "fits", name))),
  );
  expect(Buffer.compare(plain.bytes, packed.bytes)).toBe(0);
});

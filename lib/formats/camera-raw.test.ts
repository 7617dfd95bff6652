import { expect, it } from "vitest";
import { openPixels, readHeader } from "./reader";
import { readRegion } from "./region";
import { realData } from "./test-files";
import { expectDamageNamed, saveAs, storedValues, tiffBytes } from "./test-pictures";

const [width, height] = [48, 36];
const sensor = Uint16Array.from({ length: width * height }, (_, i) => 600 + i);
const bytes = (...values) => ({ type: 1, values });
const valuesOf = (cards) => Object.fromEntries(cards.map(({ keyword, value }) => [keyword, value]));
const mosaic = (pattern) => ({
  33421: Array(2).fill(Math.sqrt(pattern.length)),
  33422: bytes(...[...pattern].map((colour) => "RGB".indexOf(colour))),
});

function dngOf(more = {}) {
  const image = { 256: [width], 257: [height], 258: [16], 259: [1], 262: [32803], 277: [1], ...mosaic("RGGB") };
  const shot = {
    271: "Acme",
    272: "One",
    306: "2024:08:11 01:07:56",
    33434: { type: 5, values: [1, 250] },
    34855: [1600],
  };
  const levels = { 50706: bytes(1, 4, 0, 0), 50714: [512], 50717: [16000] };
  return tiffBytes({ ...image, ...shot, ...levels, ...more }, new Uint8Array(sensor.buffer));
}

it("gives a raw's counts and what the camera recorded, however it was held", async () => {
  const path = saveAs("IMG_1.DNG", dngOf({ 274: [6] }));
  const { cards, ...header } = await readHeader(path);
  expect(header).toEqual({ width, height, planes: 1, rowOrder: "TOP-DOWN", fullScale: 16000 });
  const shot = { INSTRUME: "Acme One", "DATE-OBS": "2024-08-11T01:07:56", EXPTIME: 0.004, ISOSPEED: 1600 };
  expect(valuesOf(cards)).toEqual({ ...shot, BAYERPAT: "RGGB", BLACKLVL: 512 });
  expect(await storedValues(path)).toEqual([...sensor]);
});

it.for(["RGGB", "BGGR", "GRBG", "GBRG"])("crops the margins of %s and keeps each pixel's colour", async (pattern) => {
  for (const [top, left] of [
    [2, 4],
    [3, 4],
    [2, 5],
    [1, 1],
  ]) {
    const path = saveAs("frame.dng", dngOf({ ...mosaic(pattern), 50829: [top, left, 34, 46] }));
    const header = await readHeader(path);
    const values = await storedValues(path);
    const places = [0, 1, header.width, header.width + 1].map((at) => values[at] - 600);
    const offsets = places.map((place) => [Math.floor(place / width) - top, (place % width) - left]);
    expect(offsets[0].every((offset) => offset === 0 || offset === 1)).toBe(true);
    expect(values.at(-1)).toBe(sensor[33 * width + 45]);
    expect(valuesOf(header.cards).BAYERPAT).toBe(offsets.map(([y, x]) => pattern[(y % 2) * 2 + (x % 2)]).join(""));
  }
});

it.for([[[512, 512, 512, 512]], [[510, 512, 512, 514]]])(
  "accounts for black levels of %j by colour",
  async ([levels]) => {
    const path = saveAs("frame.dng", dngOf({ 50713: [2, 2], 50714: levels }));
    const { BLACKLVL } = valuesOf((await readHeader(path)).cards);
    expect([BLACKLVL, (await storedValues(path))[0]]).toEqual([512, 600]);
  },
);

it("refuses X-Trans by name", async () => {
  const path = saveAs("frame.dng", dngOf(mosaic("GGRGGBGGBGGRBRGRBGGGBGGRGGRGGBRBGBRG")));
  await expect(readHeader(path)).rejects.toThrow("frame.dng could not be read: it holds a Fujifilm X-Trans mosaic");
});

it("names every damaged raw, and still reads a whole one afterwards", async () => {
  await expect(readHeader(saveAs("frame.cr3", Buffer.alloc(5000, 1)))).rejects.toThrow("not a raw file");
  await expectDamageNamed("frame.dng", dngOf());
  expect(await storedValues(saveAs("frame.dng", dngOf()))).toEqual([...sensor]);
});

it("reads a Canon's DNG, with its greens where the pattern says", async (context) => {
  const path = realData(context, "cameras", "colorchart.dng");
  const header = await readHeader(path);
  expect(header).toMatchObject({ width: 1734, height: 1156, fullScale: 15000 });
  expect(valuesOf(header.cards)).toMatchObject({ INSTRUME: "Canon EOS Kiss X4", BAYERPAT: "RGGB", BLACKLVL: 2056 });
  const sums = [0, 0, 0, 0];
  const rows = readRegion(await openPixels(path), 0, { x: 0, y: 500, width: 1734, height: 100 });
  for (const [i, value] of rows.entries()) sums[(Math.floor(i / 1734) % 2) * 2 + (i % 2)] += value - 2056;
  expect(sums[1] / sums[2]).toBeCloseTo(1, 1);
  expect(sums[1]).toBeGreaterThan(1.2 * Math.max(sums[0], sums[3]));
});

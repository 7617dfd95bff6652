import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { parseCards } from "./fits-card";
import { createFits, writeFits } from "./fits-writer";
import { readHeader, readImage } from "./reader";
import { realData, scratchFolder } from "./test-files";

const colour = { width: 5, height: 3, planes: 3, data: Float32Array.from({ length: 45 }, (_, i) => i / 44) };
const cardsOf = (values) => Object.entries(values).map(([keyword, value]) => ({ keyword, value }));

function written(image, cards = [], options = undefined, path = join(scratchFolder(), "out.fits")) {
  writeFits(path, image, cards, options);
  return path;
}

function expectVerified({ skip }, cardLists) {
  const folder = scratchFolder();
  const paths = cardLists.map((cards, i) => {
    const options = { sample: ["f32be", "u8", "u16"][i % 3] };
    return written({ ...colour, planes: i % 2 ? 1 : 3 }, cards, options, join(folder, `${i}.fits`));
  });
  const { error, stdout, stderr } = spawnSync("fitsverify", paths, { encoding: "utf8", maxBuffer: 1e8 });
  if (error) skip("fitsverify is not installed");
  expect((stdout + stderr).match(/\*\*\* (Warning|Error).*\n.*/g)).toBeNull();
  expect(stdout.match(/found 0 warning\(s\) and 0 error/g)).toHaveLength(paths.length);
}

it("keeps floats exactly, negatives and NaN too", async () => {
  const image = { ...colour, data: colour.data.map((value, i) => (i === 7 ? Number.NaN : value - 0.5)) };
  expect((await readImage(written(image))).image).toEqual(image);
});

it.each([
  ["u8", 255],
  ["u16", 65535],
])("rounds and clips %s samples", async (sample, top) => {
  const image = { width: 5, height: 1, planes: 1, data: Float32Array.of(-1, Number.NaN, 0.75, 1, 7) };
  const { data } = (await readImage(written(image, [], { sample }))).image;
  expect([...data].map((value) => Math.round(value * top))).toEqual([0, 0, Math.round(0.75 * top), top, top]);
});

it("takes regions in any order, and refuses one outside", async () => {
  const path = join(scratchFolder(), "tiles.fits");
  const file = createFits(path, { width: 3, height: 2, planes: 1 }, []);
  file.writeRegion(0, { x: 1, y: 0, width: 2, height: 2 }, Float32Array.of(2, 3, 5, 6));
  file.writeRegion(0, { x: 0, y: 0, width: 1, height: 2 }, Float32Array.of(1, 4));
  expect(() => file.writeRegion(0, { x: 2, y: 0, width: 2, height: 1 }, new Float32Array(2))).toThrow("does not fit");
  file.close();
  expect([...(await readImage(path)).image.data]).toEqual([1, 2, 3, 4, 5, 6]);
});

it("gives back any printable text and any finite number", async () => {
  const path = join(scratchFolder(), "cards.fits");
  const text = fc.string({ unit: fc.constantFrom(..."ab '&/="), maxLength: 300, size: "max" });
  const number = fc.double({ noNaN: true, noDefaultInfinity: true });
  const property = fc.asyncProperty(text, number, async (note, value) => {
    const cards = cardsOf({ NOTE: note.trimEnd(), "A LONG KEYWORD": note.trimEnd(), VALUE: value + 0 });
    expect((await readImage(written(colour, cards, undefined, path))).cards).toEqual(cards);
  });
  await fc.assert(property, { seed: 1 });
});

it("lets no card change the structure, and the last of two win", async () => {
  const cards = [...cardsOf({ NAXIS1: 99, END: "", GAIN: 1, OBJECT: "Pélican\nEND" }), ...cardsOf({ gain: 2 })];
  const path = written(colour, cards, { rowOrder: "BOTTOM-UP" });
  expect(await readHeader(path)).toMatchObject({ width: 5, rowOrder: "BOTTOM-UP" });
  expect((await readImage(path)).cards).toEqual(cardsOf({ GAIN: 2, OBJECT: "Pelican END" }));
});

it("satisfies fitsverify whatever the cards hold", (context) => {
  const reserved = `OBJECT DATE DATE-OBS DATE_X DATEREF EQUINOX EPOCH BUNIT BLANK CHECKSUM EXTNAME EXTVER TTYPE1 PSCAL1
    CRPIX1 CTYPE3 CD1_1 WCSAXES RADESYS SPECSYS MJD-OBS HISTORY COMMENT CONTINUE HIERARCH END NAXIS7 TIMESYS CREATOR
    LONPOLE RESTFRQ ZIMAGE BLOCKED`.split(/\s+/);
  const text = fc.oneof(fc.string({ unit: "binary" }), fc.string({ maxLength: 200, size: "max" }));
  const keyword = fc.oneof(fc.constantFrom(...reserved), text, fc.stringMatching(/^[A-Z]{1,10}$/));
  const dates = fc.constantFrom("2023-02-30", "04/07/18", "2024-01-01T00:30:00+02:00", "0000-01-01", "");
  const value = fc.oneof(text, dates, fc.double(), fc.integer(), fc.boolean(), fc.constant(null));
  const cards = fc.array(fc.record({ keyword, value, comment: text }), { maxLength: 30, size: "max" });
  expectVerified(context, fc.sample(cards, { seed: 1, numRuns: 200 }));
});

it("satisfies fitsverify with real programs' headers", (context) => {
  const folder = realData(context, "headers");
  const texts = readdirSync(folder).map((name) => readFileSync(join(folder, name), "latin1"));
  expectVerified(
    context,
    texts.map((text) => parseCards(text.split(/\r?\n/))),
  );
});

it("writes floats that fitsjs reads", async () => {
  const path = written({ ...colour, planes: 1 }, cardsOf({ OBJECT: "M 42" }));
  // fitsjs is written for browsers: it fetches its file, and decodes in a worker unless called directly.
  class Request {
    status = 200;
    response = new Uint8Array(readFileSync(path)).buffer;
    open() {}
    send() {
      queueMicrotask(() => this.onload());
    }
  }
  const scope = { astro: {} };
  const source = readFileSync(createRequire(import.meta.url).resolve("fitsjs"), "utf8");
  new Function("XMLHttpRequest", "astro", source).call(scope, Request, scope.astro);
  const { header, data } = (await new Promise((resolve) => new scope.astro.FITS(path, resolve))).getHDU();
  expect([header.get("OBJECT"), data.width, data.height]).toEqual(["M 42", 5, 3]);
  expect([...data._getFrame(data.buffer, data.bitpix, data.bzero, data.bscale)]).toEqual([...colour.data.slice(0, 15)]);
});

import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, it } from "vitest";
import { compressLz4, expandLz4 } from "./lz4-block";
import { readHeader, readImage } from "./reader";
import { realData, scratchFolder } from "./test-files";
import { expectDamageNamed, saveAs, storedValues } from "./test-pictures";
import { XISF_CODECS } from "./xisf-codecs";
import { writeXisf } from "./xisf-writer";

const ramp = { width: 40, height: 30, planes: 3, data: Float32Array.from({ length: 3600 }, (_, i) => (i % 97) / 97) };
const valuesOf = (cards) => Object.fromEntries(cards.map(({ keyword, value }) => [keyword, value]));

function xisfOf(body, prologue = "") {
  const xml = Buffer.from(`${prologue}<xisf version="1.0">${body}</xisf>`);
  const start = Buffer.from("XISF0100".padEnd(16, "\0"));
  start.writeUInt32LE(xml.length, 8);
  return saveAs("frame.xisf", Buffer.concat([start, xml]));
}

function inline(attributes, bytes, content = "") {
  return `<Image ${attributes} location="inline:hex">${Buffer.from(bytes).toString("hex")}${content}</Image>`;
}

const onePixel = (content, more = "") => inline(`geometry="1:1:1" sampleFormat="UInt8" ${more}`, [7], content);

it("reads back any image and cards that it wrote, however they were packed", async () => {
  const folder = scratchFolder();
  let files = 0;
  const side = fc.integer({ min: 1, max: 40 });
  const shapes = fc.record({ width: side, height: side, planes: fc.constantFrom(1, 3) });
  const values = fc.array(fc.oneof(fc.float({ min: -4, max: 4 }), fc.float({ min: 0, max: 1 })), { minLength: 1 });
  const packings = fc.record({
    sample: fc.constantFrom("f32", "u16", "u8"),
    compression: fc.constantFrom(undefined, ...XISF_CODECS),
    shuffle: fc.boolean(),
    checksum: fc.constantFrom(undefined, "sha1", "sha256", "sha512"),
    subblockBytes: fc.constantFrom(undefined, 501),
  });
  const notes = fc.oneof(
    fc.string().map((text) => `<'&"${text}`.trimEnd()),
    fc.integer(),
    fc.boolean(),
  );
  const property = fc.asyncProperty(shapes, values, packings, notes, async (shape, some, options, note) => {
    const data = Float32Array.from(
      { length: shape.width * shape.height * shape.planes },
      (_, i) => some[i % some.length],
    );
    const path = join(folder, `${files++}.xisf`);
    await writeXisf(
      path,
      { ...shape, data },
      [
        { keyword: "NOTE", value: note },
        { keyword: "HISTORY", value: "a < b" },
      ],
      options,
    );
    const { image, cards } = await readImage(path);
    expect(image).toMatchObject(shape);
    expect(valuesOf(cards)).toEqual({ NOTE: note, HISTORY: "a < b" });
    const top = { u8: 255, u16: 65535 }[options.sample];
    const wanted = top ? data.map((value) => Math.round(Math.min(Math.max(value || 0, 0), 1) * top) / top) : data;
    expect(wanted.findIndex((value, i) => value !== image.data[i] && !Object.is(value, image.data[i]))).toBe(-1);
  });
  await fc.assert(property, { seed: 6, numRuns: 100 });
});

it("expands any LZ4 block that it compressed", () => {
  const runs = fc.array(fc.tuple(fc.uint8Array({ maxLength: 300, size: "max" }), fc.nat(4)));
  const property = fc.property(runs, fc.constantFrom(1, 16), (pieces, attempts) => {
    const data = Buffer.concat(pieces.flatMap(([piece, times]) => Array(times).fill(piece)));
    expect(data.equals(expandLz4(compressLz4(data, attempts), data.length))).toBe(true);
  });
  fc.assert(property, { seed: 6 });
});

it.for(XISF_CODECS)("shrinks a file with %s, and names every damaged copy", async (compression) => {
  const path = join(scratchFolder(), "ramp.xisf");
  await writeXisf(path, ramp, [], { compression, subblockBytes: 6000 });
  const bytes = readFileSync(path);
  expect(bytes.length).toBeLessThan(ramp.data.byteLength / 2);
  expect(bytes.toString()).toMatch(`compression="${compression}+sh:14400:4" subblocks=`);
  await expectDamageNamed("ramp.xisf", bytes);
});

it("refuses pixels that fail their checksum, but only once they are read", async () => {
  const path = xisfOf(onePixel("", `checksum="sha3-256:${createHash("sha3-256").update("x").digest("hex")}"`));
  expect(await readHeader(path)).toMatchObject({ width: 1, height: 1 });
  await expect(readImage(path)).rejects.toThrow("frame.xisf could not be read: its pixels fail their checksum");
});

it.for([
  ["UInt16", Uint16Array.of(1, 65535), [1, 65535]],
  ["UInt32", Uint32Array.of(3, 2 ** 31 + 256), [3, 2 ** 31 + 256]],
  ["UInt64", BigUint64Array.of(2n ** 40n, 2n ** 63n), [2 ** 40, 2 ** 63]],
  ["Float32", Float32Array.of(-0.25, 1.5), [-0.25, 1.5]],
  ["Float64", Float64Array.of(0.125, 1), [0.125, 1]],
  ["Complex32", Float32Array.of(3, 4, 0, -1), [5, 1]],
  ["Complex64", Float64Array.of(3, 4, 0, -1), [5, 1]],
])("reads %s in either byte order", async ([format, samples, values]) => {
  const attributes = `geometry="2:1:1" sampleFormat="${format}"`;
  const bytes = Buffer.from(samples.buffer);
  expect(await storedValues(xisfOf(inline(attributes, bytes)))).toEqual(values);
  bytes[`swap${8 * samples.BYTES_PER_ELEMENT}`]();
  expect(await storedValues(xisfOf(inline(`${attributes} byteOrder="big"`, bytes)))).toEqual(values);
});

it.for([
  ["Normal", [1, 3, 5, 9, 2, 4, 6, 9]],
  ["Planar", [1, 2, 3, 4, 5, 6, 9, 9]],
])("drops alpha from %s storage", async ([storage, bytes]) => {
  const attributes = `geometry="2:1:4" sampleFormat="UInt8" colorSpace="RGB" pixelStorage="${storage}"`;
  expect(await storedValues(xisfOf(inline(attributes, bytes)))).toEqual([1, 2, 3, 4, 5, 6]);
});

it("brings floats from their bounds to 0..1", async () => {
  const image = inline('geometry="3:1:1" sampleFormat="Float32" bounds="-8:24"', Float32Array.of(-8, 0, 24).buffer);
  expect(await storedValues(xisfOf(image))).toEqual([0, 0.25, 1]);
});

it("reads an embedded block, one of whose sub-blocks was left as it is", async () => {
  const packed = deflateSync(Buffer.alloc(30, 5));
  const text = Buffer.concat([packed, Buffer.of(1, 2)])
    .toString("base64")
    .replace(/.{8}/g, "$&\n");
  const data = `<Data encoding="base64" compression="zlib:32" subblocks="${packed.length},30:2,2">${text}</Data>`;
  const path = xisfOf(`<Image geometry="8:4:1" sampleFormat="UInt8" location="embedded">${data}</Image>`);
  expect(await storedValues(path)).toEqual([...Array(30).fill(5), 1, 2]);
});

it("takes keywords before properties, and the filter array before keywords", async () => {
  const content = `<FITSKeyword name="EXPTIME" value="1.2E2"/><FITSKeyword name="BAYERPAT" value="'RGGB '"/>
    <FITSKeyword name="XBAYROFF" value="1"/><FITSKeyword name="BZERO" value="32768"/><Reference ref="cfa"/>
    <Property id="Instrument:ExposureTime" type="Float32" value="5"/>
    <Property id="Instrument:Telescope:FocalLength" type="Float32" value="0.53"/>
    <Property id="Instrument:Filter:Name" type="String">Hα</Property>`;
  const shared = '<ColorFilterArray uid="cfa" pattern="GRBG" width="2" height="2"/>';
  const { cards } = await readHeader(xisfOf(shared + onePixel(content, 'imageType="MasterDark"')));
  expect(valuesOf(cards)).toEqual({
    EXPTIME: 120,
    FOCALLEN: 530,
    FILTER: "Hα",
    IMAGETYP: "Master Dark",
    BAYERPAT: "GRBG",
  });
});

it("expands no entity that a file declares", async () => {
  const path = xisfOf(onePixel('<FITSKeyword name="OBJECT" value="&a;"/>'), '<!DOCTYPE xisf [<!ENTITY a "M 31">]>');
  await expect(readHeader(path)).rejects.toThrow(/XML header is damaged .*entity/);
});

it.for([
  ["holds no image", "<Metadata/>"],
  ["X-Trans", onePixel(`<ColorFilterArray pattern="${"G".repeat(36)}" width="6" height="6"/>`)],
  ["in another file", '<Image geometry="1:1:1" sampleFormat="UInt8" location="path(frame.xisb)"/>'],
  ["compression is unknown", onePixel("", 'compression="brotli:1"')],
  ["cannot hold", inline('geometry="9000:9000:1" sampleFormat="UInt8" compression="zstd:81000000"', [1])],
  ["limit", inline('geometry="90000:90000:1" sampleFormat="UInt8"', [1])],
])("refuses a header with the cause: %s", async ([cause, body]) => {
  await expect(readHeader(xisfOf(body))).rejects.toThrow(cause);
});

it("reads PixInsight's files, and finds the same pixels in every packing", async (context) => {
  const folder = realData(context, "xisf");
  const packed = [];
  for (const name of readdirSync(folder)) {
    const { image } = await readImage(join(folder, name));
    expect(name).toMatch(`${image.width}x${image.height}-`);
    expect(
      image.data.every((value) => value >= 0 && value <= 1),
      name,
    ).toBe(true);
    if (name.startsWith("400x300-u16-")) packed.push(createHash("sha1").update(image.data).digest("hex"));
  }
  expect(packed.length).toBeGreaterThan(8);
  expect(new Set(packed).size).toBe(1);
});

import sharp from "sharp";
import { expect, it } from "vitest";
import { readHeader } from "./reader";
import { expectDamageNamed, saveAs, storedValues, tiffBytes } from "./test-pictures";

const [width, height] = [6, 4];
const samplesOf = (Type, channels, top) =>
  Type.from({ length: width * height * channels }, (_, i) => (((i * 37) % 101) / 100) * top - (top < 9 ? 0.25 : 0));
const planesOf = (samples, channels) =>
  (channels < 3 ? [0] : [0, 1, 2]).flatMap((plane) =>
    [...samples].filter((_, i) => i % channels === plane).map(Math.fround),
  );

function tiffOf(samples, channels, more = {}, order = "II") {
  const bits = 8 * samples.BYTES_PER_ELEMENT;
  const strip = Buffer.from(samples.slice().buffer);
  if (order === "MM" && bits > 8) strip[`swap${bits}`]();
  const format = { F: 3, I: 2, U: 1 }[samples.constructor.name[0]];
  const pixels = { 258: Array(channels).fill(bits), 277: [channels], 339: Array(channels).fill(format) };
  const colours = { 262: [channels < 3 ? 1 : 2], ...(channels % 2 ? {} : { 338: [2] }) };
  return tiffBytes({ 256: [width], 257: [height], ...pixels, ...colours, ...more }, strip, order);
}

function pictureOf(samples, channels) {
  const space = samples instanceof Uint8Array ? ["b-w", "srgb"] : ["grey16", "rgb16"];
  return sharp(samples, { raw: { width, height, channels } }).toColourspace(space[channels < 3 ? 0 : 1]);
}

const KINDS = [
  ["8-bit", Uint8Array, 255],
  ["16-bit", Uint16Array, 65535],
  ["32-bit", Uint32Array, 2 ** 32 - 1],
  ["float", Float32Array, 2],
];

it.for(KINDS)("reads a %s TIFF as stored, without its alpha", async ([, Type, top]) => {
  for (const channels of [1, 2, 3, 4]) {
    const samples = samplesOf(Type, channels, top);
    for (const order of ["II", "MM"]) {
      const path = saveAs("frame.tif", tiffOf(samples, channels, { 274: [6] }, order));
      expect(await storedValues(path), `${channels} channels`).toEqual(planesOf(samples, channels));
    }
  }
});

it.for(KINDS.slice(0, 2))("reads a %s PNG as stored, without its alpha", async ([, Type, top]) => {
  for (const channels of [1, 2, 3, 4]) {
    const samples = samplesOf(Type, channels, top);
    const path = saveAs("frame.PNG", await pictureOf(samples, channels).png().toBuffer());
    expect(await readHeader(path)).toMatchObject({ width, height, planes: channels < 3 ? 1 : 3, fullScale: top });
    expect(await storedValues(path), `${channels} channels`).toEqual(planesOf(samples, channels));
  }
});

it.for([{ compression: "lzw" }, { compression: "deflate", tile: true }, { compression: "packbits", bigtiff: true }])(
  "reads a TIFF saved with %o",
  async (options) => {
    const samples = samplesOf(Uint16Array, 3, 65535);
    const path = saveAs("frame.tiff", await pictureOf(samples, 3).tiff(options).toBuffer());
    expect(await storedValues(path)).toEqual(planesOf(samples, 3));
  },
);

it("applies no colour profile", async () => {
  const samples = samplesOf(Uint16Array, 3, 65535);
  const { icc } = await sharp(await pictureOf(samples, 3).withIccProfile("p3").png().toBuffer()).metadata();
  const path = saveAs("frame.tif", tiffOf(samples, 3, { 34675: { type: 1, values: [...icc] } }));
  expect(await storedValues(path)).toEqual(planesOf(samples, 3));
});

it("gives a TIFF's camera, exposure, ISO and date", async () => {
  const shot = { 271: "NIKON CORPORATION", 272: "NIKON D750", 34855: [800], 36867: "2024:08:11 01:07:56" };
  const path = saveAs(
    "frame.tif",
    tiffOf(samplesOf(Uint8Array, 1, 255), 1, { ...shot, 33434: { type: 5, values: [61, 2] } }),
  );
  expect((await readHeader(path)).cards.map(({ value }) => value)).toEqual([
    "NIKON D750",
    "2024-08-11T01:07:56",
    30.5,
    800,
  ]);
});

it.for([
  ["16-bit signed", tiffOf(samplesOf(Int16Array, 1, 999), 1)],
  ["64-bit float", tiffOf(samplesOf(Float64Array, 1, 2), 1)],
  ["neither grey nor RGB", tiffOf(samplesOf(Uint8Array, 4, 255), 4, { 262: [5] })],
  ["cannot hold 9000×9000", tiffOf(samplesOf(Uint8Array, 1, 255), 1, { 256: [9000], 257: [9000], 259: [5] })],
])("refuses a TIFF with the cause: %s", async ([cause, bytes]) => {
  await expect(readHeader(saveAs("frame.tif", bytes))).rejects.toThrow(cause);
});

it("names every damaged TIFF and PNG", async () => {
  const samples = samplesOf(Uint16Array, 1, 65535);
  const tiff = tiffOf(samples, 1);
  await expectDamageNamed("frame.tif", tiff, tiff.length - 4);
  const png = await pictureOf(samples, 1).png().toBuffer();
  await expectDamageNamed("frame.png", png, png.length - 4);
});

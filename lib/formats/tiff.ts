// The first page of a TIFF file.
import { requireBytes } from "./file-bytes";
import type { Format, OpenFile, StoredImage } from "./format";
import type { Card } from "./image";
import { shotCards } from "./shot-cards";
import { type Picture, storedPicture } from "./stored-picture";
import { readTiffDirectory, type TiffDirectory } from "./tiff-tags";

const TAG = {
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  photometric: 262,
  make: 271,
  model: 272,
  stripOffsets: 273,
  channels: 277,
  stripBytes: 279,
  software: 305,
  tileOffsets: 324,
  tileBytes: 325,
  sampleFormat: 339,
  exposure: 33434,
  focalRatio: 33437,
  exif: 34665,
  iso: 34855,
  time: 36867,
  focalLength: 37386,
} as const;
const UNCOMPRESSED = 1;
/** Deflate stops at 1,032 and LZW near 1,400; this leaves room for a blank picture in any codec. */
const HIGHEST_RATIO = 4096;
/** By photometric interpretation: two kinds of grey, RGB, a palette and YCbCr. */
const PLANES: Record<number, number | undefined> = { 0: 1, 1: 1, 2: 3, 3: 3, 6: 3 };
const NUMBER_KINDS: Record<number, string | undefined> = { 1: "unsigned", 2: "signed", 3: "float" };
const SAMPLES: Record<string, Picture["sample"] | undefined> = {
  "8-bit unsigned": "u8",
  "16-bit unsigned": "u16le",
  "32-bit unsigned": "i32be",
  "32-bit float": "f32le",
};

async function cardsOf(tags: TiffDirectory): Promise<Card[]> {
  const [exif = tags] = await tags.children(TAG.exif, 1);
  const software = await tags.text(TAG.software);
  const cards = shotCards({
    make: await tags.text(TAG.make),
    model: await tags.text(TAG.model),
    exposureSeconds: (await exif.numbers(TAG.exposure))[0],
    iso: (await exif.numbers(TAG.iso))[0],
    focalLengthMm: (await exif.numbers(TAG.focalLength))[0],
    focalRatio: (await exif.numbers(TAG.focalRatio))[0],
    time: (await exif.text(TAG.time)).replace(/^(\d{4}):(\d\d):/, "$1-$2-"),
  });
  return software ? [...cards, { keyword: "SWCREATE", value: software }] : cards;
}

/** The bytes in all strips or tiles, each of which must lie inside the file. */
async function countStoredBytes(file: OpenFile, tags: TiffDirectory): Promise<number> {
  const tiles = await tags.numbers(TAG.tileOffsets);
  const offsets = tiles.length > 0 ? tiles : await tags.numbers(TAG.stripOffsets);
  const lengths = await tags.numbers(tiles.length > 0 ? TAG.tileBytes : TAG.stripBytes);
  const end = offsets.reduce((last, offset, index) => Math.max(last, offset + (lengths[index] ?? 0)), 0);
  requireBytes(file, end);
  return lengths.reduce((total, length) => total + length, 0) || file.bytes;
}

async function inspect(file: OpenFile): Promise<StoredImage> {
  const tags = await readTiffDirectory(file);
  const first = async (tag: number, fallback: number): Promise<number> => (await tags.numbers(tag))[0] ?? fallback;
  const width = await first(TAG.width, 0);
  const height = await first(TAG.height, 0);
  const bits = await first(TAG.bits, 1);
  const channels = await first(TAG.channels, 1);
  const planes = PLANES[await first(TAG.photometric, 1)];
  if (!planes) throw new Error("its colours are neither grey nor RGB. Save it as RGB");
  const kind = `${bits}-bit ${NUMBER_KINDS[await first(TAG.sampleFormat, 1)] ?? "unknown"}`;
  const sample = SAMPLES[kind];
  if (!sample) throw new Error(`it holds ${kind} numbers. Save it as 16-bit unsigned or 32-bit float`);
  const stored = await countStoredBytes(file, tags);
  const ratio = (await first(TAG.compression, UNCOMPRESSED)) === UNCOMPRESSED ? 1 : HIGHEST_RATIO;
  if (channels < 1 || (width * height * channels * bits) / 8 > stored * ratio) {
    throw new Error(`its header is damaged (${stored} bytes cannot hold ${width}×${height} pixels)`);
  }
  // Editors often leave Exif offsets dangling, which does the pixels no harm.
  const cards = await cardsOf(tags).catch(() => []);
  return storedPicture(file, { width, height, planes, channels, sample, cards });
}

export const tiffFormat: Format = { extensions: [".tif", ".tiff"], inspect };

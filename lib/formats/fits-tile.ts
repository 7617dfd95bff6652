// One compressed tile to samples. An error's message follows "tile 7 ".
import { gunzipSync, constants as zlib } from "node:zlib";
import { decodeHcompress } from "./fits-hcompress";
import { decodePlio } from "./fits-plio";
import { dequantize } from "./fits-quantize";
import { decodeRice } from "./fits-rice";
import { type FitsSample, toNumbers, toSamples } from "./fits-samples";
import { type Cell, readCell, type Table } from "./fits-table";
import { SAMPLE_BYTES } from "./image";

const INTEGERS: FitsSample[] = ["u8", "i16be", "i32be", "i64be"];
const FLOATS: FitsSample[] = ["f32be", "f64be"];
const RANGES: Partial<Record<FitsSample, number[]>> = { u8: [0, 255], i16be: [-32768, 32767] };

/** Numbers, or big-endian samples whose width shows from their length. */
type Unpacked = Int32Array | Float64Array | Buffer;
type Codec = (bytes: Buffer, count: number, coding: TileCoding) => Unpacked;

export type TileCoding = {
  table: Table;
  sample: FitsSample;
  codec: Codec;
  /** Values that a column may give tile by tile instead. */
  keywords: Record<string, number | undefined>;
  /** ZQUANTIZ. */
  method: string;
  ditherSeed: number;
  /** What an integer image holds where there is no data. */
  blank?: number;
  unsigned: boolean;
  pixelBytes: number;
  blockSize: number;
  smooth: boolean;
};

function gunzip(bytes: Buffer, count: number): Buffer {
  try {
    const maxOutputLength = Math.min(count * 8, 2 ** 32 - 1);
    return gunzipSync(bytes, { maxOutputLength, chunkSize: Math.min(maxOutputLength + zlib.Z_MIN_CHUNK, 2 ** 16) });
  } catch {
    throw new Error("cannot be inflated");
  }
}

/** GZIP_2 stores every sample's first byte, then every second byte, and so on. */
function gunzipShuffled(packed: Buffer, count: number): Buffer {
  const shuffled = gunzip(packed, count);
  const size = Math.floor(shuffled.length / count);
  const bytes = Buffer.alloc(shuffled.length);
  for (let byte = 0; byte < size; byte++)
    for (let i = 0; i < count; i++) bytes[i * size + byte] = shuffled[byte * count + i];
  return bytes;
}

const rice: Codec = (bytes, count, { pixelBytes, blockSize }) => decodeRice(bytes, count, pixelBytes, blockSize);

/** PLIO holds no negative numbers, so unsigned pixels are stored without their offset. */
const plio: Codec = (bytes, count, { unsigned }) => {
  const values = decodePlio(bytes, count);
  return unsigned ? values.map((value) => value - 32768) : values;
};

/** A lossy tile can overshoot the range of its type. */
const hcompress: Codec = (bytes, count, { smooth, sample }) => {
  const values = decodeHcompress(bytes, count, smooth);
  const [low, high] = RANGES[sample] ?? [-(2 ** 31), 2 ** 31 - 1];
  for (let i = 0; i < count; i++) values[i] = Math.min(Math.max(values[i], low), high);
  return values;
};

export const CODECS = new Map<string, Codec>([
  ["RICE_1", rice],
  ["RICE_ONE", rice],
  ["GZIP_1", gunzip],
  ["GZIP_2", gunzipShuffled],
  ["HCOMPRESS_1", hcompress],
  ["PLIO_1", plio],
  ["NOCOMPRESS", (bytes) => bytes],
]);

function cellOf(bytes: Buffer, count: number, candidates: FitsSample[]): Cell {
  const sample = candidates.find((each) => SAMPLE_BYTES[each] * count === bytes.length);
  if (!sample) throw new Error("has the wrong size");
  return { bytes, sample };
}

function convertCell({ bytes, sample }: Cell, wanted: FitsSample): Buffer {
  return sample === wanted ? bytes : toSamples(toNumbers(bytes, sample), wanted);
}

/** Gives `count` big-endian samples of the image's type. */
export function decodeTile(coding: TileCoding, data: Buffer, row: number, count: number): Buffer {
  const { table, sample, method } = coding;
  const cell = (name: string): Cell | undefined => readCell(table, data, row, name);
  const setting = (name: string): number | undefined => {
    const own = cell(name);
    return own ? toNumbers(own.bytes, own.sample)[0] : coding.keywords[name];
  };
  const isFloat = FLOATS.includes(sample);
  const scale = isFloat && method !== "NONE" ? setting("ZSCALE") : undefined;
  const blank = setting("ZBLANK");

  const packed = cell("COMPRESSED_DATA");
  // A tile that could not be quantised keeps its own values, in another column.
  const gzipped = packed ? undefined : cell("GZIP_COMPRESSED_DATA");
  if (gzipped) return convertCell(cellOf(gunzip(gzipped.bytes, count), count, isFloat ? FLOATS : INTEGERS), sample);
  const plain = packed ? undefined : cell("UNCOMPRESSED_DATA");
  const unpacked = packed ? coding.codec(packed.bytes, count, coding) : plain?.bytes;
  if (!unpacked) throw new Error("is empty");

  let values: ArrayLike<number> = unpacked;
  if (Buffer.isBuffer(unpacked)) {
    const stored = cellOf(unpacked, count, plain ? [plain.sample] : isFloat && scale === undefined ? FLOATS : INTEGERS);
    const isFinal = isFloat ? FLOATS.includes(stored.sample) : blank === undefined || blank === coding.blank;
    if (isFinal) return convertCell(stored, sample);
    values = toNumbers(stored.bytes, stored.sample);
  }
  if (isFloat) {
    if (scale === undefined) throw new Error("has no scale");
    const seed = row + coding.ditherSeed - 1;
    values = dequantize(values, { method, scale, zero: setting("ZZERO") ?? 0, blank, seed });
  } else if (blank !== undefined && blank !== coding.blank) {
    values = Float64Array.from(values, (value) => (value === blank ? (coding.blank ?? blank) : value));
  }
  return toSamples(values, sample);
}

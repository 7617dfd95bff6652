// The compression codecs of XISF 1.0, and its byte shuffling.
import { deflateSync, inflateSync } from "node:zlib";
import { importInstalled } from "./installed-package";
import { compressLz4, expandLz4 } from "./lz4-block";

export const XISF_CODECS = ["zlib", "lz4", "lz4hc", "zstd"] as const;
export type XisfCodec = (typeof XISF_CODECS)[number];

/** The most that each format can make of one byte. */
export const HIGHEST_RATIO: Record<XisfCodec, number> = { zlib: 1032, lz4: 255, lz4hc: 255, zstd: 32768 };

const LZ4HC_ATTEMPTS = 16;
const ZSTD_LEVEL = 3;

type Zstd = typeof import("@bokuweb/zstd-wasm");
let zstd: Promise<Zstd> | undefined;

function loadZstd(): Promise<Zstd> {
  zstd ??= importInstalled<{ default: Zstd }>("@bokuweb/zstd-wasm").then(async ({ default: library }) => {
    await library.init();
    return library;
  });
  return zstd;
}

/** The size that a Zstandard frame states, if it states one (RFC 8878, section 3.1.1.1). */
function statedSize(frame: Buffer): number | undefined {
  if (frame.readUInt32LE(0) !== 0xfd2fb528 || frame[4] & 8) throw new Error("This is not a Zstandard frame");
  const singleSegment = (frame[4] >> 5) & 1;
  const at = 6 - singleSegment + [0, 1, 2, 4][frame[4] & 3];
  const length = [singleSegment, 2, 4, 8][frame[4] >> 6];
  if (length === 0) return undefined;
  return length === 8 ? Number(frame.readBigUInt64LE(at)) : frame.readUIntLE(at, length) + (length === 2 ? 256 : 0);
}

/** Undefined for a block that is damaged, or that does not give exactly `size` bytes. */
export async function expandBlock(codec: XisfCodec, block: Buffer, size: number): Promise<Uint8Array | undefined> {
  const library = codec === "zstd" ? await loadZstd() : undefined;
  try {
    if (codec === "lz4" || codec === "lz4hc") return expandLz4(block, size);
    // The library allocates whatever a frame states.
    if (library && (statedSize(block) ?? size) !== size) return undefined;
    const bytes =
      library?.decompress(block, { defaultHeapSize: size }) ?? inflateSync(block, { maxOutputLength: size });
    return bytes.length === size ? bytes : undefined;
  } catch {
    return undefined;
  }
}

export async function compressBlock(codec: XisfCodec, data: Uint8Array): Promise<Uint8Array> {
  if (codec === "zlib") return deflateSync(data);
  if (codec === "zstd") return (await loadZstd()).compress(data, ZSTD_LEVEL);
  return compressLz4(data, codec === "lz4hc" ? LZ4HC_ATTEMPTS : 1);
}

/** Turns rows of `columns` bytes into rows of `rows` bytes. Bytes after the last whole row stay. */
function transpose(bytes: Uint8Array, rows: number, columns: number): Uint8Array {
  const result = new Uint8Array(bytes.length);
  for (let row = 0, from = 0; row < rows; row++) {
    for (let column = 0, to = row; column < columns; column++, to += rows) result[to] = bytes[from++];
  }
  result.set(bytes.subarray(rows * columns), rows * columns);
  return result;
}

/** Every item's first byte, then every second byte, and so on, which compresses better. */
export function shuffle(bytes: Uint8Array, itemBytes: number): Uint8Array {
  return transpose(bytes, Math.floor(bytes.length / itemBytes), itemBytes);
}

export function unshuffle(bytes: Uint8Array, itemBytes: number): Uint8Array {
  return transpose(bytes, itemBytes, Math.floor(bytes.length / itemBytes));
}

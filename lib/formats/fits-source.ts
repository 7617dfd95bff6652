// The bytes of a FITS file, whether or not it is gzipped.
import { open } from "node:fs/promises";
import { createGunzip } from "node:zlib";
import { messageOf } from "../errors";
import { systemCodeOf } from "../file-error";
import { readBytes, requireBytes } from "./file-bytes";
import type { OpenFile } from "./format";
import { checkDecodedBytes } from "./limits";

/** Deflate cannot shrink anything further. */
export const MAX_DEFLATE_RATIO = 1032;
const FIRST_READ_BYTES = 16 * 1024;
const BULK_READ_BYTES = 1024 * 1024;

export type Source = {
  packed: boolean;
  /** Shorter than asked where the file ends. No read may start before the end of an earlier one. */
  read(position: number, length: number): Promise<Buffer>;
  /** Refuses a file that cannot reach so far. */
  require(end: number): void;
  /** Tests the checksum, where there is one. */
  verify(): Promise<void>;
};

function plainSource(file: OpenFile, start: Buffer): Source {
  return {
    packed: false,
    read: async (position, length) => {
      const end = Math.min(position + length, file.bytes);
      return end <= start.length || end <= position
        ? start.subarray(position, end)
        : readBytes(file, position, end - position);
    },
    require: (end) => requireBytes(file, end),
    verify: async () => {},
  };
}

/** Inflates only as far as it is asked to. */
async function* inflate(file: OpenFile, start: Buffer, chunkSize: number): AsyncGenerator<Buffer, void> {
  const gunzip = createGunzip({ chunkSize });
  async function feed(): Promise<void> {
    for (let at = 0; at < file.bytes && !gunzip.destroyed; ) {
      const piece = at === 0 ? start : await readBytes(file, at, Math.min(chunkSize, file.bytes - at));
      await new Promise((written) => gunzip.write(piece, written));
      at += piece.length;
    }
    gunzip.end();
  }
  feed().catch((error) => gunzip.destroy(error));
  try {
    yield* gunzip;
  } catch (error) {
    const cause = systemCodeOf(error) === "Z_BUF_ERROR" ? "truncated" : `damaged (${messageOf(error)})`;
    throw new Error(`it is ${cause}. Copy it again from its source`);
  }
}

function gzipSource(file: OpenFile, chunks: AsyncGenerator<Buffer, void>): Source {
  let chunk: Buffer = Buffer.alloc(0);
  let chunkStart = 0;
  async function advance(): Promise<boolean> {
    const { value } = await chunks.next();
    if (!value) return false;
    chunkStart += chunk.length;
    chunk = value;
    checkDecodedBytes(chunkStart);
    return true;
  }
  return {
    packed: true,
    async read(position, length) {
      checkDecodedBytes(position + length);
      const bytes = Buffer.allocUnsafeSlow(length);
      let done = 0;
      while (done < length) {
        const at = position + done - chunkStart;
        if (at < chunk.length) done += chunk.copy(bytes, done, at);
        else if (!(await advance())) break;
      }
      return bytes.subarray(0, done);
    },
    require(end) {
      checkDecodedBytes(end);
      if (end > file.bytes * MAX_DEFLATE_RATIO) throw new Error("it is truncated. Copy it again from its source");
    },
    async verify() {
      while (await advance());
    },
  };
}

/** Goes by the first bytes, since names lie about gzip in both directions. */
export async function withSource<Result>(
  file: OpenFile,
  use: (source: Source) => Promise<Result>,
  chunkSize: number = FIRST_READ_BYTES,
): Promise<Result> {
  const start = await readBytes(file, 0, Math.min(FIRST_READ_BYTES, file.bytes));
  if (start[0] !== 0x1f || start[1] !== 0x8b) return use(plainSource(file, start));
  const chunks = inflate(file, start, chunkSize);
  try {
    return await use(gzipSource(file, chunks));
  } finally {
    await chunks.return();
  }
}

/** Opens the file again, for the whole of a unit's data. */
export async function readData(file: OpenFile, position: number, length: number): Promise<Buffer> {
  const handle = await open(file.path, "r");
  async function read(source: Source): Promise<Buffer> {
    const bytes = await source.read(position, length);
    requireBytes({ bytes: position + bytes.length }, position + length);
    await source.verify();
    return bytes;
  }
  try {
    return await withSource({ ...file, handle }, read, BULK_READ_BYTES);
  } finally {
    await handle.close();
  }
}

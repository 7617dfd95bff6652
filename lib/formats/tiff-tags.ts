// The directories of a TIFF or BigTIFF file, read without its pixels.
import { readBytes } from "./file-bytes";
import type { OpenFile } from "./format";

export type TiffDirectory = {
  /** Empty where the tag is absent. */
  numbers(tag: number): Promise<number[]>;
  text(tag: number): Promise<string>;
  /** The directories that a tag points to, such as Exif's. */
  children(tag: number, most: number): Promise<TiffDirectory[]>;
};

const MAX_ENTRIES = 4096;
const MAX_VALUE_BYTES = 8 * 1024 * 1024;
const RATIONAL = 5;
/** By type code: bytes, text, shorts, longs, rationals, directory offsets, and BigTIFF's long ones. */
const TYPE_BYTES: Record<number, number | undefined> = { 1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 13: 4, 16: 8, 18: 8 };

export async function readTiffDirectory(file: OpenFile): Promise<TiffDirectory> {
  const start = await readBytes(file, 0, 16);
  const signature = start.toString("hex", 0, 4);
  if (!/^(49492[ab]00|4d4d002[ab])$/.test(signature)) throw new Error("it is not a TIFF file, whatever its name says");
  const little = signature.startsWith("49");
  const word = signature.includes("2b") ? 8 : 4;

  function unsigned(bytes: Buffer, at: number, size: number): number {
    if (size === 8) return Number(little ? bytes.readBigUInt64LE(at) : bytes.readBigUInt64BE(at));
    return little ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);
  }

  async function directoryAt(position: number): Promise<TiffDirectory> {
    const countBytes = word === 8 ? 8 : 2;
    const entryBytes = 4 + 2 * word;
    const count = unsigned(await readBytes(file, position, countBytes), 0, countBytes);
    if (count > MAX_ENTRIES) throw new Error(`its header is damaged (it claims ${count} tags)`);
    const table = await readBytes(file, position + countBytes, count * entryBytes);
    const entries = Array.from({ length: count }, (_, index) => table.subarray(index * entryBytes));

    async function fieldOf(tag: number): Promise<{ type: number; size: number; bytes: Buffer }> {
      const entry = entries.find((each) => unsigned(each, 0, 2) === tag);
      const type = entry ? unsigned(entry, 2, 2) : 0;
      const size = TYPE_BYTES[type];
      if (!entry || !size) return { type, size: 1, bytes: Buffer.alloc(0) };
      const length = unsigned(entry, 4, word) * size;
      if (length > MAX_VALUE_BYTES) throw new Error(`its header is damaged (tag ${tag} claims ${length} bytes)`);
      if (length <= word) return { type, size, bytes: entry.subarray(4 + word, 4 + word + length) };
      return { type, size, bytes: await readBytes(file, unsigned(entry, 4 + word, word), length) };
    }

    async function numbers(tag: number): Promise<number[]> {
      const { type, size, bytes } = await fieldOf(tag);
      return Array.from({ length: bytes.length / size }, (_, index) => {
        const at = index * size;
        return type === RATIONAL ? unsigned(bytes, at, 4) / unsigned(bytes, at + 4, 4) : unsigned(bytes, at, size);
      });
    }

    return {
      numbers,
      text: async (tag) => (await fieldOf(tag)).bytes.toString().split("\0", 1)[0].trim(),
      children: async (tag, most) => Promise.all((await numbers(tag)).filter(Boolean).slice(0, most).map(directoryAt)),
    };
  }

  return directoryAt(unsigned(start, word, word));
}

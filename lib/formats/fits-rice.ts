// Rice coding of the differences between neighbours (FITS Standard 4.0, section 10.4.1).
import { BitReader } from "./bit-reader";

/** By bytes per pixel: the width of a block's code, and the code of a block that is stored verbatim. */
const CODINGS = new Map([
  [1, { codeBits: 3, verbatim: 7 }],
  [2, { codeBits: 4, verbatim: 15 }],
  [4, { codeBits: 5, verbatim: 26 }],
]);

export function decodeRice(bytes: Uint8Array, count: number, pixelBytes: number, blockSize: number): Int32Array {
  const coding = CODINGS.get(pixelBytes);
  if (!coding || !Number.isInteger(blockSize) || blockSize < 1) throw new Error("has unknown Rice parameters");
  const { codeBits, verbatim } = coding;
  if ((count / blockSize) * codeBits > bytes.length * 8) throw new Error("ends early");
  const bits = new BitReader(bytes);
  const values = new Int32Array(count);
  const pixelBits = pixelBytes * 8;
  const spare = 32 - pixelBits;
  // Sums wrap around at the pixel's width, and only bytes are unsigned.
  const mask = pixelBytes === 1 ? 0xff : -1;
  let value = bits.read(pixelBits);
  for (let i = 0; i < count; ) {
    const code = bits.read(codeBits);
    if (code > verbatim) throw new Error("has an unknown code");
    for (const end = Math.min(i + blockSize, count); i < end; i++) {
      if (code > 0) {
        const folded =
          code === verbatim ? bits.read(pixelBits) : (bits.readUnary() << (code - 1)) | bits.read(code - 1);
        value = (value + ((folded >>> 1) ^ -(folded & 1))) | 0;
      }
      values[i] = ((value << spare) >> spare) & mask;
    }
  }
  return values;
}

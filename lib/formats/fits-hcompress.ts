// HCOMPRESS: the bit planes of an H-transform, coded as quadtrees (FITS Standard 4.0, section 10.4.4).
import { BitReader } from "./bit-reader";
import { invertHTransform } from "./h-transform";
import type { Rect, Size } from "./image";

const MAGIC = 0xdd99;
const HEADER_BYTES = 25;
/** Coefficients are held as doubles. Those of 32-bit pixels stay below this. */
const MAX_BIT_PLANES = 52;
const DIRECT = 0;
const QUADTREE = 15;

/** The Huffman code of each four-bit value. */
const CODES = "111110 000 001 1000 010 1001 11010 11011 011 11100 1010 11101 1011 11110 111111 1100".split(" ");
/** Indexed by a code with a one before it. */
const VALUES = new Int8Array(128).fill(-1);
for (const [value, code] of CODES.entries()) VALUES[Number.parseInt(`1${code}`, 2)] = value;

function readCoded(bits: BitReader): number {
  let code = 8 | bits.read(3);
  while (VALUES[code] < 0) code = (code << 1) | bits.read(1);
  return VALUES[code];
}

/** A cell holds the bits of a 2×2 block, the top left one highest. */
function bitAt(cells: Uint8Array, cellsPerRow: number, x: number, y: number): number {
  return (cells[(y >> 1) * cellsPerRow + (x >> 1)] >> (3 - 2 * (y & 1) - (x & 1))) & 1;
}

function readBitPlane(bits: BitReader, { width, height }: Size): Uint8Array {
  const coding = bits.read(4);
  if (coding === DIRECT) return new Uint8Array(Math.ceil(width / 2) * Math.ceil(height / 2)).map(() => bits.read(4));
  if (coding !== QUADTREE) throw new Error("has an unknown code");
  let cells = Uint8Array.of(readCoded(bits));
  for (let level = Math.ceil(Math.log2(Math.max(width, height))) - 1; level > 0; level--) {
    const [columns, rows] = [width, height].map((side) => Math.ceil(side / 2 ** level));
    const finer = new Uint8Array(columns * rows);
    for (let y = rows - 1; y >= 0; y--) {
      for (let x = columns - 1; x >= 0; x--) {
        if (bitAt(cells, (columns + 1) >> 1, x, y)) finer[y * columns + x] = readCoded(bits);
      }
    }
    cells = finer;
  }
  return cells;
}

function readQuadrant(bits: BitReader, values: Float64Array, stride: number, area: Rect, planes: number): void {
  if (planes > MAX_BIT_PLANES) throw new Error("has too many bit planes");
  for (let plane = planes - 1; plane >= 0; plane--) {
    const cells = readBitPlane(bits, area);
    const weight = 2 ** plane;
    const cellsPerRow = (area.width + 1) >> 1;
    for (let y = 0; y < area.height; y++) {
      const start = (area.y + y) * stride + area.x;
      for (let x = 0; x < area.width; x++) values[start + x] += weight * bitAt(cells, cellsPerRow, x, y);
    }
  }
}

export function decodeHcompress(bytes: Buffer, count: number, smooth: boolean): Float64Array {
  if (bytes.length < HEADER_BYTES || bytes.readUInt16BE(0) !== MAGIC) throw new Error("is not HCOMPRESS data");
  const [height, width, scale] = [2, 6, 10].map((at) => bytes.readInt32BE(at));
  if (width < 1 || width * height !== count) throw new Error("has the wrong size");
  const values = new Float64Array(count);
  const bits = new BitReader(bytes.subarray(HEADER_BYTES));
  const [left, top] = [Math.ceil(width / 2), Math.ceil(height / 2)];
  readQuadrant(bits, values, width, { x: 0, y: 0, width: left, height: top }, bytes[22]);
  readQuadrant(bits, values, width, { x: left, y: 0, width: width - left, height: top }, bytes[23]);
  readQuadrant(bits, values, width, { x: 0, y: top, width: left, height: height - top }, bytes[23]);
  readQuadrant(bits, values, width, { x: left, y: top, width: width - left, height: height - top }, bytes[24]);
  if (bits.read(4) !== 0) throw new Error("has no end mark");
  bits.skipToByte();
  for (let i = 0; i < count; i++) if (values[i] !== 0 && bits.read(1)) values[i] = -values[i];
  values[0] = Number(bytes.readBigInt64BE(14));
  if (scale > 1) for (let i = 0; i < count; i++) values[i] *= scale;
  return invertHTransform(values, { width, height }, smooth ? scale >> 1 : 0);
}

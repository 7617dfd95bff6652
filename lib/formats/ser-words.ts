// What a SER file's pixels say of their own width and byte order, since its header is often wrong about both.
import { readBytes } from "./file-bytes";
import type { OpenFile } from "./format";

const PIECES = 5;
const PIECE_BYTES = 24_000;
/** A whole number of Bayer cells and of colour pixels, in bytes or in words, so like is compared with like. */
const NEIGHBOUR_BYTES = 12;
/** One byte must vary this many times more than the other to be taken as the low one. */
const CLEARLY = 1.5;
/** The two colours in a row of an 8-bit mosaic can differ in noise too, but by less than this. */
const BEYOND_COLOUR = 4;

/** For the first and the second byte of each pair: how much it differs from its neighbour's, and whether it is ever set. */
export type ByteLanes = { roughness: [number, number]; isUsed: [boolean, boolean] };

export async function measureLanes(file: OpenFile, start: number, length: number): Promise<ByteLanes> {
  const lanes: ByteLanes = { roughness: [0, 0], isUsed: [false, false] };
  const size = Math.min(PIECE_BYTES, length);
  for (let piece = 0; piece < (size < length ? PIECES : 1); piece++) {
    const bytes = await readBytes(file, start + 2 * Math.floor(((length - size) * (piece + 0.5)) / PIECES / 2), size);
    for (let at = 0; at < size; at++) {
      if (at >= NEIGHBOUR_BYTES) lanes.roughness[at & 1] += Math.abs(bytes[at] - bytes[at - NEIGHBOUR_BYTES]);
      if (bytes[at] > 0) lanes.isUsed[at & 1] = true;
    }
  }
  return lanes;
}

export function holdsWords({ roughness }: ByteLanes): boolean {
  return Math.max(...roughness) > BEYOND_COLOUR * Math.min(...roughness);
}

/** The low byte is the noisy one. `isFlagged` is the header's flag, which most writers set for big-endian. */
export function isBigEndian({ roughness: [first, second], isUsed }: ByteLanes, isFlagged: boolean): boolean {
  if (first > CLEARLY * second) return false;
  // A first byte that is never set may also be the empty low byte of 8-bit data that was shifted up.
  return isFlagged || (second > CLEARLY * first && isUsed[0]);
}

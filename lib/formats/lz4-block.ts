// The LZ4 block format. lz4js checks no bounds, and can end a block with a match that the reference decoder refuses.
const MIN_MATCH = 4;
const WINDOW = 0xffff;
/** The format ends a block with at least 5 literals, and starts no match in its last 12 bytes. */
const LAST_LITERALS = 5;
const LAST_MATCH_START = 12;

/** Throws unless the block gives exactly `size` bytes. */
export function expandLz4(block: Uint8Array, size: number): Uint8Array {
  const result = new Uint8Array(size);
  let from = 0;
  let to = 0;
  function lengthOf(nibble: number): number {
    let length = nibble;
    for (let more = nibble === 15; more && from < block.length; more = block[from++] === 255) length += block[from];
    return length;
  }
  while (from < block.length) {
    const token = block[from++];
    const literals = lengthOf(token >> 4);
    if (from + literals > block.length || to + literals > size) break;
    for (const end = to + literals; to < end; ) result[to++] = block[from++];
    if (from === block.length && to === size) return result;
    const distance = block[from++] | (block[from++] << 8);
    const end = to + lengthOf(token & 15) + MIN_MATCH;
    if (distance === 0 || distance > to || end > size) break;
    for (; to < end; to++) result[to] = result[to - distance];
  }
  throw new Error("The LZ4 block is damaged");
}

/** Takes the longest match among the last `attempts` places with the same hash. */
export function compressLz4(data: Uint8Array, attempts: number): Uint8Array {
  const result = new Uint8Array(data.length + Math.ceil(data.length / 255) + 16);
  const words = new DataView(data.buffer, data.byteOffset, data.length);
  const latest = new Int32Array(WINDOW + 1).fill(-1);
  const earlier = new Int32Array(WINDOW + 1);
  let to = 0;
  let anchor = 0;
  function writeLength(length: number): void {
    for (let rest = length - 15; rest >= 0; rest -= 255) result[to++] = Math.min(rest, 255);
  }
  function writeLiterals(end: number, extraMatch: number): void {
    result[to++] = (Math.min(end - anchor, 15) << 4) | Math.min(extraMatch, 15);
    writeLength(end - anchor);
    while (anchor < end) result[to++] = data[anchor++];
  }
  for (let at = 0; at <= data.length - LAST_MATCH_START; ) {
    const hash = Math.imul(words.getUint32(at, true), 0x9e3779b1) >>> 16;
    let best = 0;
    let distance = 0;
    for (let from = latest[hash], left = attempts; from >= 0 && at - from <= WINDOW && left > 0; left--) {
      let length = 0;
      while (at + length < data.length - LAST_LITERALS && data[from + length] === data[at + length]) length++;
      if (length > best) {
        best = length;
        distance = at - from;
      }
      from = earlier[from & WINDOW];
    }
    earlier[at & WINDOW] = latest[hash];
    latest[hash] = at;
    if (best < MIN_MATCH) {
      at++;
      continue;
    }
    writeLiterals(at, best - MIN_MATCH);
    result[to++] = distance & 255;
    result[to++] = distance >> 8;
    writeLength(best - MIN_MATCH);
    at += best;
    anchor = at;
  }
  writeLiterals(data.length, 0);
  return result.subarray(0, to);
}

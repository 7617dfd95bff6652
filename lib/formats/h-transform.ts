// The inverse of HCOMPRESS's integer Haar transform. Each 2×2 block is a sum, two slopes and a twist.
import type { Size } from "./image";

/** To the nearest multiple of a power of two, halves away from zero. */
function roundTo(value: number, step: number): number {
  return Math.sign(value) * Math.floor(Math.abs(value) / step + 0.5) * step;
}

function clamp(value: number, low: number, high: number): number {
  return Math.max(Math.min(value, high), low);
}

/** One level's blocks, each with its four coefficients side by side. Those past an odd edge are zero. */
function gatherBlocks(sums: Float64Array, coefficients: Float64Array, stride: number, size: Size): Float64Array {
  const [columns, rows] = [Math.ceil(size.width / 2), Math.ceil(size.height / 2)];
  const blocks = new Float64Array(4 * columns * rows);
  for (let y = 0, at = 0; y < rows; y++) {
    const tall = rows + y < size.height;
    for (let x = 0; x < columns; x++, at += 4) {
      const wide = columns + x < size.width;
      blocks[at] = sums[y * columns + x];
      if (wide) blocks[at + 1] = coefficients[y * stride + columns + x];
      if (tall) blocks[at + 2] = coefficients[(rows + y) * stride + x];
      if (wide && tall) blocks[at + 3] = coefficients[(rows + y) * stride + columns + x];
    }
  }
  return blocks;
}

/** Moves slopes and twists towards what the neighbours imply, as far as the loss allows, and with no overshoot. */
function smoothBlocks(blocks: Float64Array, { width, height }: Size, reach: number): void {
  const [columns, rows] = [Math.ceil(width / 2), Math.ceil(height / 2)];
  const down = 4 * columns;
  const nudge = (at: number, wanted: number, low: number, high: number, gain: number): void => {
    if (low < high) blocks[at] += clamp(Math.trunc(clamp(wanted, low, high) / gain - blocks[at]), -reach, reach);
  };
  const smoothSlope = (at: number, step: number, slope: number): void => {
    const [before, after] = [blocks[at] - blocks[at - step], blocks[at + step] - blocks[at]];
    const [low, high] = [Math.min(Math.max(before, after), 0), Math.max(Math.min(before, after), 0)];
    nudge(at + slope, before + after, 4 * low, 4 * high, 8);
  };
  const smoothTwist = (at: number): void => {
    const [across, along] = [2 * blocks[at + 1], 2 * blocks[at + 2]];
    const rises = [down + 4, down - 4, 4 - down, -4 - down].map((step) => blocks[at + step] - blocks[at]);
    const twists = [rises[0], -rises[1], -rises[2], rises[3]];
    const tilts = [-along - across, along - across, across - along, along + across];
    const low = Math.max(...twists.map((twist, corner) => Math.min(twist, 0) + tilts[corner]));
    const high = Math.min(...twists.map((twist, corner) => Math.max(twist, 0) + tilts[corner]));
    nudge(at + 3, twists[0] + twists[1] + twists[2] + twists[3], 16 * low, 16 * high, 64);
  };
  for (let y = 0, at = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++, at += 4) {
      const [innerX, innerY] = [x > 0 && x < columns - 1, y > 0 && y < rows - 1];
      if (innerX) smoothSlope(at, 4, 1);
      if (innerY) smoothSlope(at, down, 2);
      if (innerX && innerY) smoothTwist(at);
    }
  }
}

function expandBlocks(blocks: Float64Array, { width, height }: Size, level: number): Float64Array {
  const result = new Float64Array(width * height);
  const unit = 2 ** level;
  const divisor = level === 0 ? 4 : 2;
  for (let y = 0, at = 0; y < height; y += 2) {
    for (let x = 0; x < width; x += 2, at += 4) {
      // The transform drops the low bits that the other coefficients determine, and they are put back here.
      const twist = roundTo(blocks[at + 3], unit);
      const low = twist & unit;
      let across = roundTo(blocks[at + 1], 2 * unit);
      let along = roundTo(blocks[at + 2], 2 * unit);
      across += across >= 0 ? -low : low;
      along += along >= 0 ? -low : low;
      const next = (twist ^ across ^ along) & (2 * unit);
      const sum = blocks[at] + (blocks[at] < 0 && low === 0 ? next : low - next);
      const corner = y * width + x;
      result[corner] = Math.floor((sum - along - across + twist) / divisor);
      if (x + 1 < width) result[corner + 1] = Math.floor((sum - along + across - twist) / divisor);
      if (y + 1 === height) continue;
      result[corner + width] = Math.floor((sum + along - across - twist) / divisor);
      if (x + 1 < width) result[corner + width + 1] = Math.floor((sum + along + across + twist) / divisor);
    }
  }
  return result;
}

/** `smoothing` is how far a coefficient may be moved to hide the blocks of a lossy image. */
export function invertHTransform(coefficients: Float64Array, { width, height }: Size, smoothing: number): Float64Array {
  const levels = Math.ceil(Math.log2(Math.max(width, height)));
  if (levels === 0) return coefficients;
  let sums: Float64Array = Float64Array.of(roundTo(coefficients[0], 2 ** (levels + 1)));
  for (let level = levels - 1; level >= 0; level--) {
    const size = { width: Math.ceil(width / 2 ** level), height: Math.ceil(height / 2 ** level) };
    const blocks = gatherBlocks(sums, coefficients, width, size);
    if (smoothing > 0) smoothBlocks(blocks, size, smoothing);
    sums = expandBlocks(blocks, size, level);
  }
  return sums;
}

import { alternating, appendHits, medianOfFour } from "./lanes";

/** Dividing by less than this would only amplify noise. */
const DEAD_FLAT: f32 = 0.02;

/**
 * In place, `(pixel − darkScale × dark − pedestal) / flat × gain − offset`. A master at address 0 is absent.
 * `levels` holds four gains, then four offsets, for the 2×2 cell at the first pixel.
 */
export function calibrate(
  pixels: usize,
  stride: usize,
  width: usize,
  height: usize,
  dark: usize,
  darkStride: usize,
  darkScale: f32,
  pedestal: f32,
  flat: usize,
  flatStride: usize,
  levels: usize,
): void {
  const darkScales = f32x4.splat(darkScale);
  const pedestals = f32x4.splat(pedestal);
  const dead = f32x4.splat(DEAD_FLAT);
  const one = f32x4.splat(1);
  for (let y: usize = 0; y < height; y++) {
    const cell = levels + (y & 1) * 8;
    const gain = alternating(load<f32>(cell), load<f32>(cell, 4));
    const offset = alternating(load<f32>(cell, 16), load<f32>(cell, 20));
    const row = pixels + y * stride;
    const darkRow = dark + y * darkStride;
    const flatRow = flat + y * flatStride;
    for (let x: usize = 0; x < width * 4; x += 16) {
      let value = f32x4.sub(v128.load(row + x), pedestals);
      if (dark) value = f32x4.sub(value, f32x4.mul(v128.load(darkRow + x), darkScales));
      if (flat) {
        const response = v128.load(flatRow + x);
        value = f32x4.div(value, v128.bitselect(response, one, f32x4.gt(response, dead)));
      }
      v128.store(row + x, f32x4.sub(f32x4.mul(value, gain), offset));
    }
  }
}

/**
 * Lists (x, y, excess) for pixels that differ by more than `threshold` from the median of the four pixels two
 * steps away, which share their Bayer colour. A rim of three pixels is not searched. Returns the count.
 */
export function findSpikes(
  pixels: usize,
  stride: usize,
  width: i32,
  height: i32,
  threshold: f32,
  hits: usize,
  capacity: i32,
): i32 {
  const limit = f32x4.splat(threshold);
  let count = 0;
  for (let y = 3; y < height - 3; y++) {
    for (let x = 3; x < width - 3; x += 4) {
      const at = pixels + usize(y) * stride + usize(x) * 4;
      const around = inline.always(
        medianOfFour(v128.load(at - 8), v128.load(at + 8), v128.load(at - 2 * stride), v128.load(at + 2 * stride)),
      );
      const excess = f32x4.sub(v128.load(at), around);
      const lanes = i32x4.bitmask(f32x4.gt(f32x4.abs(excess), limit));
      if (lanes) count = appendHits(hits, count, capacity, lanes, x, y, width - 3, excess);
    }
  }
  return count;
}

import { alternating, appendHits, medianOfFour } from "./lanes";

/** Dividing by less than this would only amplify noise. */
const DEAD_FLAT: f32 = 0.02;

/** Turns a flat into the factor that undoes it, in place. */
export function invertFlat(pixels: usize, bytes: usize): void {
  const one = f32x4.splat(1);
  for (let at = pixels; at < pixels + bytes; at += 16) {
    const response = v128.load(at);
    v128.store(at, f32x4.div(one, v128.bitselect(response, one, f32x4.gt(response, f32x4.splat(DEAD_FLAT)))));
  }
}

function corrected(value: v128, dark: v128, flat: v128, gain: v128, offset: v128): v128 {
  return f32x4.sub(f32x4.mul(f32x4.mul(f32x4.sub(value, dark), flat), gain), offset);
}

/**
 * Writes `(zero + scale × sample − dark) × flat × gain − offset`, where `flat` is inverted. The samples are floats,
 * which may be the target itself, or with `integers` the 16-bit big-endian ones that most cameras write.
 * `levels` holds four gains, then four offsets, for the 2×2 cell at the first pixel.
 * An absent master is one neutral row with a stride of 0.
 */
export function calibrate(
  samples: usize,
  sampleStride: usize,
  integers: bool,
  scale: f32,
  zero: f32,
  target: usize,
  stride: usize,
  width: usize,
  height: usize,
  dark: usize,
  darkStride: usize,
  flat: usize,
  flatStride: usize,
  levels: usize,
): void {
  const scales = f32x4.splat(scale);
  const zeros = f32x4.splat(zero);
  for (let y: usize = 0; y < height; y++) {
    const cell = levels + (y & 1) * 8;
    const gain = alternating(load<f32>(cell), load<f32>(cell, 4));
    const offset = alternating(load<f32>(cell, 16), load<f32>(cell, 20));
    let from = samples + y * sampleStride;
    let darks = dark + y * darkStride;
    let flats = flat + y * flatStride;
    const end = target + y * stride + width * 4;
    for (let to = target + y * stride; to < end; to += 32) {
      let left = v128.load(from);
      let right: v128;
      if (integers) {
        const swapped = v128.or(i16x8.shl(left, 8), i16x8.shr_u(left, 8));
        left = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(swapped));
        right = f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_s(swapped));
        from += 16;
      } else {
        right = v128.load(from, 16);
        from += 32;
      }
      left = f32x4.add(f32x4.mul(left, scales), zeros);
      right = f32x4.add(f32x4.mul(right, scales), zeros);
      v128.store(to, corrected(left, v128.load(darks), v128.load(flats), gain, offset));
      v128.store(to, corrected(right, v128.load(darks, 16), v128.load(flats, 16), gain, offset), 16);
      darks += 32;
      flats += 32;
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

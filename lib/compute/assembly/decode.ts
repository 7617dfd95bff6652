// Stored samples to floats. The codes are those of SAMPLE_CODES in formats/region.ts.
const U8 = 0;
const I16BE = 1;
const U16LE = 2;
const I32BE = 3;
const I64BE = 4;
const F32BE = 5;
const F32LE = 6;

export function copyRows(
  source: usize,
  sourceStride: usize,
  target: usize,
  targetStride: usize,
  rowBytes: usize,
  rows: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    memory.copy(target + row * targetStride, source + row * sourceStride, rowBytes);
  }
}

function sampleAt(code: i32, row: usize, x: usize): f64 {
  if (code === U8) return f64(load<u8>(row + x));
  if (code === I16BE) return f64(bswap<i16>(load<i16>(row + x * 2)));
  if (code === U16LE) return f64(load<u16>(row + x * 2));
  if (code === I32BE) return f64(bswap<i32>(load<i32>(row + x * 4)));
  if (code === I64BE) return f64(bswap<i64>(load<i64>(row + x * 8)));
  if (code === F32BE) return f64(reinterpret<f32>(bswap<i32>(load<i32>(row + x * 4))));
  if (code === F32LE) return f64(load<f32>(row + x * 4));
  return reinterpret<f64>(bswap<i64>(load<i64>(row + x * 8)));
}

function scaled(integers: v128, scale: v128, zero: v128): v128 {
  return f32x4.add(f32x4.mul(f32x4.convert_i32x4_s(integers), scale), zero);
}

/** Writes `zero + scale × sample`, or NaN where that is infinite or the sample equals `blank`. */
export function decode(
  code: i32,
  source: usize,
  sourceStride: usize,
  target: usize,
  targetStride: usize,
  width: usize,
  height: usize,
  scale: f64,
  zero: f64,
  blank: f64,
): void {
  const scales = f32x4.splat(f32(scale));
  const zeros = f32x4.splat(f32(zero));
  const vectorCode = F64.isNaN(blank) ? code : -1;
  for (let y: usize = 0; y < height; y++) {
    const from = source + y * sourceStride;
    const to = target + y * targetStride;
    if (vectorCode === I16BE) {
      for (let x: usize = 0; x < width; x += 8) {
        const stored = v128.load(from + x * 2);
        const swapped = v128.or(i16x8.shl(stored, 8), i16x8.shr_u(stored, 8));
        v128.store(to + x * 4, scaled(i32x4.extend_low_i16x8_s(swapped), scales, zeros));
        v128.store(to + x * 4, scaled(i32x4.extend_high_i16x8_s(swapped), scales, zeros), 16);
      }
    } else if (vectorCode === U16LE) {
      for (let x: usize = 0; x < width; x += 4) {
        v128.store(to + x * 4, scaled(v128.load16x4_u(from + x * 2), scales, zeros));
      }
    } else if (vectorCode === U8) {
      for (let x: usize = 0; x < width; x += 4) {
        const bytes = i16x8.extend_low_i8x16_u(v128.load32_zero(from + x));
        v128.store(to + x * 4, scaled(i32x4.extend_low_i16x8_u(bytes), scales, zeros));
      }
    } else if (vectorCode === F32BE || vectorCode === F32LE) {
      const order =
        code === F32BE
          ? i8x16(3, 2, 1, 0, 7, 6, 5, 4, 11, 10, 9, 8, 15, 14, 13, 12)
          : i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
      for (let x: usize = 0; x < width * 4; x += 16) {
        const value = f32x4.add(f32x4.mul(i8x16.swizzle(v128.load(from + x), order), scales), zeros);
        const isInfinite = f32x4.eq(f32x4.abs(value), f32x4.splat(f32.POSITIVE_INFINITY));
        v128.store(to + x, v128.bitselect(f32x4.splat(f32.NaN), value, isInfinite));
      }
    } else {
      for (let x: usize = 0; x < width; x++) {
        const sample = sampleAt(code, from, x);
        const value = f32(zero + scale * sample);
        store<f32>(to + x * 4, sample === blank || abs<f32>(value) === f32.POSITIVE_INFINITY ? f32.NaN : value);
      }
    }
  }
}

/** For each byte of a packed vector, its place among the stored bytes, less the `skipped` ones of earlier vectors. */
function gatherOrder(size: usize, pixelBytes: usize, swap: usize, skipped: i8): v128 {
  const bytes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const within = v128.and(bytes, i8x16.splat(i8(size - 1)));
  // No product passes 63, so a multiplication of 16-bit lanes keeps their two bytes apart.
  const starts = i16x8.mul(i8x16.sub(bytes, within), i16x8.splat(i16(pixelBytes / size)));
  return i8x16.sub(i8x16.add(starts, v128.xor(within, i8x16.splat(i8(swap)))), i8x16.splat(skipped));
}

/**
 * Packs one channel's samples of `size` bytes, from pixels of up to four channels. `sourceStride` may be negative.
 * `swap` is 1 to exchange the bytes of 16-bit samples.
 */
export function gatherRows(
  source: usize,
  sourceStride: isize,
  pixelBytes: usize,
  size: usize,
  swap: usize,
  target: usize,
  width: usize,
  rows: usize,
): void {
  const channels = pixelBytes / size;
  const rowBytes = width * size;
  const first = gatherOrder(size, pixelBytes, swap, 0);
  const second = gatherOrder(size, pixelBytes, swap, 16);
  const third = gatherOrder(size, pixelBytes, swap, 32);
  const fourth = gatherOrder(size, pixelBytes, swap, 48);
  for (let y: usize = 0; y < rows; y++) {
    const from = source + y * usize(sourceStride);
    const to = target + y * rowBytes;
    let x: usize = 0;
    for (; x + 16 <= rowBytes; x += 16) {
      const at = from + x * channels;
      let packed = i8x16.swizzle(v128.load(at), first);
      if (channels > 1) {
        packed = v128.or(packed, i8x16.swizzle(v128.load(at, 16), second));
        packed = v128.or(packed, i8x16.swizzle(v128.load(at, 32), third));
        if (channels > 3) packed = v128.or(packed, i8x16.swizzle(v128.load(at, 48), fourth));
      }
      v128.store(to + x, packed);
    }
    for (; x < rowBytes; x++) {
      const within = x & (size - 1);
      store<u8>(to + x, load<u8>(from + (x - within) * channels + (within ^ swap)));
    }
  }
}

import { appendHits, medianOfFour } from "./lanes";

function greatestOfThree(at: usize): v128 {
  return f32x4.pmax(f32x4.pmax(v128.load(at - 4), v128.load(at)), v128.load(at + 4));
}

function greatestNeighbour(at: usize, stride: usize): v128 {
  const aboveOrBelow = f32x4.pmax(greatestOfThree(at - stride), greatestOfThree(at + stride));
  return f32x4.pmax(aboveOrBelow, f32x4.pmax(v128.load(at - 4), v128.load(at + 4)));
}

function withoutSpike(at: usize, stride: usize): v128 {
  return f32x4.pmin(v128.load(at), inline.always(greatestNeighbour(at, stride)));
}

function columnSums(at: usize, stride: usize, despike: bool): v128 {
  if (!despike) return f32x4.add(v128.load(at), v128.load(at + stride));
  return f32x4.add(inline.always(withoutSpike(at, stride)), inline.always(withoutSpike(at + stride, stride)));
}

/**
 * Averages 2×2 blocks into a target of `width` × `height`. With `despike`, each pixel is first lowered to its
 * brightest neighbour, which removes hot pixels and spares stars; the source then needs a rim of one pixel.
 */
export function binByTwo(
  source: usize,
  sourceStride: usize,
  target: usize,
  targetStride: usize,
  width: usize,
  height: usize,
  despike: bool,
): void {
  const quarter = f32x4.splat(0.25);
  for (let y: usize = 0; y < height; y++) {
    for (let x: usize = 0; x < width * 4; x += 16) {
      const at = source + 2 * (y * sourceStride + x);
      const left = inline.always(columnSums(at, sourceStride, despike));
      const right = inline.always(columnSums(at + 16, sourceStride, despike));
      const sums = f32x4.add(v128.shuffle<f32>(left, right, 0, 2, 4, 6), v128.shuffle<f32>(left, right, 1, 3, 5, 7));
      v128.store(target + y * targetStride + x, f32x4.mul(sums, quarter));
    }
  }
}

function oneTwoOne(at: usize): v128 {
  const centre = v128.load(at + 4);
  return f32x4.add(f32x4.add(v128.load(at), v128.load(at + 8)), f32x4.add(centre, centre));
}

/** A 3×3 binomial blur. Target pixel (x, y) is centred on source pixel (x + 1, y + 1). */
export function smoothByThree(source: usize, target: usize, stride: usize, width: usize, height: usize): void {
  const sixteenth = f32x4.splat(0.0625);
  for (let y: usize = 0; y < height; y++) {
    for (let x = y * stride; x < y * stride + width * 4; x += 16) {
      const middle = oneTwoOne(source + x + stride);
      const outer = f32x4.add(oneTwoOne(source + x), oneTwoOne(source + x + 2 * stride));
      v128.store(target + x, f32x4.mul(f32x4.add(outer, f32x4.add(middle, middle)), sixteenth));
    }
  }
}

/**
 * Lists (x, y, height) for local maxima that stand more than `threshold` above the median of the four pixels
 * `reach` away, so that nebulosity does not count. A rim of `reach` is not searched. Returns the count.
 */
export function findPeaks(
  pixels: usize,
  stride: usize,
  width: i32,
  height: i32,
  reach: i32,
  threshold: f32,
  hits: usize,
  capacity: i32,
): i32 {
  const limit = f32x4.splat(threshold);
  const across = usize(reach) * 4;
  const down = usize(reach) * stride;
  let count = 0;
  for (let y = reach; y < height - reach; y++) {
    for (let x = reach; x < width - reach; x += 4) {
      const at = pixels + usize(y) * stride + usize(x) * 4;
      const value = v128.load(at);
      const around = inline.always(
        medianOfFour(v128.load(at - across), v128.load(at + across), v128.load(at - down), v128.load(at + down)),
      );
      const excess = f32x4.sub(value, around);
      const high = f32x4.gt(excess, limit);
      if (!v128.any_true(high)) continue;
      const lanes = i32x4.bitmask(v128.and(high, f32x4.ge(value, greatestNeighbour(at, stride))));
      if (lanes) count = appendHits(hits, count, capacity, lanes, x, y, width - reach, excess);
    }
  }
  return count;
}

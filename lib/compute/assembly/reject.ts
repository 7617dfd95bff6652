// Combines a pixel's values from every frame. NaN means that a frame does not cover the pixel.
// Pixels go in blocks of 16, a cache line of each frame, and each lane of a vector is one pixel.

import { clipByEsd, clipByLinearFit } from "./sorted-clip";

// The codes are those of METHOD_CODES in imaging/rejection.ts.
const MEAN = 0;
const MEDIAN = 1;
const SIGMA_CLIP = 2;
const WINSORIZED = 3;
const PERCENTILE = 4;
const LINEAR_FIT = 5;
const ESD = 6;

const BLOCK_BYTES: usize = 64;
const MAD_TO_SIGMA: f32 = 1.4826;
/** Huber's cut-off in σ, and the factor that undoes its narrowing of Gaussian noise. */
const WINSOR_CUT: f32 = 1.5;
const WINSOR_CORRECTION: f32 = 1.134;
/** A sample with fewer covering frames than this is not trusted for a first estimate. */
const SMALLEST_SAMPLE = 7;

/** The estimate for the vector in hand. */
let centre = f32x4.splat(0);
let spread = f32x4.splat(0);

function exchange(a: usize, b: usize): void {
  const first = v128.load(a);
  const second = v128.load(b);
  v128.store(a, f32x4.pmin(first, second));
  v128.store(b, f32x4.pmax(second, first));
}

/** A network is its size, its number of exchanges, then pairs of byte offsets. */
function sortBlock(sorted: usize, network: usize): void {
  const end = network + 8 + load<u32>(network, 4) * 8;
  for (let pair = network + 8; pair < end; pair += 8) {
    const a = sorted + load<u32>(pair);
    const b = sorted + load<u32>(pair, 4);
    inline.always(exchange(a, b));
    inline.always(exchange(a + 16, b + 16));
    inline.always(exchange(a + 32, b + 32));
    inline.always(exchange(a + 48, b + 48));
  }
}

/**
 * Copies as many evenly spaced frames as the network sorts, with NaN turned to infinity, and sorts them.
 * Writes how many cover each pixel to `counts`, and returns whether that is enough everywhere.
 */
function sortFrames(values: usize, frames: usize, network: usize, sorted: usize, counts: usize): bool {
  const size = load<u32>(network);
  const infinity = f32x4.splat(f32.POSITIVE_INFINITY);
  const step = (frames << 12) / size;
  let enough = true;
  for (let lane: usize = 0; lane < BLOCK_BYTES; lane += 16) {
    let count = i32x4.splat(0);
    for (let i: usize = 0; i < size; i++) {
      const value = f32x4.pmin(infinity, v128.load(values + ((i * step) >> 12) * BLOCK_BYTES + lane));
      count = i32x4.sub(count, f32x4.lt(value, infinity));
      v128.store(sorted + i * BLOCK_BYTES + lane, value);
    }
    v128.store(counts + lane, count);
    if (v128.any_true(i32x4.lt_s(count, i32x4.splat(SMALLEST_SAMPLE)))) enough = false;
  }
  sortBlock(sorted, network);
  return enough;
}

/** The median and the MAD of sorted values, once for each different count among the lanes. */
function estimateFromSorted(sorted: usize, counts: usize): void {
  centre = f32x4.splat(f32.NaN);
  let done = 0;
  while (done !== 15) {
    const count = load<u32>(counts + ctz(~done) * 4);
    const lanes = i32x4.eq(v128.load(counts), i32x4.splat(count));
    done |= i32x4.bitmask(lanes);
    if (count === 0) continue;
    const half = (count >> 1) * BLOCK_BYTES;
    const lower = v128.load(sorted + ((count - 1) >> 1) * BLOCK_BYTES);
    const median = f32x4.mul(f32x4.add(lower, v128.load(sorted + half)), f32x4.splat(0.5));
    // The values within one MAD of the median are the run of just over half that reaches least far from it.
    let deviation = f32x4.splat(f32.POSITIVE_INFINITY);
    for (let at = sorted; at + half < sorted + count * BLOCK_BYTES; at += BLOCK_BYTES) {
      const reach = f32x4.pmax(f32x4.sub(median, v128.load(at)), f32x4.sub(v128.load(at + half), median));
      deviation = f32x4.pmin(deviation, reach);
    }
    centre = v128.bitselect(median, centre, lanes);
    spread = v128.bitselect(f32x4.mul(deviation, f32x4.splat(MAD_TO_SIGMA)), spread, lanes);
  }
}

/** Sets the estimate to the middle and half the width of the range that each lane's test keeps. */
function estimateByPeeling(sorted: usize, counts: usize, method: i32, sigma: f32, critical: usize): void {
  const range = memory.data(32, 16);
  for (let lane: usize = 0; lane < 16; lane += 4) {
    const count = min(32767, load<i32>(counts + lane));
    const kept =
      count === 0
        ? 0
        : method === ESD
          ? clipByEsd(sorted + lane, count, critical)
          : clipByLinearFit(sorted + lane, count, sigma);
    const low = count === 0 ? f32.NaN : load<f32>(sorted + lane + usize(kept & 0xffff) * BLOCK_BYTES);
    const high = load<f32>(sorted + lane + usize(kept >> 16) * BLOCK_BYTES);
    store<f32>(range + lane, (low + high) / 2);
    // A hair more, so that rounding drops neither end.
    store<f32>(range + lane, (high - low) * 0.50001 + abs<f32>(high) * 2e-7, 16);
  }
  centre = v128.load(range);
  spread = v128.load(range, 16);
}

function updateEstimate(count: v128, total: v128, squares: v128, correction: f32): void {
  const one = f32x4.splat(1);
  const shift = f32x4.div(total, f32x4.pmax(count, one));
  const scatter = f32x4.pmax(f32x4.sub(squares, f32x4.mul(shift, total)), f32x4.splat(0));
  const variance = f32x4.div(scatter, f32x4.pmax(f32x4.sub(count, one), one));
  centre = f32x4.add(centre, shift);
  spread = f32x4.mul(f32x4.sqrt(variance), f32x4.splat(correction));
}

/** One round of Huber's estimate: the mean and deviation of the values, with far ones pulled in. */
function winsorize(values: usize, end: usize, count: v128, typicalNoise: v128): void {
  const middle = centre;
  const high = f32x4.mul(f32x4.pmax(spread, typicalNoise), f32x4.splat(WINSOR_CUT));
  const low = f32x4.neg(high);
  let total = f32x4.splat(0);
  let squares = total;
  for (let at = values; at < end; at += BLOCK_BYTES) {
    const deviation = f32x4.sub(v128.load(at), middle);
    const pulled = v128.and(f32x4.pmin(f32x4.pmax(deviation, low), high), f32x4.eq(deviation, deviation));
    total = f32x4.add(total, pulled);
    squares = f32x4.add(squares, f32x4.mul(pulled, pulled));
  }
  updateEstimate(count, total, squares, WINSOR_CORRECTION);
}

/** One round of sigma clipping: the mean and deviation of the values that lie within the limit. */
function clip(values: usize, end: usize, sigma: v128, typicalNoise: v128): void {
  const middle = centre;
  const limit = f32x4.mul(f32x4.pmax(spread, typicalNoise), sigma);
  let total = f32x4.splat(0);
  let squares = total;
  let count = i32x4.splat(0);
  for (let at = values; at < end; at += BLOCK_BYTES) {
    const deviation = f32x4.sub(v128.load(at), middle);
    const inside = f32x4.le(f32x4.abs(deviation), limit);
    const kept = v128.and(deviation, inside);
    count = i32x4.sub(count, inside);
    total = f32x4.add(total, kept);
    squares = f32x4.add(squares, f32x4.mul(kept, kept));
  }
  updateEstimate(f32x4.convert_i32x4_s(count), total, squares, 1);
}

/** The weighted mean of the values within `limit` of the centre, or within their own frame's limit. */
function meanWithin(values: usize, end: usize, table: usize, limit: v128, keptCounts: usize): v128 {
  const middle = centre;
  let total = f32x4.splat(0);
  let weights = total;
  let count = i32x4.splat(0);
  let entry = table;
  for (let at = values; at < end; at += BLOCK_BYTES) {
    const deviation = f32x4.sub(v128.load(at), middle);
    const inside = f32x4.le(f32x4.abs(deviation), f32x4.pmax(limit, v128.load32_splat(entry, 4)));
    const weight = v128.load32_splat(entry);
    total = f32x4.add(total, v128.and(f32x4.mul(deviation, weight), inside));
    weights = f32x4.add(weights, v128.and(weight, inside));
    count = i32x4.sub(count, inside);
    entry += 8;
  }
  v128.store(keptCounts, count);
  return f32x4.add(middle, f32x4.div(total, f32x4.pmax(weights, f32x4.splat(f32.MIN_NORMAL_VALUE))));
}

function countCovering(at: usize, to: usize, count: v128): v128 {
  const value = v128.load(at);
  v128.store(to, value);
  return i32x4.sub(count, f32x4.eq(value, value));
}

/** Brings a block of every frame together, and counts the frames that cover each pixel. */
function gather(stack: usize, frameBytes: usize, frames: usize, values: usize, coverage: usize): void {
  let a = i32x4.splat(0);
  let b = a;
  let c = a;
  let d = a;
  let at = stack;
  for (let to = values; to < values + frames * BLOCK_BYTES; to += BLOCK_BYTES) {
    a = countCovering(at, to, a);
    b = countCovering(at + 16, to + 16, b);
    c = countCovering(at + 32, to + 32, c);
    d = countCovering(at + 48, to + 48, d);
    at += frameBytes;
  }
  v128.store(coverage, a);
  v128.store(coverage, b, 16);
  v128.store(coverage, c, 32);
  v128.store(coverage, d, 48);
}

/**
 * Combines `pixels` pixels (a multiple of 16) of frames that lie `frameBytes` apart.
 * `table` holds, for each frame, its weight and the deviation within which it is never rejected, and then the
 * limits of the ESD test for 0 to `frames` values.
 * `sampleNetwork` sorts the frames that give the first estimate, and `fullNetwork` all of them.
 * `work` needs 128 bytes a frame. Writes floats to `result`, and integer counts to `coverage` and `kept`.
 */
export function combine(
  stack: usize,
  frameBytes: usize,
  frames: usize,
  pixels: usize,
  method: i32,
  sigma: f32,
  iterations: i32,
  share: f32,
  typicalNoise: f32,
  table: usize,
  sampleNetwork: usize,
  fullNetwork: usize,
  work: usize,
  result: usize,
  coverage: usize,
  kept: usize,
): void {
  const counts = memory.data(64, 16);
  const sorted = work + frames * BLOCK_BYTES;
  const sigmas = f32x4.splat(sigma);
  const noise = f32x4.splat(typicalNoise);
  for (let block: usize = 0; block < pixels * 4; block += BLOCK_BYTES) {
    gather(stack + block, frameBytes, frames, work, coverage + block);
    if (method !== MEAN && !sortFrames(work, frames, sampleNetwork, sorted, counts) && sampleNetwork !== fullNetwork) {
      sortFrames(work, frames, fullNetwork, sorted, counts);
    }
    for (let lane: usize = 0; lane < BLOCK_BYTES; lane += 16) {
      const pixel = block + lane;
      const values = work + lane;
      const end = sorted + lane;
      const covering = v128.load(coverage + pixel);
      let limit = f32x4.splat(f32.POSITIVE_INFINITY);
      if (method === MEAN) {
        centre = v128.and(f32x4.splat(f32.NaN), i32x4.eq(covering, i32x4.splat(0)));
      } else if (method >= LINEAR_FIT) {
        estimateByPeeling(sorted + lane, counts + lane, method, sigma, table + frames * 8);
      } else {
        estimateFromSorted(sorted + lane, counts + lane);
      }
      if (method === MEDIAN) {
        v128.store(result + pixel, centre);
        v128.store(kept + pixel, covering);
        continue;
      }
      if (method === WINSORIZED) {
        for (let round = 0; round < iterations; round++) winsorize(values, end, f32x4.convert_i32x4_s(covering), noise);
      } else if (method === SIGMA_CLIP) {
        for (let round = 1; round < iterations; round++) clip(values, end, sigmas, noise);
      }
      if (method === PERCENTILE) limit = f32x4.mul(f32x4.abs(centre), f32x4.splat(share));
      else if (method >= LINEAR_FIT) limit = spread;
      else if (method !== MEAN) limit = f32x4.mul(spread, sigmas);
      v128.store(result + pixel, meanWithin(values, end, table, limit, kept + pixel));
    }
  }
}

/**
 * Adds the values rejected in each 2×2 block of a tile's first `width` × `height` pixels to a map of 16-bit counts.
 * Returns how many values the frames gave there in all.
 */
export function tallyRejections(
  coverage: usize,
  kept: usize,
  tileStride: usize,
  width: usize,
  height: usize,
  map: usize,
  mapStride: usize,
): i32 {
  let seen = 0;
  for (let y: usize = 0; y < height; y++) {
    for (let x: usize = 0; x < width; x++) {
      const covering = load<i32>(coverage + y * tileStride + x * 4);
      const rejected = covering - load<i32>(kept + y * tileStride + x * 4);
      seen += covering;
      if (rejected <= 0) continue;
      const block = map + (y >> 1) * mapStride + (x & ~1);
      store<u16>(block, load<u16>(block) + rejected);
    }
  }
  return seen;
}

// Rejection that peels values off the ends of one pixel's sorted values, which lie 64 bytes apart.
// Each function leaves the first kept index in the low 16 bits of its result, and the last in the high ones.

function valueAt(sorted: usize, index: i32): f64 {
  return load<f32>(sorted + (usize(index) << 6));
}

/** Fits a line to value against rank, and drops the ends that lie too far from it, until none does. */
export function clipByLinearFit(sorted: usize, count: i32, sigma: f32): i32 {
  let first = 0;
  let last = count - 1;
  while (last - first >= 3) {
    const n = f64(last - first + 1);
    const middle = f64(first + last) / 2;
    let total: f64 = 0;
    let moment: f64 = 0;
    for (let i = first; i <= last; i++) {
      total += valueAt(sorted, i);
      moment += valueAt(sorted, i) * (i - middle);
    }
    const mean = total / n;
    const slope = (12 * moment) / (n * (n * n - 1));
    let misses: f64 = 0;
    for (let i = first; i <= last; i++) misses += Math.abs(valueAt(sorted, i) - mean - slope * (i - middle));
    // Sorted Gaussian noise bends away from a line at its ends, by up to about an eighth of the line's rise.
    const limit = sigma * (misses / n + (slope * n) / 8);
    const before = last - first;
    while (last - first > 2 && valueAt(sorted, last) - mean - slope * (last - middle) > limit) last--;
    while (last - first > 2 && mean + slope * (first - middle) - valueAt(sorted, first) > limit) first++;
    if (last - first === before) break;
  }
  return first | (last << 16);
}

/** Rosner's generalised extreme Studentised deviate test. `critical` holds its limit for each count of values. */
export function clipByEsd(sorted: usize, count: i32, critical: usize): i32 {
  const origin = valueAt(sorted, count >> 1);
  let total: f64 = 0;
  let squares: f64 = 0;
  for (let i = 0; i < count; i++) {
    const value = valueAt(sorted, i) - origin;
    total += value;
    squares += value * value;
  }
  let first = 0;
  let last = count - 1;
  let kept = last << 16;
  // At most three in ten may be outliers.
  for (let n = count; n > 3 && 10 * (count - n + 1) <= 3 * count; n--) {
    const mean = total / n;
    const deviation = Math.sqrt(Math.max(0, squares - mean * total) / (n - 1));
    const isHigh = valueAt(sorted, last) - origin - mean >= mean + origin - valueAt(sorted, first);
    const value = valueAt(sorted, isHigh ? last-- : first++) - origin;
    if (Math.abs(value - mean) > load<f32>(critical + n * 4) * deviation) kept = first | (last << 16);
    total -= value;
    squares -= value * value;
  }
  return kept;
}

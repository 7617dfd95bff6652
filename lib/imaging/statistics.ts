/** Scales the median absolute deviation to a standard deviation, for Gaussian noise. */
export const MAD_TO_SIGMA = 1.4826;

export type Level = { median: number; sigma: number };

/**
 * Moves the values from `low` up to `end` that lie below the pivot, or with `orEqual` at it too, to the front, and
 * says where the others begin. Every value is swapped, since on noise a branch would be guessed wrong half the time.
 */
function partition(
  values: Float32Array | Float64Array,
  low: number,
  end: number,
  pivot: number,
  orEqual: boolean,
): number {
  let split = low;
  for (let i = low; i < end; i++) {
    const value = values[i];
    values[i] = values[split];
    values[split] = value;
    split += orEqual ? +(value <= pivot) : +(value < pivot);
  }
  return split;
}

/** The k-th smallest value, by quickselect. It ends at `k`, with none larger before it. The array must hold no NaN. */
export function selectInPlace(values: Float32Array | Float64Array, k: number): number {
  let low = 0;
  let end = values.length;
  while (end - low > 1) {
    const a = values[low + ((end - low) >> 2)];
    const b = values[k];
    const c = values[end - 1 - ((end - low) >> 2)];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    const split = partition(values, low, end, pivot, false);
    if (k < split) end = split;
    else if (split > low) low = split;
    else {
      // The pivot is the least, perhaps many times over. A NaN would leave nothing behind it, and never end.
      low = Math.max(low + 1, partition(values, low, end, pivot, true));
      if (k < low) break;
    }
  }
  return values[k];
}

/** Reorders the array, which must hold no NaN. NaN for an empty array. */
export function medianInPlace(values: Float32Array | Float64Array): number {
  if (values.length === 0) return Number.NaN;
  const middle = values.length >> 1;
  const upper = selectInPlace(values, middle);
  if (values.length % 2 === 1) return upper;
  let lower = values[0];
  for (let i = 1; i < middle; i++) if (values[i] > lower) lower = values[i];
  return (lower + upper) / 2;
}

/** From 0 to 1, spread evenly whatever the count. `% 1` would give the same, at ten times the cost. */
export function goldenShare(index: number): number {
  const turns = index * 0.6180339887;
  return turns - Math.floor(turns);
}

/** A copy of the finite values, evenly thinned to at most `limit`. */
export function finiteSample(values: ArrayLike<number>, limit: number = Number.POSITIVE_INFINITY): Float64Array {
  const count = Math.min(values.length, limit);
  const sample = new Float64Array(count);
  const step = values.length / count;
  let kept = 0;
  for (let i = 0; i < count; i++) {
    // The golden-ratio jitter keeps the picks from lining up with columns or Bayer cells.
    const value = values[Math.floor((i + goldenShare(i)) * step)];
    if (Number.isFinite(value)) sample[kept++] = value;
  }
  return sample.subarray(0, kept);
}

export function median(values: ArrayLike<number>): number {
  return medianInPlace(finiteSample(values));
}

/** The value below which `fraction` of the finite values lie. */
export function quantile(values: ArrayLike<number>, fraction: number, limit?: number): number {
  const sample = finiteSample(values, limit);
  return sample.length ? selectInPlace(sample, Math.round(fraction * (sample.length - 1))) : Number.NaN;
}

/** The median, and the standard deviation that the median absolute deviation implies. */
export function measureLevel(values: ArrayLike<number>, limit: number = 100_000): Level {
  const sample = finiteSample(values, limit);
  const centre = medianInPlace(sample);
  for (let i = 0; i < sample.length; i++) sample[i] = Math.abs(sample[i] - centre);
  return { median: centre, sigma: MAD_TO_SIGMA * medianInPlace(sample) };
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** Rounds to significant digits, for metrics and messages. */
export function rounded(value: number, digits: number = 3): number {
  return Number(value.toPrecision(digits));
}

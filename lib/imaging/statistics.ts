/** Scales the median absolute deviation to a standard deviation, for Gaussian noise. */
export const MAD_TO_SIGMA = 1.4826;

export type Level = { median: number; sigma: number };

/** The k-th smallest value, by Hoare's selection. Reorders the array, which must hold no NaN. */
export function selectInPlace(values: Float32Array | Float64Array, k: number): number {
  let low = 0;
  let high = values.length - 1;
  while (low < high) {
    const pivot = values[k];
    let i = low;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i <= j) {
        const held = values[i];
        values[i++] = values[j];
        values[j--] = held;
      }
    }
    if (j < k) low = i;
    if (k < i) high = j;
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

/** A copy of the finite values, evenly thinned to at most `limit`. */
export function finiteSample(values: ArrayLike<number>, limit: number = Number.POSITIVE_INFINITY): Float64Array {
  const count = Math.min(values.length, limit);
  const sample = new Float64Array(count);
  const step = values.length / count;
  let kept = 0;
  for (let i = 0; i < count; i++) {
    // The golden-ratio jitter keeps the picks from lining up with columns or Bayer cells.
    const value = values[Math.floor((i + ((i * 0.6180339887) % 1)) * step)];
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

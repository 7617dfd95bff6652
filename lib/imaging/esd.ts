/** The z above which this share of a Gaussian lies (Abramowitz and Stegun 26.2.23, good to 0.0005). */
function normalQuantile(tail: number): number {
  const t = Math.sqrt(-2 * Math.log(tail));
  return t - (2.515517 + 0.802853 * t + 0.010328 * t * t) / (1 + 1.432788 * t + 0.189269 * t * t + 0.001308 * t ** 3);
}

/** The same for Student's distribution, by Wallace's approximation turned around. */
function studentQuantile(tail: number, freedom: number): number {
  const z = (normalQuantile(tail) * (8 * freedom + 3)) / (8 * freedom + 1);
  return Math.sqrt(freedom * Math.expm1((z * z) / freedom));
}

/** How many standard deviations the furthest of `count` values may lie from their mean, at this significance. */
export function esdLimit(count: number, significance: number): number {
  if (count < 3) return Number.POSITIVE_INFINITY;
  const t = studentQuantile(significance / (2 * count), count - 2);
  return ((count - 1) * t) / Math.sqrt((count - 2 + t * t) * count);
}

// Floats that were stored as scaled integers, with or without dithering (FITS Standard 4.0, section 10.2).

const RANDOM_COUNT = 10_000;
/** Stands for an exact zero under SUBTRACTIVE_DITHER_2. */
const EXACT_ZERO = -2147483646;

/** Park and Miller's sequence in single precision, as the standard prescribes. */
const RANDOMS = new Float32Array(RANDOM_COUNT);
for (let i = 0, seed = 1; i < RANDOM_COUNT; i++) {
  seed = (16807 * seed) % 2147483647;
  RANDOMS[i] = seed / 2147483647;
}

export const QUANTIZE_METHODS = ["NO_DITHER", "SUBTRACTIVE_DITHER_1", "SUBTRACTIVE_DITHER_2"];

/** `seed` is the tile's index from 0, plus ZDITHER0, less 1. */
export type Quantization = { method: string; scale: number; zero: number; blank?: number; seed: number };

export function dequantize(
  stored: ArrayLike<number>,
  { method, scale, zero, blank, seed }: Quantization,
): Float64Array {
  const values = new Float64Array(stored.length);
  const dithered = method !== "NO_DITHER";
  const keepsZero = method === "SUBTRACTIVE_DITHER_2";
  let run = seed + RANDOM_COUNT;
  for (let i = 0, next = RANDOM_COUNT; i < values.length; i++, next++) {
    if (next === RANDOM_COUNT) next = Math.floor(Math.fround(RANDOMS[run++ % RANDOM_COUNT] * 500));
    const value = stored[i];
    if (value === blank) values[i] = Number.NaN;
    else if (!keepsZero || value !== EXACT_ZERO)
      values[i] = (dithered ? value - RANDOMS[next] + 0.5 : value) * scale + zero;
  }
  return values;
}

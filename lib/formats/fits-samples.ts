// Between numbers and the big-endian samples of FITS.
import { SAMPLE_BYTES, type SampleType } from "./image";

const ARRAYS = { u8: Uint8Array, i16be: Int16Array, i32be: Int32Array, f32be: Float32Array, f64be: Float64Array };

/** Works in place. */
export function swapBytes(bytes: Uint8Array, sampleBytes: number): Buffer {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (sampleBytes === 1) return buffer;
  return sampleBytes === 2 ? buffer.swap16() : sampleBytes === 4 ? buffer.swap32() : buffer.swap64();
}

export type FitsSample = Exclude<SampleType, `${string}le`>;

export function toSamples(values: ArrayLike<number>, sample: FitsSample): Buffer {
  const array =
    sample === "i64be"
      ? BigInt64Array.from(Array.from(values), (value) => BigInt(Math.round(value)))
      : new ARRAYS[sample](values);
  return swapBytes(new Uint8Array(array.buffer), SAMPLE_BYTES[sample]);
}

export function toNumbers(bytes: Uint8Array, sample: FitsSample): ArrayLike<number> {
  const copy = new Uint8Array(bytes);
  swapBytes(copy, SAMPLE_BYTES[sample]);
  return sample === "i64be"
    ? Float64Array.from(new BigInt64Array(copy.buffer), Number)
    : new ARRAYS[sample](copy.buffer);
}

// Brings unsigned and float samples into an order that the kernels read.
import { SAMPLE_BYTES, type SampleType } from "./image";

/** Works in place. Wide integers become signed ones about the middle of their range, as in FITS. */
export function toSampleType(stored: Uint8Array, sample: SampleType, bigEndian: boolean): Buffer {
  const size = SAMPLE_BYTES[sample];
  const bytes = Buffer.from(stored.buffer, stored.byteOffset, stored.length);
  if (size > 1 && bigEndian !== sample.endsWith("be"))
    bytes[size === 2 ? "swap16" : size === 4 ? "swap32" : "swap64"]();
  if (sample.startsWith("i")) for (let at = 0; at < bytes.length; at += size) bytes[at] ^= 0x80;
  return bytes;
}

/** What `toSampleType` took off each value. */
export function zeroOf(sample: SampleType): number {
  return sample.startsWith("i") ? 256 ** SAMPLE_BYTES[sample] / 2 : 0;
}

/** The first `planes` of `channels` interleaved channels, plane after plane. */
export function toPlanar(bytes: Uint8Array, sampleBytes: number, channels: number, planes: number): Uint8Array {
  if (channels === 1) return bytes;
  const stride = channels * sampleBytes;
  const result = new Uint8Array((bytes.length / channels) * planes);
  for (let plane = 0, to = 0; plane < planes; plane++) {
    for (let from = plane * sampleBytes; from < bytes.length; from += stride) {
      for (let byte = 0; byte < sampleBytes; byte++) result[to++] = bytes[from + byte];
    }
  }
  return result;
}

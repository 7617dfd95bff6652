const HEADER_BYTES = 44;
const FULL_SCALE = 32_767;

/** One channel of 16-bit PCM: the one kind of audio that every Whisper server reads with no converter. */
export function encodeWave(samples: Float32Array, rateHz: number): Blob {
  const bytes = new Uint8Array(HEADER_BYTES + 2 * samples.length);
  const view = new DataView(bytes.buffer);
  const tags = { 0: "RIFF", 8: "WAVEfmt ", 36: "data" };
  for (const [at, tag] of Object.entries(tags)) bytes.set(new TextEncoder().encode(tag), Number(at));
  view.setUint32(4, bytes.length - 8, true);
  view.setUint32(16, 16, true); // The length of the format chunk
  view.setUint16(20, 1, true); // PCM
  view.setUint16(22, 1, true); // Channels
  view.setUint32(24, rateHz, true);
  view.setUint32(28, 2 * rateHz, true); // Bytes a second
  view.setUint16(32, 2, true); // Bytes a sample
  view.setUint16(34, 16, true); // Bits a sample
  view.setUint32(40, 2 * samples.length, true);
  for (const [index, sample] of samples.entries()) {
    view.setInt16(HEADER_BYTES + 2 * index, Math.round(FULL_SCALE * Math.max(-1, Math.min(1, sample))), true);
  }
  return new Blob([bytes], { type: "audio/wav" });
}

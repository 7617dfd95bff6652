// What is refused from a header alone, before anything is allocated. docs/formats.md lists these.

export const MAX_PIXELS = 1_000_000_000;
export const MAX_SIDE_PX = 200_000;
/** About 50,000 FITS cards: far beyond the longest processing history. */
export const MAX_HEADER_BYTES = 4 * 1024 * 1024;
/** Just under the largest buffer that Node 20 can hold. */
export const MAX_DECODED_BYTES = 4_200_000_000;
/** Over half an hour at 500 frames a second. */
export const MAX_VIDEO_FRAMES = 1_000_000;
export const MAX_FILES_PER_FOLDER = 500_000;

export function checkDecodedBytes(bytes: number): void {
  if (bytes <= MAX_DECODED_BYTES) return;
  const [claimed, limit] = [bytes, MAX_DECODED_BYTES].map((count) => (count / 1e9).toFixed(1));
  throw new Error(`it unpacks to ${claimed} GB, and the limit is ${limit} GB. Save it as uncompressed FITS`);
}

/** `decodedBytes` is what the pixels take once unpacked, where they must be. */
export function checkShape(width: number, height: number, decodedBytes: number = 0): void {
  if (!(width <= MAX_SIDE_PX && height <= MAX_SIDE_PX && width * height <= MAX_PIXELS)) {
    const limit = `${MAX_PIXELS / 1e6} megapixels, and ${MAX_SIDE_PX} pixels a side`;
    throw new Error(`it claims ${width}×${height} pixels, and the limit is ${limit}. Crop it, or copy it again`);
  }
  checkDecodedBytes(decodedBytes);
}

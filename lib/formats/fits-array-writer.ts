import { writeFile } from "node:fs/promises";
import { paddedToBlocks } from "./fits-card";
import { swapBytes } from "./fits-samples";
import { imageHeader } from "./fits-writer";
import type { StoredArray } from "./format";
import { SAMPLE_BYTES } from "./image";

/** Writes the samples with their own type and scaling, so that no value changes. The array's bytes are used up. */
export async function writeFitsArray(path: string, array: StoredArray): Promise<void> {
  const { axes, bytes, sample, scale, cards, rowOrder } = array;
  const size = SAMPLE_BYTES[sample];
  if (sample.endsWith("le")) swapBytes(bytes, size);
  // FITS has only signed words.
  const shift = sample === "u16le" ? 32768 : 0;
  if (shift) for (let at = 0; at < bytes.length; at += 2) bytes[at] ^= 0x80;
  const zero = array.zero + shift * scale;
  const scaling = {
    ...((zero !== 0 || scale !== 1) && { BZERO: zero, BSCALE: scale }),
    ...(array.blank !== undefined && { BLANK: array.blank - shift }),
  };
  const header = imageHeader({ bitpix: size * (sample.startsWith("f") ? -8 : 8), axes, scaling, rowOrder }, cards);
  await writeFile(path, [header, bytes, Buffer.alloc(paddedToBlocks(bytes.length) - bytes.length)]);
}

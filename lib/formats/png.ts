import { readBytes } from "./file-bytes";
import type { Format, OpenFile, StoredImage } from "./format";
import { storedPicture } from "./stored-picture";
import { HIGHEST_RATIO } from "./xisf-codecs";

/** The signature, then the length and name of the IHDR chunk. */
const OPENING = "89504e470d0a1a0a0000000d49484452";
/** Channels by colour type, with a palette expanded. */
const CHANNELS: Record<number, number | undefined> = { 0: 1, 2: 3, 3: 3, 4: 2, 6: 4 };
/** Some programs append a few bytes to the last chunk. */
const TAIL_BYTES = 4096;

async function inspect(file: OpenFile): Promise<StoredImage> {
  const start = await readBytes(file, 0, 26);
  if (start.toString("hex", 0, 16) !== OPENING) throw new Error("it is not a PNG file, whatever its name says");
  const [width, height, bits] = [start.readUInt32BE(16), start.readUInt32BE(20), start[24]];
  const channels = CHANNELS[start[25]];
  if (!channels || ![1, 2, 4, 8, 16].includes(bits))
    throw new Error("its header is damaged (its pixel type is unknown)");
  const tail = await readBytes(file, Math.max(0, file.bytes - TAIL_BYTES), Math.min(file.bytes, TAIL_BYTES));
  if (!tail.includes("IEND")) throw new Error("it is truncated (it has no end). Copy it again from its source");
  if ((width * height * bits) / 8 > file.bytes * HIGHEST_RATIO.zlib) {
    throw new Error(`its header is damaged (${file.bytes} bytes cannot hold ${width}×${height} pixels)`);
  }
  const sample = bits === 16 ? "u16le" : "u8";
  return storedPicture(file, { width, height, planes: channels < 3 ? 1 : 3, channels, sample, cards: [] });
}

export const pngFormat: Format = { extensions: [".png"], inspect };

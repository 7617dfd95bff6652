// The pixels of a TIFF or a PNG as they are stored, once its header has been read without sharp.
import { messageOf } from "../errors";
import { rereadBytes } from "./file-bytes";
import type { Decoded, OpenFile, StoredImage } from "./format";
import { type Card, SAMPLE_BYTES, type Size } from "./image";
import { checkShape } from "./limits";
import { toPlanar, toSampleType, zeroOf } from "./sample-order";

const DEPTHS = { u8: "uchar", u16le: "ushort", i32be: "uint", f32le: "float" } as const;
const FULL_SCALES = { u8: 255, u16le: 65535, i32be: 2 ** 32 - 1, f32le: null } as const;

/** `channels` counts alpha, and `planes` does not. */
export type Picture = Size & { planes: number; channels: number; sample: keyof typeof DEPTHS; cards: Card[] };

async function decode(file: OpenFile, { width, height, planes, sample }: Picture): Promise<Decoded> {
  const { default: sharp } = await import("sharp");
  const stored = await rereadBytes(file, 0, file.bytes);
  try {
    const input = sharp(stored, { ignoreIcc: true, limitInputPixels: width * height, failOn: "error" });
    // Asking for the space that the file has keeps sharp from converting it to 8-bit sRGB.
    const { space } = await input.metadata();
    const raw = input.pipelineColourspace(space).toColourspace(space).raw({ depth: DEPTHS[sample] });
    const { data, info } = await raw.toBuffer({ resolveWithObject: true });
    if (info.width !== width || info.height !== height || info.channels < planes)
      throw new Error("their size is wrong");
    const bytes = toSampleType(toPlanar(data, SAMPLE_BYTES[sample], info.channels, planes), sample, false);
    return { bytes, sample, scale: 1, zero: zeroOf(sample) };
  } catch (error) {
    const cause = messageOf(error).split("\n", 1)[0].trim();
    throw new Error(`its pixels cannot be decoded (${cause}). Copy it again, or save it without compression`);
  }
}

export function storedPicture(file: OpenFile, picture: Picture): StoredImage {
  const { width, height, planes, channels, sample, cards } = picture;
  if (!(Number.isInteger(width) && Number.isInteger(height) && width > 0 && height > 0)) {
    throw new Error("its header is damaged (it gives no size)");
  }
  checkShape(width, height, width * height * channels * SAMPLE_BYTES[sample]);
  const header = { width, height, planes, cards, rowOrder: "TOP-DOWN", fullScale: FULL_SCALES[sample] } as const;
  return { header, decode: () => decode(file, picture) };
}

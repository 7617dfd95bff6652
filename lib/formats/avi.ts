// Uncompressed AVI videos.
import { findAviChunks } from "./avi-chunks";
import { readBytes } from "./file-bytes";
import type { Format, OpenFile, StoredImage } from "./format";
import type { PixelLayout } from "./image";
import { checkShape } from "./limits";
import { upsideDown } from "./packing";
import { conversionAdvice, storedVideo } from "./video";

const BITMAP_HEADER_BYTES = 40;
/** Windows bitmaps, whose rows are padded to four bytes and run upwards unless the height is negative. */
const BITMAP_CODECS = ["\0\0\0\0", "\x03\0\0\0", "DIB ", "RGB ", "RAW "];
/** Bytes for each pixel. These rows always run downwards. */
const GREY_CODECS = new Map(Object.entries({ Y800: 1, "Y8  ": 1, GREY: 1, "BY8 ": 1, "Y16 ": 2, "Y1\0\x10": 2 }));
const CODEC_NAMES: [RegExp, string][] = [
  [/^MJPG/i, "Motion JPEG"],
  [/^([HX]264|AVC1)/i, "H.264"],
  [/^(XVID|DIVX|DX50|FMP4|MP4V)/i, "MPEG-4"],
  [/^U[LQM]/, "Ut Video"],
  [/^(HFYU|FFVH)/, "HuffYUV"],
  [/^(YUY2|UYVY|I420|IYUV|YV12|NV12)/, "YUV"],
];
const COMPARED_BYTES = 1_500_000;

function refusal(what: string): Error {
  return new Error(`${what}, and Noxara reads only uncompressed grey or RGB frames. ${conversionAdvice(".avi")}`);
}

function nameOf(codec: string): string {
  const code = /^[ -~]+$/.test(codec) ? codec.trim() : `0x${Buffer.from(codec, "latin1").reverse().toString("hex")}`;
  const known = CODEC_NAMES.find(([pattern]) => pattern.test(codec));
  return known ? `${code} (${known[1]})` : code;
}

/** Some recorders leave the palette out, or black. */
function isGreyRamp(palette: Buffer): boolean {
  const colours = palette.subarray(0, 1024);
  const holds = (levelAt: (index: number) => number): boolean =>
    colours.every((level, at) => at % 4 === 3 || level === levelAt(at >> 2));
  return holds((index) => index) || holds(() => 0);
}

function bytesPerPixel(format: Buffer, codec: string): number {
  const grey = GREY_CODECS.get(codec);
  if (grey) return grey;
  if (!BITMAP_CODECS.includes(codec)) throw refusal(`its codec is ${nameOf(codec)}`);
  const bits = format.readUInt16LE(14);
  if (![8, 24, 32].includes(bits)) throw refusal(`its frames are ${bits}-bit bitmaps`);
  const palette = format.subarray(Math.max(BITMAP_HEADER_BYTES, format.readUInt32LE(0)));
  if (bits === 8 && !isGreyRamp(palette)) throw refusal("its frames index a palette of colours");
  return bits / 8;
}

/** Mono cameras are often recorded as three equal channels. A blank frame proves nothing. */
function isGrey(rows: Buffer, rowBytes: number, pixelBytes: number, width: number): boolean {
  let varies = false;
  for (let row = 0; row < rows.length; row += rowBytes) {
    for (let at = row; at < row + width * pixelBytes; at += pixelBytes) {
      if (rows[at] !== rows[at + 1] || rows[at] !== rows[at + 2]) return false;
      varies ||= rows[at] !== rows[0];
    }
  }
  return varies;
}

async function inspect(file: OpenFile): Promise<StoredImage> {
  const start = (await readBytes(file, 0, 12)).toString("latin1");
  if (!start.startsWith("RIFF") || !start.endsWith("AVI ")) {
    throw new Error("it is not an AVI file, whatever its name says");
  }
  const { format, frames: chunks, isCut } = await findAviChunks(file);
  if (!format || format.length < BITMAP_HEADER_BYTES) {
    throw new Error(isCut ? "it is truncated or damaged. Copy it again from its source" : "it holds no video stream");
  }
  const codec = format.toString("latin1", 16, 20);
  const pixelBytes = bytesPerPixel(format, codec);
  const [width, height] = [format.readInt32LE(4), Math.abs(format.readInt32LE(8))];
  if (width <= 0 || height === 0) throw new Error("its header is damaged (it gives no size)");
  checkShape(width, height);
  const [tight, padded] = [width * pixelBytes, 4 * Math.ceil((width * pixelBytes) / 4)];
  const first = chunks.find(({ bytes }) => bytes >= tight * height);
  if (!first) throw new Error(`it holds no whole frame of ${width}×${height} pixels. Copy it again from its source`);
  // Writers disagree about padding, so the frame's own length decides.
  const rowBytes = first.bytes >= padded * height ? padded : tight;
  const frames = chunks.filter(({ bytes }) => bytes >= rowBytes * height);
  const rows = Math.min(height, Math.ceil(COMPARED_BYTES / rowBytes));
  const middle = (): Promise<Buffer> =>
    readBytes(file, first.offset + ((height - rows) >> 1) * rowBytes, rows * rowBytes);
  const planes = pixelBytes >= 3 && !isGrey(await middle(), rowBytes, pixelBytes, width) ? 3 : 1;
  const layout: PixelLayout = {
    path: file.path,
    width,
    height,
    planes,
    // Red comes third.
    offset: first.offset + planes - 1,
    sample: pixelBytes === 2 ? "u16le" : "u8",
    scale: 1,
    zero: 0,
    ...((pixelBytes >= 3 || rowBytes > tight) && { packing: { pixelBytes, rowBytes, planeBytes: -1 } }),
  };
  const short = chunks.length - frames.length;
  const shortFlaw = short > 0 ? `has frames that are too short (${short} of ${chunks.length})` : undefined;
  return storedVideo({
    layout: !GREY_CODECS.has(codec) && format.readInt32LE(8) > 0 ? upsideDown(layout) : layout,
    cards: [],
    frames: frames.length,
    distanceOf: (index) => frames[index].offset - first.offset,
    flaw: isCut ? `is cut off or damaged after frame ${frames.length}` : shortFlaw,
  });
}

export const aviFormat: Format = { extensions: [".avi"], inspect };

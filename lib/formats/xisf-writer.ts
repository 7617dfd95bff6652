import { createHash } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { fileError } from "../file-error";
import { isCommentary } from "./fits-card";
import { conformCards } from "./fits-conform";
import type { Card, Image } from "./image";
import { compressBlock, shuffle, type XisfCodec } from "./xisf-codecs";

const SAMPLE_FORMATS = { f32: "Float32", u16: "UInt16", u8: "UInt8" } as const;
const ALIGNMENT_BYTES = 4096;
/** Keeps a block within what LZ4 and 32-bit WebAssembly can hold. */
const SUBBLOCK_BYTES = 512 * 1024 * 1024;
/** Floats that pass this are camera counts, rather than a 0..1 image with a few bright pixels. */
const HIGHEST_UNIT_VALUE = 16;

export type XisfOptions = {
  /** `f32` unless given. Integer samples map 0..1 to their full range, and NaN to 0. */
  sample?: keyof typeof SAMPLE_FORMATS;
  /** Pixels that the codec cannot shrink are stored as they are. */
  compression?: XisfCodec;
  /** Shuffles bytes before compressing them, unless false. */
  shuffle?: boolean;
  checksum?: "sha1" | "sha256" | "sha512";
  /** How many bytes are compressed in one piece. */
  subblockBytes?: number;
};

type Attributes = Record<string, string | number | undefined>;

function element(name: string, attributes: Attributes, content: string = ""): string {
  const pairs = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ` ${key}="${String(value).replace(/[<>&"]/g, (mark) => `&#${mark.charCodeAt(0)};`)}"`);
  return `<${name}${pairs.join("")}>${content}</${name}>\n`;
}

function keywordElement({ keyword: name, value, comment = "" }: Card): string {
  if (isCommentary(name)) return element("FITSKeyword", { name, value: "", comment: String(value) });
  if (typeof value === "string") {
    return element("FITSKeyword", { name, value: `'${value.replaceAll("'", "''")}'`, comment });
  }
  const literal = typeof value === "boolean" ? (value ? "T" : "F") : String(value).toUpperCase();
  return element("FITSKeyword", { name, value: literal, comment });
}

/** The element has no offsets, so a shifted pattern is left to its cards. */
function patternElement({ planes }: Image, cards: Card[]): string {
  const pattern = String(cards.find(({ keyword }) => keyword === "BAYERPAT")?.value);
  const shifted = cards.some(({ keyword, value }) => /^([XY]BAYROFF|BAYOFF[XY])$/.test(keyword) && Number(value) % 2);
  if (planes !== 1 || shifted || !/^(RGGB|BGGR|GRBG|GBRG)$/.test(pattern)) return "";
  return element("ColorFilterArray", { pattern, width: 2, height: 2 });
}

function boundsOf(data: Float32Array): string {
  let peak = 0;
  for (let i = 0; i < data.length; i++) if (data[i] > peak && data[i] < Number.POSITIVE_INFINITY) peak = data[i];
  return peak > HIGHEST_UNIT_VALUE ? `0:${Math.max(peak, 65535)}` : "0:1";
}

function encodeSamples(data: Float32Array, sample: keyof typeof SAMPLE_FORMATS): Uint8Array {
  if (sample === "f32") return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  const samples = sample === "u8" ? new Uint8Array(data.length) : new Uint16Array(data.length);
  const top = 256 ** samples.BYTES_PER_ELEMENT - 1;
  for (let i = 0; i < data.length; i++) samples[i] = Math.min(Math.max(data[i], 0), 1) * top + 0.5;
  return new Uint8Array(samples.buffer);
}

async function packBlock(
  bytes: Uint8Array,
  itemBytes: number,
  options: XisfOptions,
): Promise<{ parts: Uint8Array[]; compression?: string; subblocks?: string }> {
  const { compression: codec, subblockBytes = SUBBLOCK_BYTES } = options;
  if (!codec) return { parts: [bytes] };
  const shuffled = options.shuffle !== false && itemBytes > 1;
  const source = shuffled ? shuffle(bytes, itemBytes) : bytes;
  const parts: Uint8Array[] = [];
  const sizes: string[] = [];
  for (let at = 0; at < source.length; at += subblockBytes) {
    const plain = source.subarray(at, at + subblockBytes);
    const packed = await compressBlock(codec, plain);
    if (packed.length >= plain.length) return { parts: [bytes] };
    parts.push(packed);
    sizes.push(`${packed.length},${plain.length}`);
  }
  const compression = shuffled ? `${codec}+sh:${bytes.length}:${itemBytes}` : `${codec}:${bytes.length}`;
  return { parts, compression, subblocks: parts.length > 1 ? sizes.join(":") : undefined };
}

function checksumOf(parts: Uint8Array[], algorithm: string): string {
  return `${algorithm}:${parts.reduce((hash, part) => hash.update(part), createHash(algorithm)).digest("hex")}`;
}

function documentOf(image: string): string {
  const properties =
    element("Property", { id: "XISF:CreationTime", type: "TimePoint", value: new Date().toISOString() }) +
    element("Property", { id: "XISF:CreatorApplication", type: "String" }, "Noxara");
  const root = { version: "1.0", xmlns: "http://www.pixinsight.com/xisf" };
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element("xisf", root, image + element("Metadata", {}, properties))}`;
}

/** Writes a monolithic XISF 1.0 file: one planar, little-endian image in an attached block. */
export async function writeXisf(path: string, image: Image, cards: Card[], options: XisfOptions = {}): Promise<void> {
  const { sample = "f32", checksum } = options;
  const { width, height, planes, data } = image;
  const bytes = encodeSamples(data, sample);
  const { parts, ...packing } = await packBlock(bytes, bytes.length / data.length, options);
  const size = parts.reduce((total, part) => total + part.length, 0);
  const kept = conformCards(cards);
  const content = kept.map(keywordElement).join("") + patternElement(image, kept);
  const attributes = {
    geometry: `${width}:${height}:${planes}`,
    sampleFormat: SAMPLE_FORMATS[sample],
    bounds: sample === "f32" ? boundsOf(data) : undefined,
    colorSpace: planes === 3 ? "RGB" : "Gray",
    ...packing,
    checksum: checksum && checksumOf(parts, checksum),
  };
  const xmlFor = (position: number): string =>
    documentOf(element("Image", { ...attributes, location: `attachment:${position}:${size}` }, content));
  // The header states where it ends, so it is measured with the longest position there can be.
  const longest = 16 + Buffer.byteLength(xmlFor(Number.MAX_SAFE_INTEGER));
  const header = Buffer.alloc(Math.ceil(longest / ALIGNMENT_BYTES) * ALIGNMENT_BYTES);
  header.write("XISF0100");
  header.writeUInt32LE(header.write(xmlFor(header.length), 16), 8);
  try {
    await writeFile(path, [header, ...parts]);
  } catch (error) {
    throw fileError(error, path);
  }
}

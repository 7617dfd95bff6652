// An XISF data block: where it lies, its checksum and its compression.
import { createHash } from "node:crypto";
import { requireBytes, rereadBytes } from "./file-bytes";
import type { OpenFile } from "./format";
import { expandBlock, HIGHEST_RATIO, unshuffle, XISF_CODECS, type XisfCodec } from "./xisf-codecs";
import type { XmlElement } from "./xisf-xml";

export type Block = {
  /** Set when the file holds the bytes as they are, with nothing to verify. */
  position?: number;
  bigEndian: boolean;
  read(): Promise<Uint8Array>;
};

type Attributes = XmlElement["attributes"];
type Source = { position?: number; length: number; attributes: Attributes; load(): Promise<Buffer> };
type Packing = { codec: XisfCodec; itemBytes: number; parts: { packed: number; plain: number }[] };

export function damagedAttribute(name: string, value: string | undefined): Error {
  return new Error(`its header is damaged (${name} is ${value?.slice(0, 60) || "missing"})`);
}

function sourceOf(file: OpenFile, image: XmlElement): Source {
  const { location = "" } = image.attributes;
  const attached = /^attachment:(\d+):(\d+)$/.exec(location);
  if (attached) {
    const [position, length] = attached.slice(1).map(Number);
    requireBytes(file, position + length);
    return { position, length, attributes: image.attributes, load: () => rereadBytes(file, position, length) };
  }
  if (/^(url|path)\(/.test(location)) throw new Error("its pixels are in another file. Save it as one monolithic XISF");
  const holder = location === "embedded" ? image.children.find(({ name }) => name === "Data") : image;
  const encoding = location === "embedded" ? holder?.attributes.encoding : /^inline:(.*)/.exec(location)?.[1];
  if (!holder || (encoding !== "base64" && encoding !== "hex")) throw damagedAttribute("location", location);
  const text = holder.text.replace(/\s+/g, "");
  const attributes = { ...image.attributes, ...holder.attributes };
  return { length: Buffer.byteLength(text, encoding), attributes, load: async () => Buffer.from(text, encoding) };
}

function packingOf({ attributes: { compression, subblocks }, length }: Source, size: number): Packing | undefined {
  if (compression === undefined) return undefined;
  const [, name, shuffled, plainBytes, itemBytes] = /^(\w+)(\+sh)?:(\d+)(?::(\d+))?$/.exec(compression) ?? [];
  const codec = XISF_CODECS.find((known) => known === name?.toLowerCase());
  if (name && !codec) throw new Error(`its compression is unknown. Noxara reads ${XISF_CODECS.join(", ")}`);
  if (!codec || Number(plainBytes) !== size || (shuffled && !(Number(itemBytes) >= 1 && Number(itemBytes) <= 16))) {
    throw damagedAttribute("compression", compression);
  }
  const parts = (subblocks ?? `${length},${size}`).split(":").map((pair) => {
    const [packed, plain] = (/^(\d+),(\d+)$/.exec(pair) ?? []).slice(1).map(Number);
    return { packed, plain };
  });
  const total = (key: "packed" | "plain"): number => parts.reduce((sum, part) => sum + part[key], 0);
  if (total("packed") !== length || total("plain") !== size) throw damagedAttribute("subblocks", subblocks);
  if (parts.some(({ packed, plain }) => plain > packed * HIGHEST_RATIO[codec])) {
    throw new Error(`its header is damaged (${length} compressed bytes cannot hold ${size})`);
  }
  return { codec, itemBytes: shuffled ? Number(itemBytes) : 1, parts };
}

function verify(bytes: Uint8Array, checksum: string): void {
  const [, algorithm, digest] = /^(sha-?(?:1|256|512)|sha3-(?:256|512)):(\w+)$/.exec(checksum.toLowerCase()) ?? [];
  if (!algorithm) throw damagedAttribute("checksum", checksum);
  const hash = createHash(algorithm.replace("sha-", "sha")).update(bytes);
  if (hash.digest("hex") !== digest) throw new Error("its pixels fail their checksum. Copy it again from its source");
}

async function unpack(stored: Buffer, { codec, itemBytes, parts }: Packing): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let at = 0;
  for (const { packed, plain } of parts) {
    const part = stored.subarray(at, at + packed);
    // PixInsight stores a sub-block that would not shrink as it is.
    const piece = (await expandBlock(codec, part, plain)) ?? (part.length === plain ? part : undefined);
    if (!piece) throw new Error(`its ${codec} data is damaged. Copy it again from its source`);
    pieces.push(piece);
    at += packed;
  }
  const bytes = pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  return itemBytes > 1 ? unshuffle(bytes, itemBytes) : bytes;
}

/** Checks that the image's block can hold `size` bytes, without reading it. */
export function openBlock(file: OpenFile, image: XmlElement, size: number): Block {
  const source = sourceOf(file, image);
  const packing = packingOf(source, size);
  const { checksum, byteOrder } = source.attributes;
  function requireSize(length: number): void {
    if (length !== size) throw new Error(`it is damaged (it holds ${length} bytes of pixels, and needs ${size})`);
  }
  if (!packing) requireSize(source.length);
  async function read(): Promise<Uint8Array> {
    const stored = await source.load();
    if (checksum) verify(stored, checksum);
    const bytes = packing ? await unpack(stored, packing) : stored;
    requireSize(bytes.length);
    return bytes;
  }
  return { position: packing || checksum ? undefined : source.position, bigEndian: byteOrder === "big", read };
}

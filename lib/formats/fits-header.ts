import {
  BLOCK_BYTES,
  isCommentary,
  isStructural,
  paddedToBlocks,
  parseCards,
  parseNumber,
  RECORD_BYTES,
} from "./fits-card";
import type { Format, OpenFile, StoredImage } from "./format";
import { type Card, type CardValue, SAMPLE_BYTES, type SampleType } from "./image";

const READ_BYTES = 4 * BLOCK_BYTES;
/** About 50,000 cards: far beyond the longest processing history. */
const MAX_HEADER_BYTES = 4 * 1024 * 1024;
const MAX_UNITS = 1000;
const MAX_SIDE_PX = 200_000;
const SAMPLE_TYPES = new Map<number, SampleType>([
  [8, "u8"],
  [16, "i16be"],
  [32, "i32be"],
  [64, "i64be"],
  [-32, "f32be"],
  [-64, "f64be"],
]);

/** A header and the data that follows it. */
type Unit = { cards: Card[]; axes: number[]; sample: SampleType; dataOffset: number };

function cardValue(cards: Card[], keyword: string): CardValue | undefined {
  return cards.find((card) => card.keyword === keyword)?.value;
}

function numberOf(cards: Card[], keyword: string): number | undefined {
  const number = parseNumber(String(cardValue(cards, keyword)).trim());
  return number !== null && Number.isFinite(number) ? number : undefined;
}

function countOf(cards: Card[], keyword: string, fallback?: number): number {
  const count = numberOf(cards, keyword) ?? fallback;
  if (count !== undefined && Number.isSafeInteger(count) && count >= 0) return count;
  throw new Error(`its header is damaged (${keyword} is ${cardValue(cards, keyword) ?? "missing"})`);
}

/** Undefined when no header that opens with `firstKeyword` starts there. */
async function readRecords(file: OpenFile, start: number, firstKeyword: string): Promise<string[] | undefined> {
  const records: string[] = [];
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  for (let done = 0; done < MAX_HEADER_BYTES; done += READ_BYTES) {
    const { bytesRead } = await file.handle.read(buffer, 0, READ_BYTES, start + done);
    const text = buffer.toString("latin1", 0, bytesRead);
    if (done === 0 && !text.startsWith(firstKeyword)) return undefined;
    for (let at = 0; at < text.length; at += RECORD_BYTES) {
      const record = text.slice(at, at + RECORD_BYTES);
      if (record.startsWith("END") && record.slice(3, 9).replaceAll("\0", "").trim() === "") return records;
      records.push(record);
    }
    if (bytesRead < READ_BYTES) throw new Error("it is truncated inside its header. Copy it again from its source");
  }
  throw new Error("its header is damaged (it has no END card)");
}

async function readUnit(file: OpenFile, start: number): Promise<Unit | undefined> {
  const records = await readRecords(file, start, start === 0 ? "SIMPLE" : "XTENSION");
  if (!records) return undefined;
  const cards = parseCards(records);
  const sample = SAMPLE_TYPES.get(numberOf(cards, "BITPIX") ?? 0);
  if (!sample) throw new Error(`its header is damaged (BITPIX is ${cardValue(cards, "BITPIX") ?? "missing"})`);
  const axisCount = Math.min(countOf(cards, "NAXIS"), 999);
  const axes = Array.from({ length: axisCount }, (_, axis) => countOf(cards, `NAXIS${axis + 1}`));
  return { cards, axes, sample, dataOffset: start + paddedToBlocks((records.length + 1) * RECORD_BYTES) };
}

function product(values: number[]): number {
  return values.reduce((total, value) => total * value, 1);
}

function endOf({ cards, axes, sample, dataOffset }: Unit): number {
  if (axes.length === 0) return dataOffset;
  const samples = product(cardValue(cards, "GROUPS") === true ? axes.slice(1) : axes);
  const count = countOf(cards, "GCOUNT", 1) * (countOf(cards, "PCOUNT", 0) + samples);
  return dataOffset + paddedToBlocks(count * SAMPLE_BYTES[sample]);
}

function holdsImage({ cards, axes }: Unit): boolean {
  const kind = cardValue(cards, "XTENSION") ?? "IMAGE";
  return kind === "IMAGE" && axes.length >= 2 && axes.every((length) => length > 0);
}

function inherit(primary: Card[], own: Card[]): Card[] {
  const overridden = new Set(own.map((card) => card.keyword));
  const inherited = primary.filter(
    ({ keyword }) =>
      isCommentary(keyword) || (!overridden.has(keyword) && (keyword === "ROWORDER" || !isStructural(keyword))),
  );
  return [...inherited, ...own];
}

/** Wide or rescaled integers rarely fill their range, so their type says nothing about saturation. */
function fullScaleOf(sample: SampleType, scale: number, zero: number): number | null {
  if (scale !== 1 || (sample !== "u8" && sample !== "i16be")) return null;
  const top = zero + (sample === "u8" ? 255 : 32767);
  return top > 0 ? top : null;
}

function describeImage(file: OpenFile, { cards, axes, sample, dataOffset }: Unit): StoredImage {
  const [width, height, ...higher] = axes;
  // PixInsight stores an alpha channel as a fourth plane.
  const planes = product(higher) === 4 ? 3 : product(higher);
  if (planes !== 1 && planes !== 3) {
    throw new Error(`it is a cube of ${planes} planes, and an image has one or three. Save each plane as a file`);
  }
  if (width > MAX_SIDE_PX || height > MAX_SIDE_PX) {
    throw new Error(`its header is damaged (it claims ${width}×${height} pixels)`);
  }
  const needed = dataOffset + width * height * planes * SAMPLE_BYTES[sample];
  if (file.bytes < needed) {
    throw new Error(`it is truncated (${file.bytes} of ${needed} bytes). Copy it again from its source`);
  }
  const scale = numberOf(cards, "BSCALE") || 1;
  const zero = numberOf(cards, "BZERO") ?? 0;
  const blank = sample.startsWith("f") ? undefined : numberOf(cards, "BLANK");
  // The standard's bottom-up is not the default: capture programs that state no order write top-down.
  const rowOrder = /^\s*BOTTOM/i.test(String(cardValue(cards, "ROWORDER"))) ? "BOTTOM-UP" : "TOP-DOWN";
  return {
    header: { width, height, planes, cards, rowOrder, fullScale: fullScaleOf(sample, scale, zero) },
    layout: { path: file.path, width, height, planes, offset: dataOffset, sample, scale, zero, blank },
  };
}

async function inspect(file: OpenFile): Promise<StoredImage> {
  const primary = await readUnit(file, 0);
  if (!primary) throw new Error("it is not a FITS file, whatever its name says");
  if (holdsImage(primary)) return describeImage(file, primary);
  let unit: Unit | undefined = primary;
  for (let count = 0; unit && count < MAX_UNITS; count++) {
    if (holdsImage(unit)) return describeImage(file, { ...unit, cards: inherit(primary.cards, unit.cards) });
    if (cardValue(unit.cards, "ZIMAGE") === true) {
      throw new Error("its image is tile-compressed. Unpack it first, with funpack");
    }
    const next = endOf(unit);
    unit = next < file.bytes ? await readUnit(file, next) : undefined;
  }
  throw new Error("it holds no image");
}

/** The first image of a FITS file, in the primary unit or an extension. */
export const fitsFormat: Format = { extensions: [".fits", ".fit", ".fts"], inspect };

// A FITS file is a row of units, each a header and its data.
import { BLOCK_BYTES, paddedToBlocks, parseCards, parseNumber, RECORD_BYTES } from "./fits-card";
import type { FitsSample } from "./fits-samples";
import type { Source } from "./fits-source";
import { type Card, type CardValue, SAMPLE_BYTES } from "./image";
import { MAX_HEADER_BYTES } from "./limits";

const MAX_AXES = 999;
const SAMPLE_TYPES = new Map<number, FitsSample>([
  [8, "u8"],
  [16, "i16be"],
  [32, "i32be"],
  [64, "i64be"],
  [-32, "f32be"],
  [-64, "f64be"],
]);

export type Shape = { axes: number[]; sample: FitsSample };
export type Unit = Shape & { cards: Card[]; dataOffset: number };

export function cardValue(cards: Card[], keyword: string): CardValue | undefined {
  return cards.find((card) => card.keyword === keyword)?.value;
}

export function numberOf(cards: Card[], keyword: string): number | undefined {
  const value = cardValue(cards, keyword);
  const number = typeof value === "number" ? value : parseNumber(String(value).trim());
  return number !== null && Number.isFinite(number) ? number : undefined;
}

export function damagedCard(cards: Card[], keyword: string): Error {
  return new Error(`its header is damaged (${keyword} is ${cardValue(cards, keyword) ?? "missing"})`);
}

export function countOf(cards: Card[], keyword: string, fallback?: number): number {
  const count = numberOf(cards, keyword) ?? fallback;
  if (count !== undefined && Number.isSafeInteger(count) && count >= 0) return count;
  throw damagedCard(cards, keyword);
}

/** A compressed image states its own shape in cards that start with Z. */
export function shapeOf(cards: Card[], prefix: "" | "Z" = ""): Shape {
  const sample = SAMPLE_TYPES.get(numberOf(cards, `${prefix}BITPIX`) ?? 0);
  if (!sample) throw damagedCard(cards, `${prefix}BITPIX`);
  const length = Math.min(countOf(cards, `${prefix}NAXIS`), MAX_AXES);
  return { sample, axes: Array.from({ length }, (_, axis) => countOf(cards, `${prefix}NAXIS${axis + 1}`)) };
}

/** Undefined when no header that opens with `firstKeyword` starts there. */
async function readRecords(source: Source, start: number, firstKeyword: string): Promise<string[] | undefined> {
  const records: string[] = [];
  for (let done = 0; done < MAX_HEADER_BYTES; done += BLOCK_BYTES) {
    const text = (await source.read(start + done, BLOCK_BYTES)).toString("latin1");
    if (done === 0 && !text.startsWith(firstKeyword)) return undefined;
    for (let at = 0; at < text.length; at += RECORD_BYTES) {
      const record = text.slice(at, at + RECORD_BYTES);
      if (record.startsWith("END") && record.slice(3, 9).replaceAll("\0", "").trim() === "") return records;
      records.push(record);
    }
    if (text.length < BLOCK_BYTES) throw new Error("it is truncated inside its header. Copy it again from its source");
  }
  throw new Error("its header is damaged (it has no END card)");
}

export async function readUnit(source: Source, start: number): Promise<Unit | undefined> {
  const records = await readRecords(source, start, start === 0 ? "SIMPLE" : "XTENSION");
  if (!records) return undefined;
  const cards = parseCards(records);
  return { cards, ...shapeOf(cards), dataOffset: start + paddedToBlocks((records.length + 1) * RECORD_BYTES) };
}

export function product(values: number[]): number {
  return values.reduce((total, value) => total * value, 1);
}

/** Without the padding. */
export function dataBytesOf({ cards, axes, sample }: Unit): number {
  if (axes.length === 0) return 0;
  const samples = product(cardValue(cards, "GROUPS") === true ? axes.slice(1) : axes);
  return countOf(cards, "GCOUNT", 1) * (countOf(cards, "PCOUNT", 0) + samples) * SAMPLE_BYTES[sample];
}

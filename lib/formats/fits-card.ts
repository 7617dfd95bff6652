// Header records to cards, as leniently as capture programs require (FITS Standard 4.0, section 4).
import type { Card, CardValue } from "./image";

export const BLOCK_BYTES = 2880;
export const RECORD_BYTES = 80;

const STRUCTURAL =
  /^(SIMPLE|XTENSION|BITPIX|NAXIS\d*|EXTEND|PCOUNT|GCOUNT|GROUPS|INHERIT|BZERO|BSCALE|BLANK|DATAMIN|DATAMAX|CHECKSUM|DATASUM|ROWORDER|LONGSTRN|CONTINUE|END)$/;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?$/i;
/** A keyword, a plain number or string, and perhaps a comment: nearly every record, so it is read in one match. */
const USUAL_RECORD =
  /^(?=.{8}= )(?!HISTORY|COMMENT|CONTINUE|HIERARCH)([A-Z\d_-]+) *= +(?:([+-]?\d+\.?\d*(?:E[+-]?\d+)?)|'([ -&(-~]*)') *(?:\/([ -~]*))?$/;
const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

/** Whether a card describes how one file stores its pixels, and so cannot be copied to another. */
export function isStructural(keyword: string): boolean {
  return STRUCTURAL.test(keyword);
}

export function isCommentary(keyword: string): boolean {
  return keyword === "HISTORY" || keyword === "COMMENT";
}

export function paddedToBlocks(bytes: number): number {
  return Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
}

/** A number as FITS writes it, `D` exponent included; null for any other text. */
export function parseNumber(text: string): number | null {
  return NUMBER.test(text) ? Number(text.replace(/d/i, "e")) : null;
}

/** Takes a record read as Latin-1. Programs that break the ASCII rule write either UTF-8 or Latin-1. */
function decodeText(record: string): string {
  if (/^[ -~]*$/.test(record)) return record;
  let text = record;
  try {
    text = strictUtf8.decode(Buffer.from(record, "latin1"));
  } catch {
    // It was Latin-1.
  }
  return text.replace(/\p{Cc}/gu, " ");
}

function parseValue(field: string): Omit<Card, "keyword"> {
  const text = field.trim();
  // The closing quote is the one that only a comment follows, so an apostrophe that was not doubled survives.
  const quoted =
    /^'((?:[^']|'')*)'\s*(?:\/(.*))?$/.exec(text) ??
    /^'(.*?)'\s*(?:\/(.*))?$/.exec(text) ??
    /^'((?:[^']|'')*)'?(.*)$/.exec(text);
  const [, token, remark] = quoted ?? /^([^/]*)\/?(.*)$/.exec(text) ?? ["", text];
  const value = quoted ? token.replaceAll("''", "'").trimEnd() : parseToken(token.trim());
  const comment = remark?.trim();
  return comment ? { value, comment } : { value };
}

function parseToken(token: string): CardValue {
  if (token === "") return null;
  if (token === "T" || token === "F") return token === "T";
  return parseNumber(token) ?? token;
}

function parseRecord(record: string): Card | undefined {
  const keyword = record.slice(0, 8).trim().toUpperCase();
  if (isCommentary(keyword)) return { keyword, value: record.slice(8).trimEnd() };
  if (keyword === "CONTINUE") return { keyword, ...parseValue(record.slice(8)) };
  const equals = record.indexOf("=");
  const hierarchical = keyword === "HIERARCH";
  if (equals < 1 || (equals > 9 && !hierarchical)) return undefined;
  const name = record.slice(hierarchical ? 8 : 0, equals).trim();
  return name ? { keyword: name.toUpperCase(), ...parseValue(record.slice(equals + 1)) } : undefined;
}

function parseUsualRecord(record: string): Card | undefined {
  const match = USUAL_RECORD.exec(record);
  if (!match) return undefined;
  const value = match[2] === undefined ? match[3].trimEnd() : Number(match[2]);
  const comment = match[4]?.trim();
  return comment ? { keyword: match[1], value, comment } : { keyword: match[1], value };
}

/** Joins CONTINUE records to their string, and drops records that hold nothing. */
export function parseCards(records: string[]): Card[] {
  const cards: Card[] = [];
  for (const record of records) {
    const card = parseUsualRecord(record) ?? parseRecord(decodeText(record));
    if (!card) continue;
    const previous = cards.at(-1);
    if (card.keyword !== "CONTINUE") cards.push(card);
    else if (typeof previous?.value === "string" && previous.value.endsWith("&")) {
      previous.value = previous.value.slice(0, -1) + (card.value ?? "");
      if (card.comment) previous.comment = card.comment;
    }
  }
  return cards;
}

// Conforming cards to 80-character records.
import { isCommentary, paddedToBlocks, RECORD_BYTES } from "./fits-card";
import type { Card } from "./image";

const COMMENTARY_LENGTH = 72;
const FIXED_VALUE_LENGTH = 20;
const CONTINUE = "CONTINUE  ";

function wrapWords(text: string): string[] {
  const lines: string[] = [];
  let rest = text;
  while (rest.length > COMMENTARY_LENGTH) {
    const space = rest.lastIndexOf(" ", COMMENTARY_LENGTH);
    lines.push(rest.slice(0, space > 0 ? space : COMMENTARY_LENGTH));
    rest = rest.slice(space > 0 ? space + 1 : COMMENTARY_LENGTH);
  }
  return [...lines, rest];
}

function stringRecords(lead: string, text: string): string[] {
  const escaped = text.replaceAll("'", "''");
  if (lead.length + escaped.length + 2 <= RECORD_BYTES) return [`${lead}'${escaped.padEnd(8)}'`];
  const records = [`${lead}'`];
  for (const character of text) {
    // A doubled quote must not be split between two records.
    const piece = character === "'" ? "''" : character;
    if (records[records.length - 1].length + piece.length + 2 > RECORD_BYTES) {
      records[records.length - 1] += "&'";
      records.push(`${CONTINUE}'`);
    }
    records[records.length - 1] += piece;
  }
  records[records.length - 1] += "'";
  return records;
}

function literalOf(value: number | boolean): string {
  if (typeof value === "boolean") return value ? "T" : "F";
  if (Number.isSafeInteger(value)) return String(value);
  const text = Math.abs(value) < 1e-4 || Math.abs(value) > 1e15 ? value.toExponential() : String(value);
  return text.replace(/^(-?\d)e/, "$1.0e").toUpperCase();
}

function cardRecords({ keyword, value, comment }: Card): string[] {
  if (isCommentary(keyword)) return wrapWords(String(value)).map((line) => keyword.padEnd(8) + line);
  if (value === null) return [];
  const lead = /^[A-Z0-9_-]{1,8}$/.test(keyword) ? `${keyword.padEnd(8)}= ` : `HIERARCH ${keyword} = `;
  const records =
    typeof value === "string" ? stringRecords(lead, value) : [lead + literalOf(value).padStart(FIXED_VALUE_LENGTH)];
  if (comment && records[records.length - 1].length + 4 <= RECORD_BYTES) records[records.length - 1] += ` / ${comment}`;
  return records;
}

/** A whole header, with its END record and padding. */
export function encodeHeader(cards: Card[]): Buffer {
  const records = cards.flatMap(cardRecords);
  if (records.some((record) => record.startsWith(CONTINUE))) {
    records.push(...cardRecords({ keyword: "LONGSTRN", value: "OGIP 1.0", comment: "Long strings are continued" }));
  }
  const text = [...records, "END"].map((record) => record.slice(0, RECORD_BYTES).padEnd(RECORD_BYTES)).join("");
  return Buffer.from(text.padEnd(paddedToBlocks(text.length)), "ascii");
}

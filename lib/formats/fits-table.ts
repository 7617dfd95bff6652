// As much of a binary table as compressed images need (FITS Standard 4.0, section 7.3).
import { type FitsSample, toNumbers } from "./fits-samples";
import { cardValue, countOf, damagedCard, type Unit } from "./fits-unit";
import { SAMPLE_BYTES } from "./image";

const MAX_COLUMNS = 999;
const SAMPLES: Partial<Record<string, FitsSample>> = {
  B: "u8",
  I: "i16be",
  J: "i32be",
  K: "i64be",
  E: "f32be",
  D: "f64be",
};
const OTHER_BYTES: Partial<Record<string, number>> = { L: 1, A: 1, X: 1 / 8, C: 8, M: 16 };
const POINTERS: Partial<Record<string, FitsSample>> = { P: "i32be", Q: "i64be" };

/** With a `pointer`, a cell holds the length of an array and its place in the heap. */
type Column = { offset: number; bytes: number; sample: FitsSample; pointer?: FitsSample };

export type Table = { rowBytes: number; rows: number; heapOffset: number; columns: Map<string, Column> };
export type Cell = { bytes: Buffer; sample: FitsSample };

export function describeTable({ cards, axes }: Unit): Table {
  if (axes.length !== 2) throw damagedCard(cards, "NAXIS");
  const [rowBytes, rows] = axes;
  const columns = new Map<string, Column>();
  const count = Math.min(countOf(cards, "TFIELDS"), MAX_COLUMNS);
  for (let number = 1, offset = 0; number <= count; number++) {
    const form = String(cardValue(cards, `TFORM${number}`))
      .trim()
      .toUpperCase();
    const [, repeat, kind = "", type = ""] = /^(\d*)([PQ]?)([A-Z])/.exec(form) ?? [];
    const [sample, pointer] = [SAMPLES[type], POINTERS[kind]];
    const size = pointer ? 2 * SAMPLE_BYTES[pointer] : sample ? SAMPLE_BYTES[sample] : OTHER_BYTES[type];
    const bytes = Math.ceil(Number(repeat || 1) * (size ?? Number.NaN));
    if (!(offset + bytes <= rowBytes)) throw damagedCard(cards, `TFORM${number}`);
    const name = String(cardValue(cards, `TTYPE${number}`))
      .trim()
      .toUpperCase();
    if (sample && bytes > 0) columns.set(name, { offset, bytes, sample, pointer });
    offset += bytes;
  }
  return { rowBytes, rows, columns, heapOffset: countOf(cards, "THEAP", rowBytes * rows) };
}

/** Undefined where there is no such column, or its array is empty. */
export function readCell(table: Table, data: Buffer, row: number, name: string): Cell | undefined {
  const column = table.columns.get(name);
  if (!column) return undefined;
  const { offset, sample, pointer } = column;
  const bytes = data.subarray(row * table.rowBytes + offset).subarray(0, column.bytes);
  if (!pointer) return { bytes, sample };
  const [count, place] = Array.from(toNumbers(bytes, pointer));
  if (count === 0) return undefined;
  const start = table.heapOffset + place;
  const end = start + count * SAMPLE_BYTES[sample];
  if (!(count > 0 && place >= 0 && end <= data.length)) throw new Error("lies outside the file");
  return { bytes: data.subarray(start, end), sample };
}

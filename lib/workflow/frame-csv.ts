import type { FrameRow } from "./frame-table";

const COLUMNS = [
  "name",
  "path",
  "step_id",
  "date",
  "fwhm_px",
  "roundness",
  "stars",
  "background",
  "weight",
  "left_out",
  "wish",
] as const;
/** Without it, Excel reads UTF-8 in the system's old encoding. */
const BYTE_ORDER_MARK = "\uFEFF";

/** A spreadsheet runs text that starts like a formula, even in quotes, unless an apostrophe comes first. */
function cell(value: string | number | null): string {
  if (typeof value !== "string") return String(value ?? "");
  const inert = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(value) ? `'${value}` : value;
  return `"${inert.replaceAll('"', '""')}"`;
}

/** RFC 4180, with all text quoted and numbers bare. */
export function framesToCsv(rows: FrameRow[]): string {
  const lines = [COLUMNS, ...rows.map((row) => COLUMNS.map((column) => cell(row[column])))];
  return BYTE_ORDER_MARK + lines.map((line) => `${line.join(",")}\r\n`).join("");
}

// A piece of a message, with all that can be read from it exactly: declared words, numbers, frames and paths.
import type { Degree } from "../amounts";
import { FILE_NAME } from "../orders";
import { hasKeyword, readTerms, type Term, type Vocabulary } from "../vocabulary";

/** `text` is in lower case, and has a stand-in for each path, file name and catalogue number. */
export type Clause = { typed: string; text: string; terms: Term[] };

const PATH_START = String.raw`(?:~[\\/]|\/(?=[\w.-]+\/|[\w.-]{3,}(?:\s|$))|[a-z]:[\\/]|\\\\|\.\.?[\\/])`;
const PATH = new RegExp(String.raw`["“'](${PATH_START}[^"”']*)["”']|(?<![^\s(:])(${PATH_START}\S*[^\s.,;!?)])`, "gi");
const CATALOGUE_NUMBER = /\b(?:m|messier|ngc|ic|sh2|ldn|lbn|abell|caldwell|barnard|vdb) ?-?\d+\b/gi;

/** A path with spaces must stand in quotation marks. */
export function pathsIn(typed: string): string[] {
  return [...typed.matchAll(PATH)].map(([, quoted, bare]) => quoted ?? bare);
}

export function catalogueNumbersIn(typed: string): string[] {
  return typed.match(CATALOGUE_NUMBER) ?? [];
}

export function readClause(typed: string, vocabulary: Vocabulary): Clause {
  const text = typed
    .replace(PATH, " folderpath ")
    .replace(/[’‘]/g, "'")
    .replace(new RegExp(FILE_NAME, "gi"), (name) => (/^scale_\d$/.test(name) ? name : " filename "))
    .replace(/(?<=\.\d+),(?=\d*\.\d)/g, ", ")
    .replace(/(?<=\s)\+ ?(?=\.?\d)/g, "up by ")
    .replace(CATALOGUE_NUMBER, "objectname")
    .replace(/(?<![\w.])(\d*\.?\d+)(px|deg|degrees|pct)\b/gi, "$1 $2")
    .replace(/\b([123])(?:st|nd|rd)[ -](degree|order)\b/gi, "$2 $1")
    .replace(/\b(bin(?:ning)?\b.{0,12}?\d)x\d?\b/gi, "$1")
    .toLowerCase()
    .trim();
  return { typed, text, terms: readTerms(text, vocabulary) };
}

/** The "much" of "too much" tells no amount. */
export function degreeOf({ text, terms }: Clause): Degree {
  if (hasKeyword(terms, "slightly") && !/\btoo (little|tiny)\b/.test(text)) return "slightly";
  const count = terms.filter(({ keyword }) => keyword === "greatly").length;
  return count > (text.match(/\b(too|so|as|how|that) (much|far)\b|\b(a|any|the) way\b/g) ?? []).length
    ? "greatly"
    : "plain";
}

export type Quantity = { value: number; unit?: "%" | "px" | "°" };

const UNITS: [RegExp, Quantity["unit"]][] = [
  [/^(%|percent|per cent|pct)/, "%"],
  [/^(px|pixel)/, "px"],
  [/^(°|deg)/, "°"],
];
const FRACTIONS = { half: 50, third: 33, quarter: 25, "two thirds": 67, "three quarters": 75 };
const MORE_NUMBER_WORDS = { twelve: 12, fifteen: 15, twenty: 20, thirty: 30, fifty: 50, ninety: 90, "a couple": 2 };

/** Figures in the order in which they stand. Only where there are none do words count: "half" is 50%. */
export function quantitiesIn({ text, terms }: Clause): Quantity[] {
  const unitAfter = (end: number): Quantity["unit"] =>
    UNITS.find(([pattern]) => pattern.test(text.slice(end).trimStart()))?.[1];
  const figures = [...text.matchAll(/(?<![\w.])(-?\d+(?:,\d{3})*(?:[.,]\d+)?|-?\.\d+)(?!\d|[ -]?bit)/g)].map(
    ({ 0: figure, index }) => ({
      value: Number(figure.replace(/,(?=\d{3})/g, "").replace(",", ".")),
      unit: unitAfter(index + figure.length),
    }),
  );
  if (figures.length > 0) return figures;
  const said = <Value>(table: Record<string, Value>): [string, Value] | undefined =>
    Object.entries(table).findLast(([words]) => new RegExp(`\\b${words}\\b`).test(text));
  const fraction = said(FRACTIONS);
  if (fraction) return [{ value: fraction[1], unit: "%" }];
  const counted = terms.find(({ number }) => number !== undefined);
  const [word, value] = said(MORE_NUMBER_WORDS) ?? [counted?.words[0].text ?? "", counted?.number];
  return value === undefined ? [] : [{ value, unit: unitAfter(text.indexOf(word) + word.length) }];
}

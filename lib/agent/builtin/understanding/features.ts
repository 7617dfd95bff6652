// What the model sees of a clause. Training uses this file too, so that the two cannot drift apart.
import type { Term } from "../vocabulary";
import type { Word } from "../words";
import type { Clause } from "./clause";

/** The rest of a longer clause is not read. */
export const MOST_WORDS = 60;
const PIECE_LENGTHS = [3, 4];

/** What kind of declared thing a term names. By these, a module works before any phrase has mentioned it. */
function marksOf({ steps, modules, parameters, choices, directions, cures, branch, number }: Term): string[] {
  const marks = [
    steps.length + modules.length > 0 && "step",
    ...parameters.map(({ parameter }) => parameter.kind),
    choices.length > 0 && "value",
    directions.length + cures.length > 0 && "direction",
    branch !== undefined && "filter",
    number !== undefined && "figure",
  ];
  return [...new Set(marks)].flatMap((mark) => (mark ? `#${mark}` : []));
}

/** The word, its stem, and short runs of its letters, which a typo or a new form mostly keeps. */
export function featuresOfWord({ text, stem }: Word): string[] {
  if (/^[-−]?[\d.]+$/.test(text)) return [text.includes(".") ? "=0.0" : `=${"0".repeat(Math.min(4, text.length))}`];
  const bare = text.replaceAll("'", "");
  const spelt = `<${bare}>`;
  const pieces = PIECE_LENGTHS.flatMap((length) =>
    Array.from({ length: Math.max(0, spelt.length - length + 1) }, (_, at) => `-${spelt.slice(at, at + length)}`),
  );
  return [`=${bare}`, `~${stem}`, ...pieces];
}

/** One list for each word, between one for the start and one for the end. */
export function featuresOf({ typed, terms }: Clause): string[][] {
  const words = terms.flatMap((term) => term.words.map((word) => [...featuresOfWord(word), ...marksOf(term)]));
  while (/^=[.!,;]$/.test(words.at(-1)?.[0] ?? "")) words.pop();
  return [["#start"], ...words.slice(0, MOST_WORDS), [/[?？]/.test(typed) ? "#asks" : "#end"]];
}

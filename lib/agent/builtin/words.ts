import { stemmer } from "stemmer";

const TOKEN = /[-−]?\d*\.?\d+(?![a-z\d])|[\p{L}\d]+(?:'\p{L}+)?|[,;!%]|\.(?=\s|$)/gu;

/** `typed` is there when the word was mended from a typo. */
export type Word = { text: string; stem: string; typed?: string };

/** Underscores and hyphens part words, so that `sigma_clip` and "sigma clipping" have the same stems. */
function split(text: string): Word[] {
  const plain = text
    .replace(/(?<![\d,])(\d+),(\d{1,2})(?![\d,])/g, "$1.$2")
    .toLowerCase()
    .replaceAll("σ", " sigma ")
    .replaceAll("&", " and ")
    .replace(/\n+/g, ". ");
  return (plain.match(TOKEN) ?? []).map((word) => ({ text: word, stem: stemmer(word.replace(/'s$/, "")) }));
}

const MOST_REMEMBERED = 20_000;
const remembered = new Map<string, Word[]>();

/** Each message has every declared phrase split again, so the results are kept. */
export function splitWords(text: string): Word[] {
  if (remembered.size > MOST_REMEMBERED) remembered.clear();
  const words = remembered.get(text) ?? split(text);
  remembered.set(text, words);
  return words;
}

export function stemsOf(text: string): string[] {
  return splitWords(text).map(({ stem }) => stem);
}

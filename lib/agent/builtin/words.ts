import { stemmer } from "stemmer";

const TOKEN = /[-−]?\d*\.?\d+(?![a-z\d])|[\p{L}\d]+(?:'\p{L}+)?|[,;!%]|\.(?=\s|$)/gu;

/** `typed` is there when the word was mended from a typo. */
export type Word = { text: string; stem: string; typed?: string };

/** Underscores and hyphens part words, so that `sigma_clip` and "sigma clipping" have the same stems. */
export function splitWords(text: string): Word[] {
  const plain = text
    .replace(/(?<![\d,])(\d+),(\d{1,2})(?![\d,])/g, "$1.$2")
    .toLowerCase()
    .replaceAll("σ", " sigma ")
    .replaceAll("&", " and ")
    .replace(/\n+/g, ". ");
  return (plain.match(TOKEN) ?? []).map((word) => ({ text: word, stem: stemmer(word.replace(/'s$/, "")) }));
}

export function stemsOf(text: string): string[] {
  return splitWords(text).map(({ stem }) => stem);
}

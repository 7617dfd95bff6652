// What folder and file names say about a frame's type.
import type { FrameType } from "./frame";
import { isKnownValue } from "./header-fields";

/** Words that name a type wherever they stand. */
const PLAIN_WORDS: [RegExp, FrameType][] = [
  [/\b(dark ?flats?|flats? ?darks?|dark flats)\b/, "DARKFLAT"],
  [/\b(darks|(master ?)dark|dark ?frames?)\b/, "DARK"],
  [/\b(flats|(master|dome|sky|twilight) ?flats?|flatfields?|flatframes?)\b/, "FLAT"],
  [/\b((master)?bias(es)?|master ?offset|offsets|zeros)\b|^(offset|zero)\b/, "BIAS"],
  [/\b(lights|lightframes?|stack input)\b|^light\b/, "LIGHT"],
];

/** Words that also occur in targets' names, such as the Dark Shark. */
const AMBIGUOUS_WORDS = new Map<string, FrameType>([
  ["dark", "DARK"],
  ["flat", "FLAT"],
  ["light", "LIGHT"],
]);
const SETTING =
  /^(\d+|frames?|fields?|library|lib|master|stack(ed)?|mean|exp|gain|iso|bin|temp|sec|img|image|raw|mono|asi|qhy|[a-z]{1,2})$/;

/** A file's name without its extension, or the two of a compressed file. */
export function stemOf(name: string): string {
  return name.replace(/\.[^.]*(\.(gz|fz))?$/i, "");
}

export function wordsOf(name: string): string[] {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").toLowerCase();
  return spaced.match(/\p{L}+|\d+/gu) ?? [];
}

/** The type that one folder's or file's name gives, if any. */
export function typeInName(name: string): FrameType | null {
  const words = wordsOf(name);
  const text = words.join(" ");
  const plain = PLAIN_WORDS.find(([pattern]) => pattern.test(text));
  if (plain) return plain[1];
  for (const [index, word] of words.entries()) {
    const type = AMBIGUOUS_WORDS.get(word);
    const next = words.at(index + 1);
    if (type && (next === undefined || SETTING.test(next) || isKnownValue("filter", next))) return type;
  }
  return null;
}

/** `segments` run from the chosen folder down to the file. The nearest folder that names a type speaks for all. */
export function typesInPath(segments: string[]): { name: FrameType | null; folder: FrameType | null } {
  const name = typeInName(stemOf(segments.at(-1) ?? ""));
  return { name, folder: segments.slice(0, -1).map(typeInName).findLast(Boolean) ?? null };
}

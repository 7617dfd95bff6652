// The planets, the Moon and the Sun, as capture programs and users write them in names.
import { stemOf, wordsOf } from "./path-type";

const BODIES: [RegExp, string][] = [
  [/^(sun|solar)$/, "Sun"],
  [/^(moon|lunar?)$/, "Moon"],
  [/^(mer|mercury)$/, "Mercury"],
  [/^(ven|venus)$/, "Venus"],
  [/^mars$/, "Mars"],
  [/^(jup|jupiter)$/, "Jupiter"],
  [/^(sat|saturn)$/, "Saturn"],
  [/^(ura|uranus)$/, "Uranus"],
  [/^(nep|neptune)$/, "Neptune"],
];
/** These are days of the week too, so any other body in the same name comes first. */
const WEEKDAYS = ["sat", "sun"];

export function bodyInName(name: string): string | null {
  if (/nebula|ghost/i.test(name)) return null;
  const words = wordsOf(name.replace(/solar[-_ ]?system/i, " "));
  const surestFirst = words.toSorted((a, b) => Number(WEEKDAYS.includes(a)) - Number(WEEKDAYS.includes(b)));
  return surestFirst.flatMap((word) => BODIES.find(([pattern]) => pattern.test(word))?.[1] ?? [])[0] ?? null;
}

/** `segments` run from the chosen folder down to the file, and the nearest name wins. */
export function bodyInPath(segments: string[]): string | null {
  return [...segments.slice(0, -1), stemOf(segments.at(-1) ?? "")].map(bodyInName).findLast(Boolean) ?? null;
}

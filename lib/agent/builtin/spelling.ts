// Mends typos. Its dictionary is small, so it accepts only slips that seldom turn one real word into another.
import { distance } from "fastest-levenshtein";
import { stemmer } from "stemmer";

function isTransposition(typed: string, known: string): boolean {
  const at = [...typed].findIndex((letter, index) => letter !== known[index]);
  return at >= 0 && typed.slice(0, at) + typed[at + 1] + typed[at] + typed.slice(at + 2) === known;
}

function slips(typed: string, known: string): number {
  // "Removed" and "meant" are words of their own, and tell of the past.
  if (typed.startsWith(known) && /^(e?d|t|s|n|r|y)$/.test(typed.slice(known.length))) return Infinity;
  if (isTransposition(typed, known)) return 1;
  if (typed[0] !== known[0] || typed.length < 4) return Infinity;
  const allowed = known.length >= 9 ? 2 : Number(known.length >= (typed.length === known.length ? 6 : 5));
  const found = distance(typed, known);
  return found <= allowed ? found : Infinity;
}

/** The one known word that is near, if there is just one. */
export function mendSpelling(typed: string, spellings: string[]): string | undefined {
  const counts = spellings.map((known) => slips(typed, known));
  const fewest = Math.min(...counts);
  const nearest = spellings.filter((_known, index) => counts[index] === fewest);
  return Number.isFinite(fewest) && new Set(nearest.map(stemmer)).size === 1 ? nearest[0] : undefined;
}

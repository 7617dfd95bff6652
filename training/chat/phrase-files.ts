// Reads files of phrases: a heading `[meaning mood]`, and then one phrase a line.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { allMeanings } from "../../lib/agent/builtin/meanings/all";
import { MOODS, type Mood } from "../../lib/agent/builtin/understanding/network";

export type Phrase = { text: string; meaning: string; mood: Mood };

function readPhraseFile(path: string): Phrase[] {
  let heading: Omit<Phrase, "text"> | undefined;
  return readFileSync(path, "utf8")
    .split("\n")
    .flatMap((line, index) => {
      const text = line.trim();
      if (text === "" || text.startsWith("# ")) return [];
      const [, meaning, said] = /^\[(\w+) (\w+)\]$/.exec(text) ?? [];
      const mood = MOODS.find((each) => each === said);
      if (meaning ? !mood || !(meaning in allMeanings()) : !heading)
        throw new Error(
          `${path}, line ${index + 1}: expected a heading with a known meaning and mood, but got ${text}`,
        );
      if (mood) heading = { meaning, mood };
      return heading && !mood ? { text, ...heading } : [];
    });
}

export function readPhrases(folder: string): Phrase[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith(".txt"))
    .sort()
    .flatMap((name) => readPhraseFile(join(folder, name)));
}

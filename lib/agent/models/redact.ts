// Servers echo keys, and what they send is shown in the page and stored in the project.

const HIDDEN = "[key]";
/** A word that shares this many characters in a row with the key is taken for a cut, masked or encoded copy. */
const TELLING_LENGTH = 8;
/** Shorter keys are placeholders such as "ollama", which an answer may well use as a word. */
const SHORTEST_SECRET = 12;

export function redactError(text: string, key: string | undefined): string {
  if (!key) return text;
  const count = Math.max(0, key.length - TELLING_LENGTH + 1);
  const pieces = Array.from({ length: count }, (_, start) => key.slice(start, start + TELLING_LENGTH));
  const isCopy = (word: string): boolean => word.includes("***") || pieces.some((piece) => word.includes(piece));
  return text.replaceAll(key, HIDDEN).replace(/[^\s"',]+/g, (word) => (isCopy(word) ? HIDDEN : word));
}

export function redactAnswer(text: string, key: string | undefined): string {
  return key && key.length >= SHORTEST_SECRET ? text.replaceAll(key, HIDDEN) : text;
}

/** Holds back an ending that may be the start of the key, until the next piece shows whether it is. */
export function redactStream(
  key: string | undefined,
  onText: (delta: string) => void,
): { write(delta: string): void; end(): void } {
  const secret = key && key.length >= SHORTEST_SECRET ? key : "";
  let held = "";
  return {
    write(delta): void {
      const text = redactAnswer(held + delta, key);
      let cut = Math.max(0, text.length - secret.length);
      while (!secret.startsWith(text.slice(cut))) cut++;
      held = text.slice(cut);
      if (cut > 0) onText(text.slice(0, cut));
    },
    end(): void {
      if (held) onText(held);
    },
  };
}

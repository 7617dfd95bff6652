import type { ChatMessage } from "../../agent/schema";

function withoutMarkdown(text: string): string {
  return text
    .replace(/!?\[([^\]]*)\]\([^)]*\)/g, "$1")
    .replace(/^[ \t]*(?:[-#>]+ |[-|: ]+$)/gm, "")
    .replace(/[*`\\]/g, "")
    .replace(/[_|]/g, " ");
}

/** An answer's words and errors or, where it has none, what its tools did. */
export function spokenText({ parts }: ChatMessage): string {
  const said = parts.flatMap((part) => {
    if (part.type === "tool") return [];
    return part.type === "text" ? withoutMarkdown(part.text) : part.message;
  });
  const done = parts.flatMap((part) => (part.type === "tool" ? part.summary : []));
  return (said.length > 0 ? said : done).join("\n");
}

/** Some browsers' voices send the text to their maker, so only those on this computer are used. */
export function chooseVoice(voices: SpeechSynthesisVoice[], language: string): SpeechSynthesisVoice | undefined {
  const local = voices
    .filter(({ localService }) => localService)
    .toSorted((a, b) => Number(b.default) - Number(a.default));
  return local.find(({ lang }) => lang.slice(0, 2) === language.slice(0, 2)) ?? local.at(0);
}

/** False if the browser has no voice to say it with. */
export function speak(text: string, language: string): boolean {
  const voice = chooseVoice(globalThis.speechSynthesis?.getVoices() ?? [], language);
  if (!voice) return false;
  speechSynthesis.speak(Object.assign(new SpeechSynthesisUtterance(text), { voice, lang: voice.lang }));
  return true;
}

export function hush(): void {
  globalThis.speechSynthesis?.cancel();
}

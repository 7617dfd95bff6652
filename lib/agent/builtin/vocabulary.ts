// Turns text into terms, each with all that it could mean.
import { closest, distance } from "fastest-levenshtein";
import type { ModuleInfo, ParameterInfo } from "../../modules/info";
import type { Step } from "../../workflow/schema";
import { KEYWORDS, type Keyword, NUMBER_WORDS } from "./grammar";
import { splitWords, type Word } from "./words";

export type Target = { module: ModuleInfo; parameter: ParameterInfo };

type Meanings = {
  steps: Step[];
  modules: ModuleInfo[];
  parameters: Target[];
  choices: (Target & { value: string })[];
  directions: (Target & { sign: 1 | -1 })[];
};
export type Term = Meanings & { words: Word[]; keyword?: Keyword; number?: number; unknown?: boolean };

/** By text for keywords, where "running" must not be "run", and by stems for the rest. */
export type Vocabulary = { keywords: Map<string, Keyword>; phrases: Map<string, Meanings>; spellings: string[] };

const LONGEST_PHRASE = 8;
/** Values that so many parameters share that they never say which is meant. */
const COMMON_VALUES = ["auto", "none"];
const AUTO_SYNONYMS = ["automatic", "automatically"];

function noMeanings(): Meanings {
  return { steps: [], modules: [], parameters: [], choices: [], directions: [] };
}

function keyOf(words: Word[], form: keyof Word): string {
  return words.map((word) => word[form]).join(" ");
}

export function buildVocabulary(modules: ModuleInfo[], steps: Step[]): Vocabulary {
  const phrases = new Map<string, Meanings>();
  const spellings = new Set<string>();
  function learn(texts: string[], record: (meanings: Meanings) => void): void {
    const split = texts.map(splitWords);
    for (const { text } of split.flat()) spellings.add(text);
    for (const key of new Set(split.map((words) => keyOf(words, "stem")))) {
      const meanings = phrases.get(key) ?? noMeanings();
      record(meanings);
      phrases.set(key, meanings);
    }
  }
  for (const module of modules) {
    learn([module.name, module.title, ...module.synonyms], (known) => known.modules.push(module));
    for (const parameter of module.parameters) {
      const { name, label, synonyms = [], raises = [], lowers = [] } = parameter;
      const target = { module, parameter };
      learn([name, label, ...synonyms], (known) => known.parameters.push(target));
      learn(raises, (known) => known.directions.push({ ...target, sign: 1 }));
      learn(lowers, (known) => known.directions.push({ ...target, sign: -1 }));
      const choices =
        parameter.auto || parameter.default === "auto" ? { auto: [], ...parameter.choices } : parameter.choices;
      for (const [value, others] of Object.entries(choices ?? {})) {
        const texts = [value, ...others, ...(value === "auto" ? AUTO_SYNONYMS : [])];
        learn(texts, (known) => known.choices.push({ ...target, value }));
      }
    }
  }
  for (const [index, step] of steps.entries()) {
    learn([step.id, `step ${index + 1}`], (known) => known.steps.push(step));
    // A step that is named like a module or a value, such as "Stack" or "Median", must not take the word over.
    const taken = phrases.get(keyOf(splitWords(step.name), "stem"));
    if (!taken || taken.steps.length > 0)
      learn([step.name], (known) => known.steps.includes(step) || known.steps.push(step));
  }
  const keywords = new Map<string, Keyword>([[",", "and"]]);
  for (const [keyword, list] of Object.entries(KEYWORDS) as [Keyword, string][]) {
    for (const words of list.split(", ").map(splitWords)) keywords.set(keyOf(words, "text"), keyword);
  }
  return {
    keywords,
    phrases,
    spellings: [...spellings, ...keywords.keys()].filter((word) => /^[a-z]{3,}$/.test(word)),
  };
}

function longestTerm(rest: Word[], { keywords, phrases }: Vocabulary): Term {
  for (let length = Math.min(rest.length, LONGEST_PHRASE); length > 0; length--) {
    const words = rest.slice(0, length);
    const keyword = keywords.get(keyOf(words, "text"));
    if (keyword) return { ...noMeanings(), words, keyword };
    const meanings = phrases.get(keyOf(words, "stem"));
    if (meanings) return { ...meanings, words };
  }
  const [{ text }] = rest;
  const number = NUMBER_WORDS.includes(text) ? NUMBER_WORDS.indexOf(text) : Number(text.replace("−", "-"));
  return { ...noMeanings(), words: [rest[0]], ...(Number.isFinite(number) ? { number } : { unknown: true }) };
}

/** A value that several of a module's parameters take, as "median" for each master, does not point to that module. */
export function likelyChoices({ choices }: Term): Term["choices"] {
  const telling = choices.filter((choice) => choices.filter(({ module }) => module === choice.module).length === 1);
  return telling.length > 0 && !COMMON_VALUES.includes(choices[0].value) ? telling : choices;
}

export function readTerms(text: string, vocabulary: Vocabulary): Term[] {
  const words = splitWords(text);
  const terms: Term[] = [];
  for (let at = 0; at < words.length; at += terms[terms.length - 1].words.length) {
    terms.push(longestTerm(words.slice(at, at + LONGEST_PHRASE), vocabulary));
  }
  return terms;
}

export function textOfTerm({ words }: Term): string {
  return keyOf(words, "text");
}

/** The text with each unknown word respelled as a close known one, or else left out. */
export function respell(terms: Term[], { spellings }: Vocabulary): string {
  const texts = terms.map((term) => {
    const text = textOfTerm(term);
    if (!term.unknown) return text;
    const near = closest(text, spellings);
    return text.length > 3 && distance(text, near) <= (text.length > 4 ? 2 : 1) ? near : "";
  });
  return texts.join(" ");
}

export function hasKeyword(terms: Term[], ...keywords: Keyword[]): boolean {
  return terms.some(({ keyword }) => keyword && keywords.includes(keyword));
}

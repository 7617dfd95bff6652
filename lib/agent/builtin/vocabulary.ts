// Turns text into terms, each with all that it could mean.
import { hasEffect, type ModuleInfo, type ParameterInfo } from "../../modules/info";
import type { Step } from "../../workflow/schema";
import { branchOf, namesOfBranch } from "./branches";
import { complaintsFor, mainAmount, variantsOf } from "./derived-words";
import { KEYWORDS, type Keyword, NUMBER_WORDS } from "./grammar";
import { mendSpelling } from "./spelling";
import { splitWords, type Word } from "./words";

export type Target = { module: ModuleInfo; parameter: ParameterInfo };

type Meanings = {
  steps: Step[];
  modules: ModuleInfo[];
  parameters: Target[];
  choices: (Target & { value: string })[];
  directions: (Target & { sign: number })[];
  /** The modules that mend what the words complain of. */
  cures: ModuleInfo[];
};
export type Term = Meanings & { words: Word[]; keyword?: Keyword; number?: number; branch?: string; unknown?: boolean };

/** By text for keywords, where "running" must not be "run", and by stems for the rest. */
export type Vocabulary = {
  keywords: Map<string, Keyword>;
  phrases: Map<string, Meanings>;
  branches: Map<string, string>;
  spellings: string[];
  /** Whether a word is good English, and so no typo. */
  isWord(text: string): boolean;
};

const LONGEST_PHRASE = 8;
/** Values that so many parameters share that they never say which is meant. */
const COMMON_VALUES = ["auto", "none"];
/** Values that are such common words that they count only after their label. */
const EVERYDAY_VALUES = ["on", "off", "always", "field", "stars"];
const ORDINALS = ["first", "second", "third"];
const ARTICLE = /^(the|my|some|that)$/;
const AUTO_SYNONYMS = ["automatic", "automatically"];

function noMeanings(): Meanings {
  return { steps: [], modules: [], parameters: [], choices: [], directions: [], cures: [] };
}

export function blankTerm(text: string): Term {
  return { ...noMeanings(), words: splitWords(text) };
}

function keyOf(words: Word[], form: keyof Word): string {
  return words.map((word) => word[form]).join(" ");
}

/** "More contrast" moves whichever parameter gives it with the method that the workflow's step has. */
function directionsOf(
  module: ModuleInfo,
  parameter: ParameterInfo,
  steps: Step[],
): { raises: string[]; lowers: string[] } {
  const step = steps.findLast((each) => each.module === module.name) ?? { parameters: {} };
  const { raises = [], lowers = [] } = hasEffect(step, parameter, module.parameters) ? parameter : {};
  return { raises, lowers };
}

export function buildVocabulary(
  modules: ModuleInfo[],
  steps: Step[],
  isWord: Vocabulary["isWord"] = () => false,
): Vocabulary {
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
      const { name, label, synonyms = [] } = parameter;
      const { raises, lowers } = directionsOf(module, parameter, steps);
      const target = { module, parameter };
      learn([name, label, ...synonyms], (known) => known.parameters.push(target));
      learn(raises, (known) => known.directions.push({ ...target, sign: 1 }));
      learn(lowers, (known) => known.directions.push({ ...target, sign: -1 }));
      const choices =
        parameter.auto || parameter.default === "auto" ? { auto: [], ...parameter.choices } : parameter.choices;
      for (const [value, others] of Object.entries(choices ?? {})) {
        const texts = [value, ...others, ...(value === "auto" ? AUTO_SYNONYMS : [])];
        // The "sky" of "make the sky darker" is no choice of a mask.
        const needsLabel = (module.role === "mask" && value !== "auto") || EVERYDAY_VALUES.includes(value);
        const said = needsLabel ? texts.map((text) => `${label} to ${text}`) : texts;
        learn(said, (known) => known.choices.push({ ...target, value }));
      }
    }
  }
  // Declared words come first, so that a derived wording never takes one over.
  const declared = new Set(phrases.keys());
  const fresh = (texts: string[]): string[] => texts.filter((text) => !declared.has(keyOf(splitWords(text), "stem")));
  const spelt = [...spellings];
  for (const module of modules) {
    learn(complaintsFor(module), (known) => known.cures.push(module));
    for (const parameter of module.parameters) {
      const { raises, lowers } = directionsOf(module, parameter, steps);
      const isMain = parameter === mainAmount(module) && ![...raises, ...lowers].includes("stronger");
      const [up, down] = isMain ? [["stronger"], ["weaker", "gentler"]] : [[], []];
      const [ups, downs] = [[...raises, ...up].map(variantsOf), [...lowers, ...down].map(variantsOf)];
      const learnWay = (sign: number, plain: string[], same: typeof ups, other: typeof ups): void =>
        learn(
          [...plain, ...fresh([...same.flatMap((all) => all.same), ...other.flatMap((all) => all.opposite)])],
          (known) => {
            if (!known.directions.some((way) => way.parameter === parameter))
              known.directions.push({ module, parameter, sign });
          },
        );
      learnWay(1, up, ups, downs);
      learnWay(-1, down, downs, ups);
    }
  }
  const branches = new Map<string, string>();
  for (const branch of steps.flatMap((step) => branchOf(step) ?? [])) {
    for (const name of namesOfBranch(branch)) branches.set(keyOf(splitWords(name), "text"), branch);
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
    branches,
    isWord,
    spellings: [...spelt, ...keywords.keys()].filter((word) => /^[a-z]{3,}$/.test(word)),
  };
}

function longestTerm(rest: Word[], { keywords, phrases, branches }: Vocabulary, previous?: Word): Term {
  for (let length = Math.min(rest.length, LONGEST_PHRASE); length > 0; length--) {
    const words = rest.slice(0, length);
    const keyword = keywords.get(keyOf(words, "text"));
    if (keyword) return { ...noMeanings(), words, keyword };
    // "Remove the green" is the phrase "remove green", but "remove the green step" is not.
    const isLoose =
      length > 2 &&
      !ARTICLE.test(words[0].text) &&
      !ARTICLE.test(words[length - 1].text) &&
      rest[length]?.stem !== "step";
    const meanings =
      phrases.get(keyOf(words, "stem")) ??
      (isLoose
        ? phrases.get(
            keyOf(
              words.filter(({ text }) => !ARTICLE.test(text)),
              "stem",
            ),
          )
        : undefined);
    const branch = branches.get(keyOf(words, "text"));
    if (branch && (!meanings || /^(for|on|just|only)$/.test(previous?.text ?? "")))
      return { ...noMeanings(), words, branch };
    // "Less noise reduction" is about the module, though "less noise" is a phrase too.
    const isCutShort =
      length > 1 && rest[length] && phrases.get(keyOf(rest.slice(length - 1, length + 1), "stem"))?.modules.length;
    if (meanings && !(isCutShort && meanings.cures.length > 0)) return { ...meanings, words };
  }
  const [{ text }] = rest;
  const ordinal = ORDINALS.indexOf(text) + 1;
  if (ordinal > 0 && /^(degree|order)$/.test(rest[1]?.text ?? ""))
    return { ...noMeanings(), words: [rest[0]], number: ordinal };
  // The "one" of "the blue one" counts nothing.
  const isCount = text !== "one" || /^(to|at|by|just|only|use|)$/.test(previous?.text ?? "");
  const number = NUMBER_WORDS.includes(text) && isCount ? NUMBER_WORDS.indexOf(text) : Number(text.replace("−", "-"));
  return { ...noMeanings(), words: [rest[0]], ...(Number.isFinite(number) ? { number } : { unknown: true }) };
}

/** A value that several of a module's parameters take, as "median" for each master, does not point to that module. */
export function likelyChoices(term: Term): Term["choices"] {
  // A value's own name counts before another's synonym.
  const own = term.choices.filter(({ value }) => value === textOfTerm(term));
  const choices = own.length > 0 ? own : term.choices;
  const telling = choices.filter((choice) => choices.filter(({ module }) => module === choice.module).length === 1);
  return telling.length > 0 && !COMMON_VALUES.includes(choices[0].value) ? telling : choices;
}

function termsOf(words: Word[], vocabulary: Vocabulary): Term[] {
  const terms: Term[] = [];
  for (let at = 0; at < words.length; at += terms[terms.length - 1].words.length) {
    terms.push(longestTerm(words.slice(at, at + LONGEST_PHRASE), vocabulary, words[at - 1]));
  }
  return terms;
}

/** Typos are mended where that leaves fewer unknown words. */
export function readTerms(text: string, vocabulary: Vocabulary): Term[] {
  // "Unlink" turns off the switch that "link" names.
  const spelt = text.replace(/\bun([a-z]{3,})/gi, (whole, rest: string) => {
    const known = vocabulary.phrases.get(keyOf(splitWords(rest), "stem"));
    return known?.parameters.some(({ parameter }) => parameter.kind === "boolean") ? `turn off ${rest}` : whole;
  });
  const terms = termsOf(splitWords(spelt), vocabulary);
  const words = terms.flatMap(({ words, unknown }) => {
    const [{ text: word }] = words;
    const isSuspect = unknown && !vocabulary.isWord(word) && !vocabulary.spellings.includes(word);
    const mended = isSuspect && mendSpelling(word, vocabulary.spellings);
    return mended ? [{ ...splitWords(mended)[0], typed: words[0].text }] : words;
  });
  const mended = termsOf(words, vocabulary);
  const unknowns = (all: Term[]): number => all.filter(({ unknown }) => unknown).length;
  return unknowns(mended) < unknowns(terms) ? mended : terms;
}

export function textOfTerm({ words }: Term): string {
  return keyOf(words, "text");
}

export function hasKeyword(terms: Term[], ...keywords: Keyword[]): boolean {
  return terms.some(({ keyword }) => keyword && keywords.includes(keyword));
}

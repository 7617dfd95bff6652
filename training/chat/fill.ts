// Fills the placeholders of a phrase with words that the modules declare.
import { mainAmount } from "../../lib/agent/builtin/derived-words";
import { phraseSetting } from "../../lib/agent/builtin/phrasing";
import type { Random } from "../../lib/frames/simulator/random";
import type { ModuleInfo, ParameterInfo } from "../../lib/modules/info";
import type { Phrase } from "./phrase-files";

const FILTERS = ["Ha", "OIII", "SII", "O3", "blue", "red", "green", "lum", "luminance", "H-alpha"];
const PARTS = [
  "the sky",
  "the stars",
  "the highlights",
  "the shadows",
  "the nebula",
  "the galaxy",
  "the background",
  "the subject",
  "the core",
  "the blues",
  "the reds",
];
/** The steps that people name most. */
const COMMON_ROLES = ["calibrate", "align", "stack", "stretch", "export"];

export function pick<Item>(random: Random, items: readonly Item[]): Item {
  return items[random.below(items.length)];
}

/** A word that no phrase has, to stand for the name of a module that is yet to be written. */
function nonsense(random: Random): string {
  return Array.from({ length: 3 }, () => pick(random, [..."bcdfglmnprstv"]) + pick(random, [..."aeiou"])).join("");
}

/** Modules with made-up words, by which the model learns to go by a word's kind alone. */
export function inventModules(random: Random, count: number): ModuleInfo[] {
  return Array.from({ length: count }, () => {
    const named = (): Pick<ParameterInfo, "name" | "label" | "help"> => ({
      name: nonsense(random),
      label: nonsense(random),
      help: "",
    });
    const parameters: ParameterInfo[] = [
      { ...named(), kind: "number", default: 1, min: 0, max: 9, raises: [`${nonsense(random)}er`] },
      { ...named(), kind: "choice", default: "", choices: { [nonsense(random)]: [], [nonsense(random)]: [] } },
      { ...named(), kind: "boolean", default: false },
    ];
    const name = nonsense(random);
    return {
      name,
      title: name,
      summary: "",
      version: 1,
      synonyms: [],
      position: 50,
      inputs: [],
      outputs: [],
      parameters,
    };
  });
}

/** "Remove the background" is a wish, and "drop the save" is no English, so not every name of a module will do. */
function nameOf(random: Random, { name, title, synonyms }: ModuleInfo): string {
  const nouns = synonyms.filter(
    (each) =>
      / |ing$|ion$|^[a-z]{3,4}$/.test(each) && !/^(work|flatten|shrink|screen|stars|save|trim|recombine)\b/.test(each),
  );
  const own = title.toLowerCase();
  return pick(random, [
    own,
    own,
    name === "background" ? own : name.replaceAll("_", " "),
    pick(random, [own, ...nouns]),
    pick(random, [own, ...nouns]),
  ]);
}

export function fillPhrase(text: string, modules: ModuleInfo[], invented: ModuleInfo[], random: Random): string {
  const pool =
    random.uniform() < 0.25
      ? invented
      : random.uniform() < 0.4
        ? modules.filter(({ role = "" }) => COMMON_ROLES.includes(role))
        : modules;
  const parameterOf = (fits: (parameter: ParameterInfo) => boolean): ParameterInfo => {
    const owners = pool.filter(({ parameters }) => parameters.some(fits));
    return pick(random, pick(random, owners).parameters.filter(fits));
  };
  const wordsFor = ({ name, label, synonyms = [] }: ParameterInfo): string =>
    pick(random, [label.toLowerCase(), name.replaceAll("_", " "), pick(random, [label.toLowerCase(), ...synonyms])]);
  // Crops and files have meanings of their own.
  const option = parameterOf(
    ({ kind, name }) => kind === "choice" && !/^(aspect|flip|format|select|body|subject)$/.test(name),
  );
  const value = (): string => {
    const [name, others] = pick(random, Object.entries(option.choices ?? {}));
    return pick(random, [name, name, ...others]).replaceAll("_", " ");
  };
  const step = (): string =>
    random.uniform() < 0.05 ? `step ${1 + random.below(9)}` : nameOf(random, pick(random, pool));
  const fillers: Record<string, () => string> = {
    step,
    amount: () => nameOf(random, pick(random, modules.filter(mainAmount))),
    setting: () =>
      wordsFor(
        parameterOf(
          ({ kind, name }) => kind === "number" && !/^(left|right|top|bottom|rotate|keep|from|long_side)$/.test(name),
        ),
      ),
    switch: () => wordsFor(parameterOf(({ kind, name }) => kind === "boolean" && name !== "fit_subject")),
    option: () => wordsFor(option),
    choice: value,
    direction: () =>
      pick(
        random,
        [...invented, ...modules.filter(({ role }) => role === "stack")].flatMap(({ parameters }) =>
          parameters.flatMap(({ raises = [], lowers = [] }) => [...raises, ...lowers]),
        ),
      ),
    number: () => pick(random, ["2", "3", "4", "8", "0.5", "0.15", "2.5", "1.4", "20", "80", "100", "30%", "75%"]),
    filter: () => pick(random, FILTERS),
    part: () => pick(random, PARTS),
  };
  return text
    .replace(/\{([a-z]+)2?\}/g, (whole, name: string) => fillers[name]?.() ?? whole)
    .replace(/\bthe the\b/g, "the");
}

/** What the assistant's own buttons say, so that a click is always understood. */
export function buttonPhrases(modules: ModuleInfo[]): Phrase[] {
  const request = (text: string, meaning: string): Phrase => ({ text, meaning, mood: "request" });
  return modules.flatMap((module) => [
    ...Object.entries({
      add: "Add",
      add_another: "Add another",
      remove: "Remove",
      on: "Turn on",
      off: "Turn off",
      unmask: "Unmask",
      run: "Run from",
    }).map(([meaning, verb]) => request(`${verb} ${module.title}`, meaning)),
    { text: `Explain ${module.title}`, meaning: "explain", mood: "question" },
    ...module.parameters.map(
      ({ label }): Phrase => ({
        text: `Why did ${module.title} choose this ${label.toLowerCase()}?`,
        meaning: "explain",
        mood: "question",
      }),
    ),
    ...module.parameters.flatMap((parameter): Phrase[] => {
      const values =
        parameter.kind === "boolean"
          ? [true, false]
          : parameter.kind === "number"
            ? [parameter.min ?? 0, 0.5]
            : Object.keys(parameter.choices ?? {});
      const meaningOf = (value: unknown): string =>
        value === null ? "reset" : value === true ? "on" : value === false ? "off" : "set";
      return [...values, null].map((value) => request(phraseSetting({ module, parameter, value }), meaningOf(value)));
    }),
  ]);
}

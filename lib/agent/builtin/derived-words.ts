// Wordings that follow from a module's declaration without being listed in it.
import type { ModuleInfo, ParameterInfo } from "../../modules/info";

/** The number that "more X" and "less X" move. */
export function mainAmount({ parameters, inputs }: ModuleInfo): ParameterInfo | undefined {
  const numbers = parameters.filter(({ kind }) => kind === "number");
  // A shift can go either way, so there is no more or less of it.
  const isShift = numbers[0]?.unit === "px" && (numbers[0].min ?? 0) < 0;
  return (
    numbers.find(({ name }) => /^(amount|strength|intensity)$/.test(name)) ??
    numbers.find(({ raises }) => raises?.includes("stronger")) ??
    (inputs[0]?.holds === "image" && numbers[0] === parameters[0] && !isShift ? numbers[0] : undefined)
  );
}

/** From "brighter": the ways to ask for the same, and the ways to ask for the opposite, such as "too bright". */
export function variantsOf(comparative: string): { same: string[]; opposite: string[] } {
  const [, degree, quality] = /^(more|less) (.+)$/.exec(comparative) ?? [];
  if (degree) {
    const excess = [`too ${quality}`, `too much ${quality}`, `less ${quality}`];
    const lack = [`not ${quality} enough`, `not enough ${quality}`, `too little ${quality}`, `more ${quality}`];
    return degree === "more" ? { same: lack, opposite: excess } : { same: excess, opposite: lack };
  }
  const [, root, noun = ""] = /^(\w+)er( \w+)?$/.exec(comparative) ?? [];
  if (!root) return { same: [], opposite: [] };
  const bases = [root, `${root}e`, root.replace(/i$/, "y"), root.replace(/(.)\1$/, "$1")];
  return {
    same: [
      ...bases.flatMap((base) => [`more ${base}${noun}`, `${noun} not ${base} enough`]),
      ...(noun ? [`${noun} ${root}er`] : []),
    ],
    opposite: bases.flatMap((base) => [`${noun} too ${base}`, `less ${base}${noun}`]),
  };
}

/** A module called "noise reduction" is what "less noise" and "too noisy" ask for more of. */
export function complaintsFor({ name, title, synonyms }: ModuleInfo): string[] {
  return [name.replaceAll("_", " "), title, ...synonyms].flatMap((text) => {
    const match = /^(?:remove|reduce) (.+)$|^(.+) (?:removal|reduction)$/i.exec(text);
    const flaw = match?.[1] ?? match?.[2];
    if (!flaw) return [];
    const leads = ["less", "reduce", "remove", "get rid of", "fix", "too much", "too"];
    return [
      ...leads.map((lead) => `${lead} ${flaw}`),
      ...["too", "less"].map((lead) => `${lead} ${flaw.replace(/e?$/, "y")}`),
    ];
  });
}

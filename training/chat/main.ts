// Trains the chat's model from the phrases: npm run train:chat -- [--networks N] [--epochs N] [--check FOLDER]
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { allMeanings } from "../../lib/agent/builtin/meanings/all";
import { modulesInPlay } from "../../lib/agent/builtin/planets";
import { readClause } from "../../lib/agent/builtin/understanding/clause";
import { featuresOf } from "../../lib/agent/builtin/understanding/features";
import { MOODS, SEVERAL } from "../../lib/agent/builtin/understanding/network";
import { buildVocabulary } from "../../lib/agent/builtin/vocabulary";
import { splitWords } from "../../lib/agent/builtin/words";
import { Random } from "../../lib/frames/simulator/random";
import { describeModule } from "../../lib/modules/module";
import { MODULES } from "../../lib/modules/registry";
import { packagePath } from "../../lib/paths";
import { projectSchema } from "../../lib/projects/schema";
import { addStep } from "../../lib/workflow/edits";
import { workflowSchema } from "../../lib/workflow/schema";
import { buttonPhrases, fillPhrase, inventModules, pick } from "./fill";
import { type Phrase, readPhrases } from "./phrase-files";
import { pairUp, readSynonyms, vary } from "./vary";

/** Training takes its epochs from these in turn. Each has every phrase once, varied afresh. */
const ROUNDS = 7;
/** How often a phrase with placeholders is filled in. The buttons are further requests, so other moods get more. */
const FILLINGS = { request: 3, other: 5 };
/** Phrases this short count twice, since people say them most. */
const SHORT_WORDS = 3;
const PAIRS_PER_PHRASE = 0.18;
/** A word that is written this often is no typo. */
const COMMON_WORD = 2;

const random = new Random(1, "chat");
const modules = MODULES.map(describeModule);
const invented = inventModules(random, 40);
const written = readPhrases(packagePath("training", "chat", "phrases"));
const short = written.filter(({ text }) => text.split(" ").length <= SHORT_WORDS && !text.includes("{"));
const synonyms = readSynonyms(readFileSync(packagePath("training", "chat", "synonyms.txt"), "utf8"));

const counts = new Map<string, number>();
for (const { text } of written.flatMap((phrase) => splitWords(phrase.text.replaceAll("'", ""))))
  counts.set(text, (counts.get(text) ?? 0) + 1);
const words = new Set([...counts].flatMap(([word, count]) => (count >= COMMON_WORD ? word : [])));
for (const { text } of splitWords([...synonyms.values()].flat().join(" "))) words.add(text);

const empty = workflowSchema.parse({ id: "", project_id: "", steps: [] });
const workflow = modules.slice(0, 9).reduce((grown) => addStep(grown, { module: "stretch" }), empty);
const situation = { project: projectSchema.parse({ id: "", name: "" }), workflow, modules };
const filters = ["Ha", "OIII", "SII", "L", "R", "G", "B"];
const branched = workflow.steps.map((step, index) => ({
  ...step,
  name: `Stretch (${filters[index % filters.length]})`,
}));
/** Which words are marked as declared depends on the workflow. */
const vocabularies = [modules, modulesInPlay("", situation)].flatMap((known) =>
  [workflow.steps, branched].map((steps) => buildVocabulary([...known, ...invented], steps, (word) => words.has(word))),
);

const meanings = [...Object.keys(allMeanings()), SEVERAL];
const asks = Object.entries(allMeanings()).flatMap(([meaning, { ask, isHarmless }]): Phrase[] =>
  ask ? [{ text: ask, meaning, mood: isHarmless ? "question" : "request" }] : [],
);

function filled(phrases: Phrase[]): Phrase[] {
  return phrases.flatMap((phrase) =>
    phrase.text.includes("{")
      ? Array.from({ length: phrase.mood === "request" ? FILLINGS.request : FILLINGS.other }, () => ({
          ...phrase,
          text: fillPhrase(phrase.text, modules, invented, random),
        }))
      : phrase,
  );
}

function exampleOf({ text, meaning, mood }: Phrase): [number, number, string] {
  const features = featuresOf(readClause(text, pick(random, vocabularies)));
  return [meanings.indexOf(meaning), MOODS.indexOf(mood), features.map((word) => word.join(" ")).join("|")];
}

const rounds = Array.from({ length: ROUNDS }, (_, round) => {
  const phrases = [...filled(written), ...short, ...asks];
  const varied = phrases.map((phrase) => (round === 0 ? phrase : vary(phrase, synonyms, random)));
  const buttons = buttonPhrases([...modules, ...invented.slice(round * 2, round * 2 + 2)]);
  return [...varied, ...buttons, ...pairUp([...phrases, ...buttons], PAIRS_PER_PHRASE * phrases.length, random)].map(
    exampleOf,
  );
});

const given = process.argv.slice(2);
const [, checked] = given.includes("--check") ? given.splice(given.indexOf("--check"), 2) : [];
const folder = mkdtempSync(join(tmpdir(), "noxara-chat-"));
const examples = join(folder, "examples.json");
const header = { meanings, modules: modules.map(({ name }) => name), words: [...words].sort() };
writeFileSync(
  examples,
  JSON.stringify({
    header,
    moods: MOODS.length,
    rounds,
    check: checked ? filled(readPhrases(checked)).map(exampleOf) : [],
  }),
);
console.log(`${written.length} written phrases, ${meanings.length} meanings, ${rounds[0].length} examples in an epoch`);
const script = [
  packagePath("training", "chat", "train_meanings.py"),
  examples,
  packagePath("data", "chat", "meanings.bin"),
];
process.exitCode = spawnSync(process.env.PYTHON ?? "python3", [...script, ...given], { stdio: "inherit" }).status ?? 1;
rmSync(folder, { recursive: true });

// Makes further phrases from the written ones: with courtesies, synonyms and slips, in other moods, and two in one message.

import { allMeanings } from "../../lib/agent/builtin/meanings/all";
import { type Mood, SEVERAL } from "../../lib/agent/builtin/understanding/network";
import { groupBy } from "../../lib/frames/grouping";
import type { Random } from "../../lib/frames/simulator/random";
import { pick } from "./fill";
import type { Phrase } from "./phrase-files";

/** Each form has `*` for the phrase. */
const forms = (list: string): string[] => list.split("|");

const ASIDES = forms(
  "hey, *|hi *|ok *|ok so *|hmm, *|hmm *|also *|now *|oh and *|right, *|well *|yo *|um *|actually *|btw *|honestly *|so *|sorry, *|good evening. *|nice. *|thanks! *|* thanks|*, thanks!|* lol|* tbh|* mate|* now|*!|*...|* :)|ugh *|alright, *|and *|one more thing: *|great, now *",
);
const IMPERATIVE =
  /^(make|add|remove|reduce|increase|lower|raise|boost|bring|turn|set|use|crop|rotate|flip|drop|give|put|take|get|darken|brighten|lighten|lift|tone|shrink|sharpen|smooth|fix|export|save|keep|switch|change|apply|try|pull|push|cut|trim|kill|dial|ease|back|bump|zoom|resize|run|stretch|recover|enhance|soften|flatten|warm|cool|desaturate|saturate|denoise|delete|disable|enable|skip|move|reset|undo|throw|leave|exclude|reject|restore|mirror|upscale|tighten|clean|blend|stop|cancel|stack|dim|mask|protect|neutrali[sz]e|balance|correct)\b(?!.*[,.?])/i;
const REWORDINGS: [Mood, string[]][] = [
  [
    "request",
    forms(
      "please *|* please|* pls|can you *|can you *?|could you *?|could you please *|can u *|would you *?|would you mind if we *?|no, *|can we *?|let's *|i want to *|i'd like you to *|i need you to *|just *|maybe *|try to *|go ahead and *|any chance you could *?|is it possible to *?|i think we should *|it would be great if you could *|i should be grateful if you would *|how about we *|why don't you *|please to *|* for me|time to *|help me *",
    ),
  ],
  [
    "question",
    forms(
      "should i *?|should i *|should we *?|do i need to *?|what if i *|what happens if i *?|would it help to *?|is it a good idea to *|is it worth it to *?|do you think i should *|would you recommend i *|i wonder whether to *|why would i *?",
    ),
  ],
  [
    "negation",
    forms(
      "don't *|do not *|dont *|please don't *|no need to *|i don't want you to *|never *|i'd rather you didn't *|let's not *|whatever you do, don't *|i'd rather not *",
    ),
  ],
  [
    "remark",
    forms(
      "my friend said to *|my friend said, *|i might * later|i'll * tomorrow|remind me to *|i usually * in photoshop|next time i will *|someone on the forum told me to *|i used to *|if it were bad i would *|if it turns out badly, *|i was going to * but never mind|*, no wait",
    ),
  ],
];
const OPENERS = forms(
  "tell me *|do you know *|i'd like to know *|any idea *|can you tell me *|quick question: *|just curious, *|i was wondering *|noob question, *",
);
const OPINIONS = forms(
  "i think *|i feel like *|to me *|* to me|*, can you fix that?|*, fix it|*. can you help?|*, anything you can do?|* still|looks like *|is it just me or *|* imo|*, sort it out please",
);
const JOINTS = forms(" and | and | and |, |, and |. |, then | and then | but |. also | and also |; |, also | plus ");
/** These hold only in answer to something, and do not stand beside another sentence. */
const REPLIES = ["yes", "no", "again", "overshot", "offtopic"];
const IDLE = ["thanks", "chatter", "greeting", "keep"];

function mistype(text: string, random: Random): string {
  const words = text.split(" ");
  const index = random.below(words.length);
  const word = words[index];
  if (!/^[a-z]{4,}$/.test(word)) return text;
  const at = 1 + random.below(word.length - 2);
  const slips = [
    word[at + 1] + word[at],
    word[at + 1],
    word[at] + word[at] + word[at + 1],
    pick(random, [..."aeiosrt"]) + word[at + 1],
  ];
  return words.with(index, word.slice(0, at) + pick(random, slips) + word.slice(at + 2)).join(" ");
}

/** What may stand for each word or pair of words. */
export type Synonyms = Map<string, string[]>;

export function readSynonyms(text: string): Synonyms {
  const groups = text
    .split("\n")
    .filter((line) => line.includes(" = "))
    .map((line) => line.split(" = ").map((side) => side.split(", ")));
  return new Map(
    groups.flatMap(([common, others]) => common.map((word): [string, string[]] => [word, [...common, ...others]])),
  );
}

function reword(text: string, synonyms: Synonyms, random: Random): string {
  const words = text.split(" ");
  const places = words.flatMap((_, at) =>
    [2, 1]
      .filter((length) => at + length <= words.length && synonyms.has(words.slice(at, at + length).join(" ")))
      .slice(0, 1)
      .map((length) => ({ at, length })),
  );
  if (places.length === 0) return text;
  const { at, length } = pick(random, places);
  return words
    .toSpliced(at, length, pick(random, synonyms.get(words.slice(at, at + length).join(" ")) ?? []))
    .join(" ");
}

export function vary(phrase: Phrase, synonyms: Synonyms, random: Random): Phrase {
  let { text, mood } = phrase;
  const wrap = (among: string[]): string => pick(random, among).replace("*", () => text.replace(/[.!]$/, ""));
  const chance = random.uniform();
  const isOrder = mood === "request" && IMPERATIVE.test(text) && !REPLIES.includes(phrase.meaning);
  if (isOrder && chance < 0.6) {
    const [other, among] =
      REWORDINGS[chance < 0.33 || allMeanings()[phrase.meaning].isHarmless ? 0 : 1 + random.below(3)];
    // "Don't denoise it" asks for that step to be turned off.
    if (other !== "negation" || !/^(denoise|sharpen|stretch)\b/.test(text)) [text, mood] = [wrap(among), other];
  } else if (mood === "question" && chance < 0.15 && /^(wh|how)/.test(text)) text = wrap(OPENERS);
  else if (mood === "complaint" && chance < 0.25) text = wrap(OPINIONS);
  else if (mood === "request" && chance < 0.15) text = wrap(["* please", "* pls", "*, thank you"]);
  if (mood === "question" && random.uniform() < 0.5)
    text =
      text.endsWith("?") && /^(wh|how|is|are|d|should|was|were|can)/.test(text)
        ? text.slice(0, -1)
        : `${text.replace(/\?$/, "")}?`;
  while (random.uniform() < 0.45 && !allMeanings()[phrase.meaning].isGeneral) text = reword(text, synonyms, random);
  if (random.uniform() < 0.2) text = wrap(ASIDES);
  return { ...phrase, mood, text: random.uniform() < 0.15 ? mistype(text, random) : text };
}

/** Two phrases in one message: a wish with an aside, one wish said twice, or two different things. */
export function pairUp(phrases: Phrase[], count: number, random: Random): Phrase[] {
  const isShort = ({ text }: Phrase): boolean => text.split(" ").length <= 9 && !/[,.;]\s| and | but /.test(text);
  const short = phrases.filter((phrase) => isShort(phrase) && !REPLIES.includes(phrase.meaning));
  const asides = short.filter(({ meaning }) => IDLE.includes(meaning));
  const said = short.filter(({ meaning }) => !IDLE.includes(meaning));
  const isWish = ({ mood }: Phrase): boolean => mood === "request" || mood === "complaint";
  const wishes = said.filter(isWish);
  const alike = new Map(groupBy(wishes, ({ meaning }) => meaning).map((group) => [group[0].meaning, group]));
  const runs = said.filter(({ meaning, mood }) => meaning === "run" && mood !== "question");
  const join = (first: Phrase, second: Phrase, joints: string[]): string =>
    first.text + (first.text.endsWith("?") ? " " : pick(random, joints)) + second.text;
  return Array.from({ length: count }, (): Phrase => {
    const chance = random.uniform();
    const first = pick(random, chance < 0.75 ? wishes : said);
    if (chance < 0.12 || chance > 0.95)
      return {
        ...first,
        text:
          random.uniform() < 0.7
            ? join(pick(random, asides), first, [", ", ". ", ", but ", " but "])
            : join(first, pick(random, asides), [", ", ". "]),
      };
    const kin =
      chance < 0.24 ? (alike.get(first.meaning) ?? wishes) : chance < 0.34 ? runs : chance < 0.62 ? wishes : said;
    const second = pick(random, kin);
    const isOne = second.meaning === first.meaning && isWish(first) && isWish(second);
    const mood = second.mood === "request" ? second.mood : first.mood;
    return {
      text: join(first, second, isOne ? [", ", ". ", ", so ", " - "] : JOINTS),
      meaning: isOne ? first.meaning : SEVERAL,
      mood,
    };
  });
}

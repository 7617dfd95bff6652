// Wishes that name a colour or an emission line.

import { HUE_DEGREES } from "../../../imaging/grading/mix-colours";
import { findCure } from "../../knowledge/cures";
import { loadWishes } from "../../knowledge/entries";
import { type Action, type Answer, Doubt } from "../intent";
import { degreeOf } from "../understanding/clause";
import { type Asked, acting, type Meanings } from "./meaning";
import { explainWish, grantWish } from "./wishes";

type Colour = keyof typeof HUE_DEGREES;

const COLOUR_WORDS: Record<Colour, string> = {
  red: "red|redd|crimson|scarlet|ruby",
  orange: "orang|amber|copper|rust|brown|salmon|peach",
  yellow: "yellow|gold",
  green: "green|emerald",
  cyan: "cyan|teal|turquois|aqua",
  blue: "blu|azure|sapphire",
  magenta: "magenta|pink|purpl|violet|mauve",
};
const ENDING = "(?:e|es|s|y|er|ier|ish|eish|en|ens|ness|eness)?";
const LINES = {
  ha: { words: /\b(ha|h-?a|h[- ]?alpha|hα|hydrogen|h2|hii)(?![a-z])/, colour: "red" },
  oiii: { words: /\b(o-?iii|o ?3|o iii|oxygen)\b/, colour: "cyan" },
  sii: { words: /\b(s-?ii|s ?2|s ii|sul(ph|f)ur)\b/, colour: "red" },
};
/** What stands before the colour that is wanted, and before the one that is there. */
const WANTED = /\b(be|to|into|towards?|more|want|prefer|for|expected|like)( \w+){0,2} $/;
const SEEN = /\b(not|of|than|from|less|looks?|looking|out|too|turned|gone|is|are|it's)( \w+)? $/;
const MOST_TURN_DEGREES = 40;

function coloursIn(text: string): { colour: Colour; before: string }[] {
  const found = Object.entries(COLOUR_WORDS).flatMap(([colour, words]) =>
    [...text.matchAll(new RegExp(`\\b(?:${words})${ENDING}\\b`, "g"))].map(({ index }) => ({
      colour: colour as Colour,
      before: text.slice(0, index),
    })),
  );
  return found.sort((a, b) => a.before.length - b.before.length);
}

function saturate(asked: Asked, way: "up" | "down"): Action[] | undefined {
  const named = coloursIn(asked.clause.text).filter(
    ({ before }) => !/\b(not|without|keep|leave|than)( \w+){0,2} $/.test(before),
  );
  const colours = [...new Set(named.map(({ colour }) => colour))];
  if (colours.length === 0) return undefined;
  return colours.flatMap((colour) => grantWish(asked, { cures: [`+color_mixer.${colour}_saturation ${way}`] }));
}

function shift({ clause, situation }: Asked): Action[] | undefined {
  const named = coloursIn(clause.text);
  const [first, second] = [named[0], named.find(({ colour }) => colour !== named[0].colour)];
  if (!first || !second) {
    if (!first) return undefined;
    return findCure([`+color_mixer.${first.colour}_saturation up`], situation, degreeOf(clause));
  }
  const leaning = ({ before }: { before: string }): number =>
    SEEN.test(before) && !/\bbe( \w+)? $|\bmore $/.test(before) ? -1 : Number(WANTED.test(before));
  const [from, to] = leaning(first) > leaning(second) ? [second, first] : [first, second];
  const apart = ((HUE_DEGREES[to.colour] - HUE_DEGREES[from.colour] + 540) % 360) - 180;
  const turn = Math.min(MOST_TURN_DEGREES, 0.7 * Math.abs(apart));
  return findCure([`+color_mixer.${from.colour}_hue ${apart > 0 ? "+" : "-"}${turn}`], situation, degreeOf(clause));
}

/** In a picture that is no blend of lines, a line is its colour. */
function weigh(asked: Asked, way: "up" | "down"): Action[] | undefined {
  const lines = Object.entries(LINES).filter(([, { words }]) => words.test(asked.clause.text));
  const { workflow, modules } = asked.situation;
  const isBlend = workflow.steps.some(
    ({ module, inputs = [] }) =>
      modules.find(({ name }) => name === module)?.role === "combine" &&
      (inputs.length === 0 || inputs.some(({ name }) => name in LINES || name === "dual_band")),
  );
  const isMono = !isBlend && workflow.steps.some(({ name }) => lines[0]?.[1].words.test(name.toLowerCase()));
  if (isMono) return grantWish(asked, { cures: [`stretch.background ${way}`] });
  return lines.slice(0, 1).flatMap(([line, { colour }]) =>
    grantWish(asked, {
      cures: [isBlend ? `combine.${line}_strength ${way}` : `+color_mixer.${colour}_saturation ${way}`],
    }),
  );
}

/** The opposite of each tint. */
const AGAINST: Record<Colour, string> = {
  red: "+warmth.amount -0.2, warmth.tint -0.1",
  orange: "+warmth.amount -0.25",
  yellow: "+warmth.amount -0.25",
  green: "+warmth.tint +0.25",
  cyan: "+warmth.amount +0.2, warmth.tint +0.1",
  blue: "+warmth.amount +0.25",
  magenta: "+warmth.tint -0.25",
};

/** A tint that is left after the colours were balanced is taken out by its opposite. */
function untint(asked: Asked): Action[] {
  const { cast } = loadWishes().wishes;
  const [seen] = coloursIn(asked.clause.text);
  const inSky = /\b(sky|background|shadows|blacks)\b/.test(asked.clause.text) ? ", warmth.spare_sky = false" : "";
  const cures = seen
    ? [...cast.cures.filter((cure) => cure.startsWith("+")), AGAINST[seen.colour] + inSky]
    : cast.cures;
  return grantWish(asked, { ...cast, cures }).map((action) => ({ ...action, wish: { ...cast, cures } }));
}

function mapLines(asked: Asked): Action[] {
  const { hoo } = loadWishes().wishes;
  const usesSulphur =
    LINES.sii.words.test(asked.clause.text) && !/\b(no|without|drop|skip|ignore|leave)\b/.test(asked.clause.text);
  if (usesSulphur)
    throw new Doubt("With sulphur, I have the SHO and the dynamic palette.", [
      "Use the SHO palette",
      "Use the dynamic palette",
      hoo.ask,
    ]);
  return grantWish(asked, hoo);
}

function explainColour(): Answer {
  return {
    text: "The colours are balanced on the stars, so they are what the camera saw: hydrogen red or pink, oxygen teal, and young stars and dust blue. The colour mixer changes one colour by itself.",
  };
}

function explainLine(): Answer {
  return {
    text: "The lines are matched in brightness before they are blended, and each then has a strength of its own. A weak line brings its noise along when it is raised.",
  };
}

export const COLOUR_MEANINGS: Meanings = {
  cast: {
    ...acting("Balance the colours", untint),
    explain: ({ situation }) => explainWish(loadWishes().wishes.cast, situation),
  },
  hoo: acting("Use the HOO palette", mapLines),
  hue_more: { ...acting(undefined, (asked) => saturate(asked, "up")), explain: explainColour },
  hue_less: { ...acting(undefined, (asked) => saturate(asked, "down")), explain: explainColour },
  hue_shift: { ...acting(undefined, shift), explain: explainColour },
  line_more: { ...acting(undefined, (asked) => weigh(asked, "up")), explain: explainLine },
  line_less: { ...acting(undefined, (asked) => weigh(asked, "down")), explain: explainLine },
};

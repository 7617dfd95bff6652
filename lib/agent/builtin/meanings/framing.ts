// Cropping, turning and sizing, whose figures and sides are read exactly.

import type { ModuleInfo } from "../../../modules/info";
import type { Step } from "../../../workflow/schema";
import type { Situation } from "../../context";
import { findCure } from "../../knowledge/cures";
import { FACTS, pictureSize } from "../../knowledge/facts";
import { presentNumber } from "../amounts";
import { explainStep, paragraphs } from "../explain";
import { type Action, type Answer, Doubt, Lacking } from "../intent";
import { degreeOf, quantitiesIn } from "../understanding/clause";
import { type Asked, acting, type Meaning, type Meanings } from "./meaning";

const SIDES = ["left", "top", "right", "bottom"];
/** In percent of the width or height. */
const CROP_STRIDES = { slightly: 3, plain: 5, greatly: 12 };
const LEAST_KEPT_PERCENT = 5;
const SHAPES: [RegExp, string][] = [
  [/\bsquare/, "1:1"],
  [/\b(phone|story|stories|reels?|lock ?screen|tiktok)\b/, "9:16"],
  [/\b(ultra-?wide|panoram)/, "21:9"],
  [/\b(wallpaper|desktop|wide ?screen|monitor|tv|hd|4k|youtube)\b/, "16:9"],
  [/\b(portrait|vertical|upright|instagram|insta|tall)/, "4:5"],
  [/\b(landscape|horizontal)/, "3:2"],
];
const SHRINK = { slightly: 0.8, plain: 0.5, greatly: 0.33 };
const UNKNOWN_SIZE_PX = 1600;

function assign(situation: Situation, module: string, values: Record<string, string | number | boolean>): Action[] {
  const edits = Object.entries(values).map(([name, value]) => `+${module}.${name} = ${value}`);
  const actions = findCure([`any ${edits.join(", ")}`], situation);
  if (actions.length === 0) throw new Doubt("It is set that way already.");
  return actions;
}

function cropping({ workflow, modules }: Situation): { module?: ModuleInfo; steps: Step[] } {
  const module = modules.find(({ views }) => views?.includes("crop"));
  return { module, steps: workflow.steps.filter((step) => step.module === module?.name) };
}

function cropSetting(situation: Situation, name: string): number {
  const { module, steps } = cropping(situation);
  const parameter = module?.parameters.find((each) => each.name === name);
  return (parameter && presentNumber(parameter, steps.at(-1))) ?? 0;
}

function sidesIn(text: string): string[] {
  const named = SIDES.filter((side) =>
    new RegExp(`\\b(${side.replace("top", "top|upper").replace("bottom", "bottom|lower")})\\b`).test(text),
  );
  return named.length > 0 && !/\b(all|each|every) (four |4 )?(side|edge)/.test(text) ? named : SIDES;
}

function crop({ clause, situation }: Asked): Action[] {
  const { text } = clause;
  const sides = sidesIn(text);
  const given = quantitiesIn(clause).filter(({ value, unit }) => value > 0 && (unit || /\d/.test(text)));
  const size = pictureSize(situation, "stack");
  function cutFrom(side: string): number {
    // With a figure for each side, they stand in the order of the sides.
    const place = sides.toSorted((a, b) => text.indexOf(a) - text.indexOf(b)).indexOf(side);
    const quantity = given[given.length === sides.length ? place : 0];
    const present = cropSetting(situation, side);
    if (!quantity) return present + CROP_STRIDES[degreeOf(clause)];
    if (!quantity.unit)
      throw new Doubt(
        "Is that in percent or in pixels?",
        ["%", " pixels"].map(
          (unit) =>
            `Crop ${quantity.value}${unit} from ${sides.length < 4 ? `the ${sides.join(" and ")}` : "each side"}`,
        ),
      );
    if (quantity.unit === "px" && !size)
      throw new Doubt("I know the size in pixels after the first run. Give a percentage, or run it first.", ["Run it"]);
    const whole = (SIDES.indexOf(side) % 2 ? size?.height : size?.width) ?? 1;
    const percent = quantity.unit === "px" ? (100 * quantity.value) / whole : quantity.value;
    if (/\b(keep|central|centre|center|middle|inner|to)( \w+){0,2} \d/.test(text) && percent > 40)
      return (100 - percent) / 2;
    return percent <= present || /\b(more|another|further|extra)\b/.test(text) ? present + percent : percent;
  }
  const cuts = SIDES.map((side) =>
    sides.includes(side) ? Number(cutFrom(side).toFixed(2)) : cropSetting(situation, side),
  );
  if (Math.max(cuts[0] + cuts[2], cuts[1] + cuts[3]) > 100 - LEAST_KEPT_PERCENT)
    throw new Doubt("That would leave next to nothing of the picture.");
  return assign(situation, "crop", Object.fromEntries(sides.map((side) => [side, cuts[SIDES.indexOf(side)]])));
}

function cropLess({ clause, situation }: Asked): Action[] {
  const isWhole = /\b(full|whole|entire|original|all|uncrop\w*|no|undo|remove|reset)\b/.test(clause.text);
  const sides = sidesIn(clause.text).map(
    (side) => `crop.${side} = ${isWhole ? 0 : Number((cropSetting(situation, side) / 2).toFixed(2))}`,
  );
  const isFitted = situation.workflow.steps.some(({ parameters }) => parameters.fit_subject === true);
  const cures = isWhole
    ? [`any crop.fit_subject reset, crop.aspect reset, ${sides.join(", ")}`]
    : [...(isFitted ? ["crop.subject_margin +30"] : []), `any ${sides.join(", ")}`];
  const actions = findCure(cures, situation);
  if (actions.length === 0) throw new Doubt("Nothing is cropped.");
  return actions;
}

export function cropShape({ clause, situation }: Asked): Action[] {
  const known = Object.keys(
    cropping(situation).module?.parameters.find(({ name }) => name === "aspect")?.choices ?? {},
  );
  const [, width, height] = (/(\d+) ?(?::|x|×|by|\/|to) ?(\d+)/.exec(clause.text) ?? []).map(Number);
  const isSame = (shape: string): boolean => {
    const [across, down] = shape.split(":").map(Number);
    return Math.abs((across * height) / (down * width) - 1) < 0.02;
  };
  const aspect = width ? known.find(isSame) : SHAPES.find(([words]) => words.test(clause.text))?.[1];
  if (aspect) return assign(situation, "crop", { aspect });
  throw new Lacking(`Which shape? I can crop to ${known.slice(1).join(", ")}.`, [
    "Crop to 1:1",
    "Crop to 16:9",
    "Crop to 4:5",
  ]);
}

function rotate({ clause, situation }: Asked): Action[] {
  const { text } = clause;
  const [quantity] = quantitiesIn(clause);
  const isBack = /\b(left|anti|counter|ccw|acw)/.test(text);
  const spoken = /upside|\bhalf|head\b|wrong way up/.test(text)
    ? 180
    : isBack || /\b(right|clockwise|cw|quarter|side|sideways)/.test(text)
      ? 90
      : undefined;
  const isSlight = spoken === 90 && degreeOf(clause) === "slightly";
  const degrees =
    quantity && quantity.unit !== "%" && (quantity.unit || /\d/.test(text)) ? quantity.value : isSlight ? 5 : spoken;
  if (degrees === undefined)
    throw new Lacking("By how many degrees?", [
      "Rotate it 90 degrees clockwise",
      "Rotate it 90 degrees anticlockwise",
      "Rotate it 180 degrees",
    ]);
  const start = /\b(to|=) ?-?\d/.test(text) ? 0 : cropSetting(situation, "rotate");
  const turned = (((start + (isBack ? -Math.abs(degrees) : degrees)) % 360) + 360) % 360;
  return assign(situation, "crop", { rotate: turned > 180 ? turned - 360 : turned });
}

function flip({ clause, situation }: Asked): Action[] {
  const isUpright = /\b(vertical|top|upside|up and down|up.down)/.test(clause.text);
  const way = isUpright ? "vertical" : "horizontal";
  const other = isUpright ? "horizontal" : "vertical";
  // Two mirrorings are none, or half a turn.
  const turned = ((cropSetting(situation, "rotate") + 360) % 360) - 180;
  return findCure(
    [`crop.flip ${way} > none`, `crop.flip ${other} > none, crop.rotate = ${turned}`, `+crop.flip = ${way}`],
    situation,
  );
}

function resize({ clause, situation }: Asked, isLarger: boolean): Action[] {
  const size = pictureSize(situation, "picture");
  const present = size && Math.max(size.width, size.height);
  const quantities = quantitiesIn(clause);
  const pixels = /\b4k\b/.test(clause.text)
    ? 3840
    : /\b1080p\b/.test(clause.text)
      ? 1920
      : Math.max(0, ...quantities.map(({ value, unit }) => (unit === "%" ? 0 : value)));
  if (pixels >= 64) return assign(situation, "resize", { long_side: Math.round(pixels) });
  const percent = quantities.find(({ unit }) => unit === "%")?.value;
  if (percent && /\bto\b/.test(clause.text) ? percent > 100 : isLarger) {
    const actions = findCure(["resize off", "+upscale"], situation);
    if (actions.length === 0) throw new Doubt("It is doubled already. Give a size in pixels to go further.");
    return actions;
  }
  if (percent && !present)
    throw new Doubt("I know the size after the first run. Give it in pixels, or run it first.", ["Run it"]);
  const share = percent
    ? /\bby\b|% smaller/.test(clause.text)
      ? 1 - percent / 100
      : percent / 100
    : SHRINK[degreeOf(clause)];
  return assign(situation, "resize", {
    long_side: present ? Math.max(64, Math.round(present * share)) : UNKNOWN_SIZE_PX,
  });
}

function explainFraming({ situation }: Asked): Answer {
  const { module, steps } = cropping(situation);
  return { text: paragraphs(FACTS.size(situation), ...steps.map((step) => explainStep(step, module))) };
}

function framing(ask: string | undefined, actions: (asked: Asked) => Action[]): Meaning {
  return { ...acting(ask, actions), explain: explainFraming };
}

export const FRAMING_MEANINGS: Meanings = {
  crop: framing("Crop the edges", crop),
  crop_less: framing("Crop it less", cropLess),
  crop_shape: framing(undefined, cropShape),
  rotate: framing(undefined, rotate),
  flip: framing("Mirror the picture", flip),
  smaller: framing("Make the picture smaller", (asked) => resize(asked, false)),
  larger: framing("Make the picture larger", (asked) => resize(asked, true)),
};

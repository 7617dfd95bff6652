// Reads "apply Curves only to the sky", "mask Curves with Pixel math" and "remove the mask from Curves".
import { HUE_DEGREES } from "../../imaging/grading/mix-colours";
import { mask } from "../../modules/mask";
import { describeModule } from "../../modules/module";
import type { Step } from "../../workflow/schema";
import type { Situation } from "../context";
import { stepsOf, subjectOf } from "./commands";
import { REQUEST_OPENING } from "./grammar";
import { type Action, Doubt, type Selection } from "./intent";
import { plain } from "./phrasing";
import { readTerms, type Vocabulary } from "./vocabulary";
import { stemsOf } from "./words";

const FORMS = [
  /^mask (?<step>.+?) (?:with|by|using|to) (?<source>.+)$/i,
  /^(?:apply|use) (?<step>.+?) only (?:to|on|in) (?<source>.+)$/i,
  /^(?:limit|confine|restrict) (?<step>.+?) to (?<source>(?!auto)\D+)$/i,
  /^(?<spares>protect|spare|shield) (?<source>.+?) from (?<step>.+)$/i,
  /^use (?<source>.+?) as (?:a |the )?mask (?:for|of|on|in) (?<step>.+)$/i,
  /^(?:unmask|(?:remove|drop|disconnect) the mask (?:from|of|on|in)) (?<step>.+)$/i,
];

const WHAT_A_MASK_IS =
  "A mask is the result of an earlier step, or the subject, the sky, the stars, the highlights, the shadows, a colour or a shape.";
const ALL_BUT = /^(?:everything|all) (?:but|except) /i;

/** By the choices that the mask declares, or a colour's name. */
function readSelection(text: string, isSpared: boolean): Selection | undefined {
  const part = text.replace(ALL_BUT, "");
  const key = String(stemsOf(part.replace(/^(?:the|an?) | mask$/gi, "")));
  const isMeant = (names: string[]): boolean => names.some((name) => String(stemsOf(name)) === key);
  const [{ choices = {} }] = describeModule(mask).parameters;
  const select = Object.keys(choices).find((value) => isMeant([value, ...choices[value]]));
  const [, hue] = Object.entries(HUE_DEGREES).find(([colour]) => isMeant([colour, `${colour} parts`])) ?? [];
  if (!select && hue === undefined) return undefined;
  const invert = isSpared !== ALL_BUT.test(text);
  const parameters = { ...(select ? { select } : { select: "hue", hue }), invert: invert || null };
  return { parameters, words: invert ? `everything but ${part}` : part };
}

export function readMaskRequest(text: string, vocabulary: Vocabulary, situation: Situation): Action[] | undefined {
  const named = FORMS.map((form) => form.exec(text.replace(REQUEST_OPENING, ""))?.groups).find(Boolean);
  if (!named) return undefined;
  function stepNamed(words: string): Step {
    const terms = readTerms(words, vocabulary);
    const subject = subjectOf(terms, situation);
    const steps = subject.modules.flatMap((module) => stepsOf(module, subject, situation));
    if (steps.length === 1 && !terms.some(({ unknown }) => unknown)) return steps[0];
    throw new Doubt(`“${plain(words)}” is not one step of the workflow. ${WHAT_A_MASK_IS}`);
  }
  const selection = named.source && readSelection(named.source, Boolean(named.spares));
  if (selection) return [{ kind: "mask", step: stepNamed(named.step), selection }];
  if (named.source && !/\bmask\b/i.test(text)) return undefined;
  return [{ kind: "mask", step: stepNamed(named.step), source: named.source ? stepNamed(named.source) : undefined }];
}

// Reads "mask Curves with Pixel math", and "remove the mask from Curves".
import type { Step } from "../../workflow/schema";
import type { Situation } from "../context";
import { stepsOf, subjectOf } from "./commands";
import { REQUEST_OPENING } from "./grammar";
import { type Action, Doubt } from "./intent";
import { plain } from "./phrasing";
import { readTerms, type Vocabulary } from "./vocabulary";

const FORMS = [
  /^mask (?<step>.+?) (?:with|by|using) (?<source>.+)$/i,
  /^use (?<source>.+?) as (?:a |the )?mask (?:for|of|on|in) (?<step>.+)$/i,
  /^(?:unmask|(?:remove|drop|disconnect) the mask (?:from|of|on|in)) (?<step>.+)$/i,
];

export function readMaskRequest(text: string, vocabulary: Vocabulary, situation: Situation): Action[] | undefined {
  const named = FORMS.map((form) => form.exec(text.replace(REQUEST_OPENING, ""))?.groups).find(Boolean);
  if (!named) return undefined;
  function stepNamed(words: string): Step {
    const terms = readTerms(words, vocabulary);
    const subject = subjectOf(terms, situation);
    const steps = subject.modules.flatMap((module) => stepsOf(module, subject, situation));
    if (steps.length === 1 && !terms.some(({ unknown }) => unknown)) return steps[0];
    throw new Doubt(`“${plain(words)}” is not one step of the workflow. A mask is the result of an earlier step.`);
  }
  return [{ kind: "mask", step: stepNamed(named.step), source: named.source ? stepNamed(named.source) : undefined }];
}

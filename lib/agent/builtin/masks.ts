// Reads which step a mask is for, and what it selects: a part of the picture, a colour or an earlier step's result.
import { HUE_DEGREES } from "../../imaging/grading/mix-colours";
import { mask } from "../../modules/mask";
import { describeModule } from "../../modules/module";
import type { Step } from "../../workflow/schema";
import type { Situation } from "../context";
import { stepsOf, subjectOf } from "./commands";
import { type Action, Doubt, type Selection } from "./intent";
import type { Focus } from "./memory";
import { type Term, textOfTerm } from "./vocabulary";
import { stemsOf } from "./words";

const WHAT_A_MASK_IS =
  "A mask is the result of an earlier step, or the subject, the sky, the stars, the highlights, the shadows, a colour or a shape.";
const OTHER_NAMES: Record<string, string[]> = {
  highlights: ["core", "bright areas"],
  shadows: ["dark areas", "faint parts"],
  subject: ["objectname", "target"],
};

/** By the choices that the mask declares, or a colour's name. */
function readSelection(text: string, isSpared: boolean): Selection | undefined {
  const said = ` ${stemsOf(text).join(" ")} `;
  const placeOf = (name: string): number => said.indexOf(` ${stemsOf(name).join(" ")} `);
  const [{ choices = {} }] = describeModule(mask).parameters;
  const parts = [
    ...Object.entries(choices).flatMap(([select, names]) =>
      [select, ...names, ...(OTHER_NAMES[select] ?? [])].map((name) => ({
        name,
        words: `the ${select}`,
        parameters: { select },
      })),
    ),
    ...Object.entries(HUE_DEGREES).map(([name, hue]) => ({
      name,
      words: `the ${name}s`,
      parameters: { select: "hue", hue },
    })),
  ];
  const [part] = parts.filter(({ name }) => placeOf(name) >= 0).sort((a, b) => placeOf(a.name) - placeOf(b.name));
  if (!part) return undefined;
  const invert = isSpared || /\b(but|except|apart from|other than)\b/.test(said.slice(0, placeOf(part.name)));
  return {
    parameters: { ...part.parameters, invert: invert || null },
    words: invert ? `everything but ${part.words}` : part.words,
  };
}

export function readMask(
  terms: Term[],
  way: "only" | "spare" | "none",
  situation: Situation,
  focus?: Focus,
): Action[] | undefined {
  const stepsNamed = (term: Term): Step[] => {
    const subject = subjectOf([term], situation);
    return subject.modules
      .filter(({ role }) => role !== "mask")
      .flatMap((module) => stepsOf(module, subject, situation));
  };
  // "The background" is the sky as well as a step, and is the step only if no other is named.
  const naming = terms.filter((term) => stepsNamed(term).length > 0);
  const named = naming.length > 1 ? naming.filter((term) => textOfTerm(term) !== "background") : naming;
  const found = [...new Set(named.flatMap(stepsNamed))];
  const steps = found.length > 0 ? found : situation.workflow.steps.filter(({ id }) => focus?.steps.includes(id));
  if (steps.length === 0) return undefined;
  if (way === "none") return steps.map((step) => ({ kind: "mask", step }));
  const selection = readSelection(
    terms
      .filter((term) => !named.includes(term))
      .map(textOfTerm)
      .join(" "),
    way === "spare",
  );
  if (selection) return steps.map((step) => ({ kind: "mask", step, selection }));
  const [source, step] = situation.workflow.steps.filter((each) => steps.includes(each));
  if (named.length === 2 && steps.length === 2 && way === "only") return [{ kind: "mask", step, source }];
  throw new Doubt(WHAT_A_MASK_IS);
}

// Wishes and symptoms, as data/chat/wishes.yml lists them.

import type { Situation } from "../../context";
import { type Amount, findCure, parseCure } from "../../knowledge/cures";
import { loadWishes, type WishEntry } from "../../knowledge/entries";
import { FACTS } from "../../knowledge/facts";
import { withinRange } from "../amounts";
import { onBranches } from "../branches";
import { tellKinds, tellMeasures } from "../consult";
import { explainChoice, paragraphs } from "../explain";
import { type Action, type Answer, Doubt } from "../intent";
import { readActions } from "../requests";
import { degreeOf, quantitiesIn } from "../understanding/clause";
import { hasKeyword, textOfTerm } from "../vocabulary";
import { type Asked, type Meaning, type Meanings, mapEntries } from "./meaning";

/** Only the filters that the clause names, if each has a step that the cures could change. */
function placeOf({ clause, situation }: Asked, cures: string[]): Situation {
  const place = onBranches(
    situation,
    clause.terms.flatMap(({ branch }) => branch ?? []),
  );
  const isEdit = (action: Action): boolean => action.kind !== "add";
  return findCure(cures, place).some(isEdit) ? place : situation;
}

/** A setting that the clause names and gives a value needs no cure. */
function exactly({ clause, situation }: Asked, cures: string[]): Action[] | undefined {
  const own = cures.flatMap((cure) => parseCure(cure, situation.modules).map(({ module }) => module));
  // The "glow" of "remove the glow" is the fault, though a setting has that value too.
  const terms = clause.terms.filter((term) => !cures.some((cure) => cure.includes(` ${textOfTerm(term)} >`)));
  // "The midtones" are a part of the picture, and only "midtone" is that curve.
  if (/\bmidtones\b/.test(clause.text)) return undefined;
  const hasValue = terms.some(
    ({ number, choices }) => number !== undefined || choices.some(({ module }) => own.includes(module)),
  );
  if (!hasValue || /\bby\b|% (more|less|\w+er)\b/.test(clause.text)) return undefined;
  try {
    const actions = readActions(terms, situation, undefined, "set");
    const settings = actions.flatMap((action) => ("settings" in action ? action.settings : []));
    return settings.length > 0 && settings.every(({ module, isRelative }) => own.includes(module) && !isRelative)
      ? actions
      : undefined;
  } catch (error) {
    if (error instanceof Doubt) return undefined;
    throw error;
  }
}

/** "At half strength" and "to 0.4" give the cure's first setting its value, and "by 10%" moves it by that share. */
function withFigure(asked: Asked, cures: string[], place: Situation): Action[] | undefined {
  if (hasKeyword(asked.clause.terms, "double") && !/\b(looks?|are|is) double/.test(asked.clause.text))
    return findCure(cures, place, 1);
  const [quantity] = quantitiesIn(asked.clause);
  if (!quantity) return undefined;
  const share = quantity.unit === "%" ? quantity.value / 100 : quantity.value;
  const isValue = /\b(at|to) (about |around |only |just |a )?(\.?\d|half|third|quarter)|\bstrength\b/.test(
    asked.clause.text,
  );
  if (!isValue)
    return quantity.unit === "%" && share > 0 && share <= 1
      ? findCure(cures, place, share satisfies Amount)
      : undefined;
  const valued = cures.flatMap((cure) => {
    const [{ adds, module, parameter }] = parseCure(cure, place.modules);
    const fits = module && parameter?.kind === "number" && withinRange(parameter, share) === share;
    return fits ? `${adds ? "+" : ""}${module.name}.${parameter.name} = ${share}` : [];
  });
  return findCure(valued.slice(0, 2), place);
}

export function grantWish(
  asked: Asked,
  { cures, spent, instead = [] }: Pick<WishEntry, "cures" | "spent"> & { instead?: string[] },
): Action[] {
  const place = placeOf(asked, cures);
  const figured = exactly(asked, cures) ?? withFigure(asked, cures, place);
  const actions = figured?.length ? figured : findCure(cures, place, degreeOf(asked.clause));
  if (actions.length > 0) return actions;
  throw new Doubt(spent ?? "The steps that could do that are as far as they go.", instead);
}

/** Where the steps that govern it stand, and why. */
function tellSteps({ cures, about }: WishEntry, { workflow, modules }: Situation): string {
  const edits = (about.length > 0 ? about : cures).flatMap((cure) => parseCure(cure, modules));
  const lines = edits.flatMap(({ module, parameter }) =>
    workflow.steps
      .filter((step) => step.module === module?.name && !step.disabled)
      .flatMap((step) => (module && parameter ? explainChoice({ module, parameter }, step) : [])),
  );
  return [...new Set(lines)].map((line) => `- ${line}`).join("\n");
}

export function explainWish(wish: WishEntry, situation: Situation): Answer {
  const isFinished = situation.workflow.status === "completed";
  return {
    text: paragraphs(wish.why, wish.facts && FACTS[wish.facts](situation), tellSteps(wish, situation)),
    consult: async (turn) =>
      paragraphs(
        isFinished && wish.measures.length > 0 && (await tellMeasures(turn, wish.measures)),
        isFinished && wish.night.length > 0 && (await tellKinds(turn, wish.night, wish.night.length > 2)),
      ),
  };
}

function meaningOf(wish: WishEntry): Meaning {
  return {
    ask: wish.ask,
    read(asked) {
      const cures =
        wish.with_sky.length > 0 && /\b(sky|background|bg)\b/.test(asked.clause.text) ? wish.with_sky : wish.cures;
      return { actions: grantWish(asked, { ...wish, cures }).map((action) => ({ ...action, wish })) };
    },
    explain: ({ situation }) => explainWish(wish, situation),
  };
}

export function wishMeanings(): Meanings {
  return mapEntries(loadWishes().wishes, meaningOf);
}

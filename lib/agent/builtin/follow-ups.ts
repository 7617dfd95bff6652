// What means something only after the last answer: the pick of an offer, and more or less of the last edit.

import type { Situation } from "../context";
import { findCure, STRIDES } from "../knowledge/cures";
import { loadWishes } from "../knowledge/entries";
import { type Degree, presentNumber, withinRange } from "./amounts";
import { branchOf, onBranches } from "./branches";
import { mainAmount } from "./derived-words";
import { type Action, Doubt } from "./intent";
import type { Memory } from "./memory";
import { stemsOf } from "./words";

const ORDINALS = [
  "first|1st|1|former|top",
  "second|2nd|2|middle",
  "third|3rd|3",
  "fourth|4th|4",
  "fifth|5th|5",
  "sixth|6th|6",
];
const SMALL_STEMS = stemsOf("the one for only just to of in use please yes , . !");

/** The offered request that the message picks, by its place or by words that no other has. */
export function pickOffer(typed: string, { offered = [], outcome }: Memory): string | undefined {
  if (typed.includes("?") || offered.includes(typed)) return undefined;
  const text = typed.replace(/\b(please|yes|ok|thanks)\b|[,.!]/gi, "").trim();
  const picks = (words: string): boolean =>
    new RegExp(
      `^(?:(?:use|take|do|try|go with|i'll take) )?(?:the |option |number )?(?:${words})(?: one| option)?$`,
      "i",
    ).test(text);
  // A bare number is a value, not a place in the list.
  const index = /^\d+$/.test(text) ? -1 : ORDINALS.findIndex(picks);
  if (index >= 0) return offered[index];
  if (picks("last|latter")) return offered.at(-1);
  const stems = stemsOf(text).filter((stem) => !SMALL_STEMS.includes(stem));
  const matches = offered.filter((offer) => stems.every((stem) => stemsOf(offer).includes(stem)));
  return outcome === "asked" && offered.length > 1 && stems.length > 0 && matches.length === 1 ? matches[0] : undefined;
}

/** Goes on the way that the last edit went, or half of it back. */
export function adjustLastEdit(
  way: Degree | "back",
  { moves = [], wish, focus }: Memory,
  situation: Situation,
): Action[] {
  const entry = Object.values(loadWishes().wishes).find(({ ask }) => ask === wish);
  const branches = situation.workflow.steps
    .filter(({ id }) => moves.some(({ step }) => step === id))
    .flatMap((step) => branchOf(step) ?? []);
  const again = entry && way !== "back" ? findCure(entry.cures, onBranches(situation, branches), way) : [];
  if (again.length > 0) return again.map((action) => ({ ...action, wish: entry }));
  const actions = moves.flatMap(({ step: id, parameter: name, from, to }): Action[] => {
    const step = situation.workflow.steps.find((known) => known.id === id);
    const module = situation.modules.find((known) => known.name === step?.module);
    const parameter = module?.parameters.find((known) => known.name === name);
    if (!step || !module || !parameter || presentNumber(parameter, step) !== to) return [];
    const value = withinRange(parameter, to + (to - from) * (way === "back" ? -0.5 : STRIDES[way]));
    return [{ kind: "set", step, settings: [{ module, parameter, value, isRelative: true }] }];
  });
  if (actions.length > 0) return actions;
  // After talk of a step, "more of that" is more of the step.
  const module = situation.modules.find(({ name }) => name === focus?.module);
  const parameter = module && (focus?.parameter ?? mainAmount(module)?.name);
  const moved =
    parameter && !entry ? findCure([`${module.name}.${parameter} ${way === "back" ? "down" : "up"}`], situation) : [];
  if (moved.length > 0 && moves.length === 0) return moved;
  if (entry)
    throw new Doubt(way === "back" ? "That change has no amount to halve." : "That is as far as it goes.", ["Undo"]);
  throw new Doubt("Which setting do you mean? Name it, as in “a bit brighter”.");
}

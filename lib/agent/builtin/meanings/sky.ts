// Where the picture lies on the sky: solving it, labels, north, and what is in the field.
import type { Situation } from "../../context";
import { findCure } from "../../knowledge/cures";
import { loadWishes } from "../../knowledge/entries";
import { FACTS } from "../../knowledge/facts";
import { explainRecords, paragraphs } from "../explain";
import { type Action, type Answer, Doubt } from "../intent";
import { isPlanetary } from "../planets";
import { catalogueNumbersIn } from "../understanding/clause";
import { type Asked, acting, answering, type Meanings, type Reading } from "./meaning";
import { grantWish } from "./wishes";

const LABELS = /label|annotat|\bnames\b|\bmark|\bgrid\b|overlay|compass|\btag/;

/** Undefined until a run has tried. */
function isSolved({ workflow }: Situation): boolean | undefined {
  const tried = workflow.steps.flatMap(({ metrics }) => (typeof metrics?.solved === "boolean" ? metrics.solved : []));
  return tried.length > 0 ? tried.includes(true) : undefined;
}

function tellField(situation: Situation): string {
  const told = situation.workflow.steps.map((step) =>
    typeof step.metrics?.solved === "boolean"
      ? explainRecords(step, (name) => /^(position|objects_in_field)$/.test(name))
      : "",
  );
  if (isPlanetary(situation.workflow))
    return "A picture with no field of stars cannot be solved, so I cannot label or identify anything in it.";
  return told.find(Boolean) ?? "What else is in the field is known once Plate solve has run.";
}

function aboutField({ situation }: Asked): Answer {
  return { text: paragraphs(FACTS.object(situation), tellField(situation)), topic: "object" };
}

function solve(asked: Asked): Reading {
  const { situation, clause } = asked;
  if (isSolved(situation) === false || isPlanetary(situation.workflow))
    return { answer: { text: `That needs the picture's place on the sky.\n\n${tellField(situation)}` } };
  const wanted = [/\bnorth\b/.test(clause.text) && "+crop.north_up = true", LABELS.test(clause.text) && "+annotate"];
  const actions = findCure([`any ${["+solve", ...wanted.filter(Boolean)].join(", ")}`], situation);
  if (actions.length > 0) return { actions };
  const labels =
    wanted[1] && "**Show the marks** lays the labels over the picture, and **Download** has a labelled copy.";
  return { answer: { text: paragraphs(labels, tellField(situation)), topic: "object" } };
}

/** In a solved picture, an object can be named by its number. */
function cropToSubject(asked: Asked): Action[] {
  const [object] = catalogueNumbersIn(asked.clause.typed);
  const wish = loadWishes().wishes.crop_subject;
  if (!object || !isSolved(asked.situation)) return grantWish(asked, wish).map((action) => ({ ...action, wish }));
  const actions = findCure([`+crop.object = ${object.toUpperCase()}`, "crop.subject_margin -15"], asked.situation);
  if (actions.length === 0) throw new Doubt("It is cropped as closely as it goes.");
  return actions;
}

export const SKY_MEANINGS: Meanings = {
  solve: { ask: "Plate solve it", read: solve, explain: aboutField },
  object: answering("What is in the picture?", aboutField),
  crop_subject: acting("Crop to the subject", cropToSubject),
};

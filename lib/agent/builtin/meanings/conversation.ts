// Runs, the history of edits, the review, and what only answers the last message.
import { readRun, subjectOf } from "../commands";
import { adjustLastEdit } from "../follow-ups";
import { type Answer, Doubt } from "../intent";
import { starters } from "../phrasing";
import { introduce } from "../questions";
import type { ReviewRequest } from "../review-requests";
import { degreeOf, quantitiesIn } from "../understanding/clause";
import { type Asked, acting, answering, type Meaning, type Meanings } from "./meaning";

const MOST_VARIANTS = 4;

function timesIn({ clause }: Asked): number | undefined {
  const count = quantitiesIn(clause).find(({ unit }) => !unit)?.value;
  return /\b(twice|both)\b/.test(clause.text) ? 2 : count && count > 1 && Number.isInteger(count) ? count : undefined;
}

function saying(text: string): Meaning {
  return answering(undefined, ({ situation }) => ({ text, suggestions: starters(situation), isIdle: true }));
}

function showLooks({ situation: { modules, workflow } }: Asked): ReviewRequest {
  const module = modules.find(({ gallery }) => gallery);
  const { name = "", choices = {} } = module?.parameters.find((each) => each.name === module.gallery) ?? {};
  if (!module)
    throw new Doubt("For this kind of picture, name a setting, as in “compare the wavelets at 0.5, 1 and 2”.");
  const values = Object.keys(choices).slice(0, MOST_VARIANTS);
  return {
    kind: "compare",
    step: workflow.steps.findLast((step) => step.module === module.name)?.id ?? module.name,
    variants: values.map((value) => ({ [name]: value })),
    offers: values.map((value) => `Use the ${value} look`),
  };
}

const text = (words: string) => (): Answer => ({ text: words });

export const CONVERSATION_MEANINGS: Meanings = {
  run: {
    ...acting("Run it", ({ clause, situation }) => [
      readRun(subjectOf(clause.terms, situation).modules.length > 0 ? clause.terms : [], situation),
    ]),
    explain: text("A run repeats only the steps that have changed, and can be cancelled at any time."),
  },
  cancel: {
    ...acting("Cancel the run", () => [{ kind: "cancel" }]),
    explain: text("A cancelled run keeps the steps that had finished."),
  },
  undo: {
    ...acting("Undo", (asked) => [{ kind: "undo", times: timesIn(asked) }]),
    explain: text("Every edit can be undone, and one Undo takes back all of one request."),
  },
  redo: acting("Redo", (asked) => [{ kind: "redo", times: timesIn(asked) }]),
  again: acting("More of that", ({ clause, memory, situation }) => adjustLastEdit(degreeOf(clause), memory, situation)),
  overshot: acting("Half of that", ({ memory, situation }) => adjustLastEdit("back", memory, situation)),
  yes: {
    read({ clause, memory: { offered = [], outcome } }) {
      if (outcome === "asked" && offered.length > 1) throw new Doubt("Which of these?", offered);
      // With nothing to agree to, "go ahead" means the run.
      if (outcome !== "asked" && /^go\b/.test(clause.text)) return { actions: [{ kind: "run" }] };
      return { answer: { text: "Tell me what you would like.", suggestions: offered, isIdle: true } };
    },
  },
  no: saying("I will leave it as it is."),
  thanks: saying("Glad to hear it. Tell me if you want anything changed."),
  keep: saying("I will leave that as it is."),
  chatter: saying("I have changed nothing. If you want something different, tell me what to change."),
  greeting: answering(undefined, ({ situation }) => ({ ...introduce(situation), isIdle: true })),
  improve: { ask: "Make it better", read: () => ({ review: { kind: "improve" } }) },
  review: { ask: "How does it look?", isHarmless: true, read: () => ({ review: { kind: "review" } }) },
  looks: { ask: "Show me some looks", isHarmless: true, read: (asked) => ({ review: showLooks(asked) }) },
  new_plan: acting("Use the new plan", ({ situation: { workflow } }) =>
    workflow.template ? [{ kind: "refinish", template: workflow.template }] : undefined,
  ),
};

// Answers about the steps and settings that a question names. They may look things up, and never edit.
import type { Step } from "../../workflow/schema";
import type { Situation } from "../context";
import { onBranches } from "./branches";
import { stepsOf, subjectOf } from "./commands";
import { explainParameter, explainPlan, explainRecords, explainStatus, explainStep, paragraphs } from "./explain";
import type { Answer } from "./intent";
import type { Focus } from "./memory";
import { plain, showValue, starters } from "./phrasing";
import { blankTerm, likelyChoices, type Term, textOfTerm } from "./vocabulary";
import { stemsOf } from "./words";

const MOST_PARAMETERS = 3;
/** Parts of metrics' names that say nothing about which one is meant. */
const VAGUE_STEMS = stemsOf("frames is of to in the per for image percent");

/** Words that people use, and those by which the steps record the same. */
const RECORDED_AS = {
  snr: "noise gain",
  signal: "noise gain",
  many: "count",
  hot: "defects",
  accurate: "error",
  residual: "error",
  drift: "shift",
};

function viewing(steps: Step[]): Answer["lookups"] {
  return steps.filter(({ key }) => key).map(({ id }) => ({ name: "view_step_output", arguments: { step: id } }));
}

export function introduce(situation: Situation): Answer {
  const text = paragraphs(
    "I am Noxara's built-in assistant: a small model that runs on this computer, and not a language model.",
    "Tell me what bothers you in the picture (“the core is blown”, “too many stars”) or what you want (“crop to the galaxy”, “use the median”, “drop frames with FWHM over 4”). I change the workflow and show the result, and Undo takes it back.",
    "I can also tell how the night went, measure the picture, explain what each step chose, and answer questions such as “what are flats for?”.",
  );
  return { text, suggestions: starters(situation).filter((suggestion) => !suggestion.includes("you")) };
}

export function aboutPicture(terms: Term[], situation: Situation): Answer {
  const subject = subjectOf(terms, situation);
  const named = subject.modules.flatMap((module) => stepsOf(module, subject, situation));
  const step = (subject.modules.length > 0 ? named : situation.workflow.steps).findLast(({ preview }) => preview);
  if (!step) return { text: "There is no picture of that yet.", suggestions: ["Run it"], topic: "picture" };
  const age = step.outdated ? ", from before the last change" : "";
  return {
    text: `This is what ${showValue(step.name)} made${age}.`,
    lookups: viewing([step]),
    topic: `picture of ${step.id}`,
  };
}

const NEEDS = {
  linear: "needs linear data, in which noise and blur are still the same everywhere, so it comes before the stretch",
  stretched: "works on the picture as it is seen, so it comes after the stretch",
};

export function aboutOrder(terms: Term[], situation: Situation): Answer {
  const subject = subjectOf(terms, situation);
  const told = subject.modules.map((module) => {
    const [step] = stepsOf(module, subject, situation);
    const place = step ? ` is step ${situation.workflow.steps.indexOf(step) + 1}.` : " is not in this workflow.";
    const need = module.needs?.data && module.role !== "stretch" ? ` It ${NEEDS[module.needs.data]}.` : "";
    return `**${module.title}**${place} ${plain(step?.reason ?? module.summary ?? "")}${need}`;
  });
  const rule =
    "Each step needs what the one before has made. Whatever measures or models light (gradient, colour, blur, noise) comes before the stretch, where the data is still linear and the noise is the same everywhere. What is a matter of taste comes after it.";
  return { text: paragraphs(rule, ...told) };
}

function aboutParameter(terms: Term[], situation: Situation): Answer | undefined {
  const text = terms.map(textOfTerm).join(" ");
  const subject = subjectOf(terms, situation);
  const hasParameter =
    subject.modules.length > 0 || terms.some((term) => term.parameters.length > 0 && term.choices.length === 0);
  const found = terms
    .filter((term) => term.modules.length === 0 && !(term.words[0].text === "mean" && /^what do/.test(text)))
    .flatMap((term) =>
      term.choices.length > 0 && !/^(auto|none)$/.test(term.choices[0].value)
        ? hasParameter
          ? term.choices
          : likelyChoices(term)
        : [...term.parameters, ...term.directions],
    )
    .filter(({ module }) => subject.modules.length === 0 || subject.modules.includes(module));
  // In "why the median for darks?", the parameter that is named twice is the one.
  const votes = found.map(({ parameter }) => found.filter((other) => other.parameter === parameter).length);
  const best = found.filter((_target, index) => votes[index] === Math.max(...votes));
  const targets = [...new Map(best.map((target) => [target.parameter, target])).values()].slice(-MOST_PARAMETERS);
  if (targets.length === 0) return undefined;
  const texts = targets.map((target) => explainParameter(target, stepsOf(target.module, subject, situation)));
  const [{ module, parameter }] = targets;
  const steps = stepsOf(module, subject, situation).map(({ id }) => id);
  const focus = targets.length === 1 ? { module: module.name, parameter: parameter.name, steps } : undefined;
  return {
    text: paragraphs(...texts),
    focus,
    topic: module.name,
    again: `Explain ${parameter.label} in ${module.title}`,
  };
}

export function aboutRecords(terms: Term[], situation: Situation): Answer | undefined {
  const stems = terms
    .filter((term) => term.modules.length === 0)
    .flatMap(({ words }) => words.map(({ stem }) => stem))
    .filter((stem) => !VAGUE_STEMS.includes(stem));
  for (const [said, recorded] of Object.entries(RECORDED_AS))
    if (stems.includes(stemsOf(said)[0])) stems.push(...stemsOf(recorded));
  const score = (name: string): number => stemsOf(name).filter((stem) => stems.includes(stem)).length;
  const names = situation.workflow.steps.flatMap(({ metrics = {}, decisions = [] }) => [
    ...Object.keys(metrics),
    ...decisions.map(({ parameter }) => parameter),
  ]);
  const best = Math.max(1, ...names.map(score));
  const isAsked = (name: string): boolean => score(name) === best;
  const found = paragraphs(...situation.workflow.steps.map((step) => explainRecords(step, isAsked)));
  return found ? { text: found } : undefined;
}

function aboutStep(terms: Term[], situation: Situation): Answer | undefined {
  const subject = subjectOf(terms, situation);
  if (subject.modules.length === 0) return undefined;
  const texts = subject.modules.flatMap((module) => {
    const steps = stepsOf(module, subject, situation);
    const absent = `**${module.title}**: ${module.summary} It is not in this workflow.`;
    return steps.length > 0 ? steps.map((step) => explainStep(step, module)) : absent;
  });
  return {
    text: paragraphs(...texts),
    topic: subject.modules[0].name,
    again: `Explain ${subject.modules[0].title}`,
    focus:
      subject.modules.length === 1
        ? {
            module: subject.modules[0].name,
            steps: stepsOf(subject.modules[0], subject, situation).map(({ id }) => id),
          }
        : undefined,
    lookups: viewing(subject.modules.flatMap((module) => stepsOf(module, subject, situation))),
  };
}

/** What "that" stands for in "why?" and "what does that do?". */
function focusTerms(focus: Focus | undefined, { modules }: Situation): Term[] {
  const module = modules.find(({ name }) => name === focus?.module);
  const parameter = module?.parameters.find(({ name }) => name === focus?.parameter);
  return module
    ? [{ ...blankTerm("it"), ...(parameter ? { parameters: [{ module, parameter }] } : { modules: [module] }) }]
    : [];
}

const MOST_WORDS_OF_A_BARE_QUESTION = 6;

export function aboutNamed(terms: Term[], whole: Situation, focus?: Focus): Answer | undefined {
  const situation = onBranches(
    whole,
    terms.flatMap(({ branch }) => branch ?? []),
  );
  const about = (these: Term[]): Answer | undefined => aboutParameter(these, situation) ?? aboutStep(these, situation);
  const named = about(terms);
  if (named || terms.length > MOST_WORDS_OF_A_BARE_QUESTION) return named;
  if (whole.workflow.status === "failed") return { text: explainStatus(whole.workflow) };
  const isBare = terms.length <= 2 || terms.some((term) => /^(it|that|this)$/.test(textOfTerm(term)));
  return isBare ? (about(focusTerms(focus, whole)) ?? { text: explainPlan(whole.workflow, whole.modules) }) : undefined;
}

// Finds what a question is about. Its answer may look things up, and never edits.
import type { Step } from "../../workflow/schema";
import type { Situation } from "../context";
import { onBranches } from "./branches";
import { stepsOf, subjectOf } from "./commands";
import {
  explainLeftOut,
  explainParameter,
  explainPlan,
  explainRecords,
  explainStatus,
  explainStep,
  explainTimes,
  paragraphs,
} from "./explain";
import type { Answer } from "./intent";
import type { Focus } from "./memory";
import { framesNamedIn } from "./orders";
import { showValue, starters } from "./phrasing";
import { explainKeptFrames, stacksMoments } from "./planets";
import { blankTerm, likelyChoices, type Term } from "./vocabulary";
import { stemsOf } from "./words";

const MOST_PARAMETERS = 3;
/** Parts of metrics' names that say nothing about which one is meant. */
const VAGUE_STEMS = stemsOf("frames is of to in the per for image percent");

/** `text` is `typed` in lower case. */
type Question = { typed: string; text: string; terms: Term[]; situation: Situation };
type Topic = (question: Question) => Answer | undefined;

function viewing(steps: Step[]): Answer["lookups"] {
  return steps.filter(({ key }) => key).map(({ id }) => ({ name: "view_step_output", arguments: { step: id } }));
}

export function introduce(situation: Situation): Answer {
  const text = paragraphs(
    "I am Noxara's built-in assistant. I follow fixed rules and am not a language model.",
    "I can change settings (“a bit brighter”, “use the median”), add, move, remove or turn off steps, leave frames out, undo, run or cancel the workflow, and tell you what each step chose and why.",
    "I can also measure the picture (“how does it look?”), mend what is off (“make it better”) and show settings side by side (“compare median and winsorized”).",
    `The steps that I know are ${situation.modules.map(({ title }) => title).join(", ")}.`,
  );
  return { text, suggestions: starters(situation).filter((suggestion) => !suggestion.includes("you")) };
}

const aboutMe: Topic = ({ text, situation }) =>
  /\b((who|what) are you|are you (an?|ai|chat|claude|real|human|gpt|gemini)|what (else )?can (you|i)|what do you (do|know|understand)|how do (you|i use)|talking to|language model|llm|model are you|^help( me)?\W*$)/.test(
    text,
  )
    ? introduce(situation)
    : undefined;

const aboutKeptFrames: Topic = ({ typed, text, situation }) => {
  const steps = situation.workflow.steps.filter(stacksMoments);
  const isAsked =
    /\bframes?\b/.test(text) &&
    /\b(keep|kept|few|only|used?|stack(ed)?|left|leave|drop(ped)?|reject(ed)?|discard(ed)?|thr[eo]wn?|worst|best|sharpest)\b/.test(
      text,
    );
  if (steps.length === 0 || !isAsked || framesNamedIn(typed).length > 0) return undefined;
  return {
    text: explainKeptFrames(situation),
    suggestions: ["Keep more frames", "Keep fewer frames"],
    focus: { module: steps[0].module, parameter: "keep", steps: steps.map(({ id }) => id) },
  };
};

const aboutLeftOut: Topic = ({ typed, text, situation }) => {
  const frames = framesNamedIn(typed);
  const isAsked =
    /\b(left out|leave out|drop(ped)?|reject(ed)?|excluded?|skip(ped)?|discard(ed)?|thr[eo]wn? (out|away)|removed|missing|wrong with|happened to|(not|n't) .*used?)\b/.test(
      text,
    ) &&
    (frames.length > 0 || /\b(frames?|subs?|lights?|files?|any(thing)?|what was)\b/.test(text));
  return isAsked ? { text: explainLeftOut(situation.workflow, frames), frames } : undefined;
};

const RANKINGS = {
  fwhm: /blurr|soft|sharp|fwhm|seeing/,
  roundness: /round|trail|elongat/,
  stars: /stars|cloud/,
  background: /background|sky/,
  weight: /weight/,
};

const aboutRanking: Topic = ({ text }) => {
  if (
    !/\b(worst|blurriest|softest|weakest|bad)\b/.test(text) ||
    !/\b(frames?|subs?|lights?|ones?)\b/.test(text) ||
    /\b(method|for)\b/.test(text)
  )
    return undefined;
  const sortBy = Object.entries(RANKINGS).find(([, words]) => words.test(text))?.[0];
  return { text: "", rankFramesBy: sortBy ?? "fwhm" };
};

/** The best frame is the one that the others are aligned on. */
const aboutBestFrame: Topic = ({ text, situation }) => {
  if (!/\b(best|sharpest) (frame|sub|light)\b|\b(frame|sub) (is|was) (the )?(best|sharpest)/.test(text))
    return undefined;
  const found = paragraphs(
    ...situation.workflow.steps.map((step) => explainRecords(step, (name) => name === "reference")),
  );
  return {
    text:
      found || "No frame has been picked as the best. That happens when the workflow runs with the reference on auto.",
  };
};

const aboutTime: Topic = ({ text, situation }) =>
  /\b(how long (did|does|will|was (it|the run))|how much time|slow(est)?|took|longest)\b/.test(text)
    ? { text: explainTimes(situation.workflow) }
    : undefined;

const aboutHeader: Topic = ({ typed, text }) => {
  const file = /[^\s"'“”]+\.[a-z]{2,4}\b/i.exec(typed)?.[0];
  if (!/\b(header|metadata)\b/.test(text)) return undefined;
  if (!file) return { text: "Name the file, as in “show the header of Light_001.fits”." };
  const path = /[\\/]/.test(file) ? file : `raw/lights/${file}`;
  return {
    text: `I looked for it as ${showValue(path)}.`,
    lookups: [{ name: "get_fits_meta", arguments: { file_path: path } }],
  };
};

const aboutStatus: Topic = ({ text, situation }) =>
  /\b(status|progress|done|finish(ed)?|running|fail(ed|ing|ure)?|error|went wrong|how far)\b/.test(text)
    ? { text: explainStatus(situation.workflow) }
    : undefined;

const aboutPicture: Topic = ({ text, terms, situation }) => {
  const subject = subjectOf(terms, situation);
  const isAsked = subject.modules.length > 0 || /\b(picture|image|result|preview|output)\b/.test(text);
  if (!isAsked || !/\b(show|view|see|look)\b/.test(text) || /\b(settings?|parameters?|why)\b/.test(text))
    return undefined;
  const named = subject.modules.flatMap((module) => stepsOf(module, subject, situation));
  const step = (subject.modules.length > 0 ? named : situation.workflow.steps).findLast(({ preview }) => preview);
  if (!step) return { text: "There is no picture of that yet.", suggestions: ["Run it"] };
  const age = step.outdated ? ", from before the last change" : "";
  return { text: `This is what ${showValue(step.name)} made${age}.`, lookups: viewing([step]) };
};

const aboutFiles: Topic = ({ text, situation }) => {
  const isCount =
    /how (many|much) (frames|subs|lights|darks|flats|bias|files|data|exposure|integration)|total (exposure|integration)/;
  const isSurvey = /\b(analy[sz]e|list|what|what's|which)( \w+){0,3} (frames|files|data|folder)\b/;
  if (!(isCount.test(text) || isSurvey.test(text)) || /\b(used?|stacked|reference)\b/.test(text)) return undefined;
  const { object_name, file_summary } = situation.project;
  const minutes = Number((file_summary.total_exposure_seconds / 60).toFixed(1));
  return {
    text: `The lights${object_name ? ` of ${showValue(object_name)}` : ""} add up to ${minutes} min.`,
    lookups: [{ name: "analyze_files", arguments: { folder_path: "raw" } }],
  };
};

const aboutAcquisition: Topic = ({ text }) =>
  /\b(acquisition|astrobin)\b/.test(text)
    ? {
        text: "**Acquisition**, above the picture, has the details to copy, and AstroBin's CSV.",
        lookups: [{ name: "get_acquisition", arguments: {} }],
      }
    : undefined;

const aboutParameter: Topic = ({ text, terms, situation }) => {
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
  return { text: paragraphs(...texts), focus };
};

const aboutRecords: Topic = ({ text, terms, situation }) => {
  const stems = terms
    .filter((term) => term.modules.length === 0)
    .flatMap(({ words }) => words.map(({ stem }) => stem))
    .filter((stem) => !VAGUE_STEMS.includes(stem));
  if (/^why|how many/.test(text) && /\bstacked\b/.test(text)) stems.push(...stemsOf("used"));
  const isAsked = (name: string): boolean => stemsOf(name).some((stem) => stems.includes(stem));
  const found = paragraphs(...situation.workflow.steps.map((step) => explainRecords(step, isAsked)));
  return found ? { text: found } : undefined;
};

function namesSetting({ words, parameters, choices }: Term): boolean {
  const isInLabel = (label: string): boolean => words.every(({ stem }) => stemsOf(label).includes(stem));
  return parameters.some(({ parameter }) => choices.length === 0 || isInLabel(parameter.label));
}

/** "What is the FWHM?" asks for a measurement, though the word is also a parameter's value. */
const aboutMeasurement: Topic = (question) =>
  /^(what('s| is| was| are| were) (the|my)|how (many|much))\b/.test(question.text) && !question.terms.some(namesSetting)
    ? aboutRecords(question)
    : undefined;

const aboutStep: Topic = ({ terms, situation }) => {
  const subject = subjectOf(terms, situation);
  if (subject.modules.length === 0) return undefined;
  const texts = subject.modules.flatMap((module) => {
    const steps = stepsOf(module, subject, situation);
    const absent = `**${module.title}**: ${module.summary} It is not in this workflow.`;
    return steps.length > 0 ? steps.map((step) => explainStep(step, module)) : absent;
  });
  return {
    text: paragraphs(...texts),
    focus:
      subject.modules.length === 1
        ? {
            module: subject.modules[0].name,
            steps: stepsOf(subject.modules[0], subject, situation).map(({ id }) => id),
          }
        : undefined,
    lookups: viewing(subject.modules.flatMap((module) => stepsOf(module, subject, situation))),
  };
};

const aboutPlan: Topic = ({ text, situation }) => {
  const { workflow, modules } = situation;
  if (
    !/\b(workflow|plan|steps|pipeline|decisions|choices)\b|^(why|explain)( (that|this|it))?\W*$|did you (do|choose)/.test(
      text,
    )
  ) {
    return undefined;
  }
  if (workflow.status === "failed" && text.startsWith("why")) return { text: explainStatus(workflow) };
  const titles = modules
    .filter(({ name }) => workflow.steps.some(({ module }) => module === name))
    .map(({ title }) => title);
  return { text: explainPlan(workflow, modules), suggestions: titles.map((title) => `Explain ${title}`) };
};

/** The first that knows an answer gives it. */
const TOPICS = [
  aboutMe,
  aboutAcquisition,
  aboutHeader,
  aboutKeptFrames,
  aboutLeftOut,
  aboutRanking,
  aboutBestFrame,
  aboutTime,
  aboutStatus,
  aboutPicture,
  aboutFiles,
  aboutMeasurement,
  aboutParameter,
  aboutStep,
  aboutPlan,
  aboutRecords,
];

/** What "that" stands for in "why?" and "what does that do?". */
function focusTerms(text: string, focus: Focus | undefined, { modules }: Situation): Term[] | undefined {
  const module = modules.find(({ name }) => name === focus?.module);
  if (
    !module ||
    !/^(why|explain|what('s| is| does| did)( (that|it|this))( (do|mean|change|now))?)( (that|this|it))?$/i.test(text)
  )
    return undefined;
  const parameter = module.parameters.find(({ name }) => name === focus?.parameter);
  return [{ ...blankTerm("it"), ...(parameter ? { parameters: [{ module, parameter }] } : { modules: [module] }) }];
}

export function answerQuestion(text: string, given: Term[], whole: Situation, focus?: Focus): Answer {
  const terms = (whole.workflow.status !== "failed" && focusTerms(text, focus, whole)) || given;
  const situation = onBranches(
    whole,
    terms.flatMap(({ branch }) => branch ?? []),
  );
  for (const topic of TOPICS) {
    const answer = topic({ typed: text, text: text.toLowerCase(), terms, situation });
    if (answer) return answer;
  }
  const unsure =
    "I am not sure what you are asking. I follow fixed rules, and know only this workflow's steps, their settings and what they measured.";
  return { text: unsure, isUnsure: true, suggestions: starters(situation) };
}

// Questions about this project, answered from its records.

import { z } from "zod";
import { measureDiskUse } from "../../../projects/disk-use";
import { labelChange } from "../../../workflow/changes";
import { readHistory } from "../../../workflow/history";
import type { Situation } from "../../context";
import { FACTS } from "../../knowledge/facts";
import type { Turn } from "../../turn";
import { callTool } from "../act";
import { tellKinds, tellNight } from "../consult";
import { explainPlan, explainStatus, explainTimes, paragraphs } from "../explain";
import { tellHeader, tellSizes, tellSpread } from "../frames";
import type { Answer } from "../intent";
import { FILE_NAME, framesNamedIn } from "../orders";
import { plain, showValue, starters } from "../phrasing";
import { isPlanetary } from "../planets";
import { aboutPicture, aboutRecords, introduce } from "../questions";
import { aboutLeftOut } from "./frames";
import { type Asked, answering, type Meanings } from "./meaning";

const MOST_EDITS = 8;

async function tellAcquisition(turn: Turn): Promise<string> {
  const { text } = z.object({ text: z.string() }).parse((await callTool(turn, "get_acquisition", {})).data);
  return text
    .trim()
    .split("\n")
    .filter(Boolean)
    .map((line) => `- ${plain(line)}`)
    .join("\n");
}

async function tellChanges({ context }: Turn): Promise<string> {
  const done = (await readHistory(context.project?.dir ?? "")).entries.filter(({ undone }) => !undone);
  if (done.length === 0) return "Nothing has been changed since the workflow was planned.";
  const lines = done.slice(-MOST_EDITS).map(({ author, changes }) => {
    const told = changes.filter(({ kind }, index) => kind !== "rewired" || index === 0).map(labelChange);
    return `- ${plain(told.join("; "))} (${author === "user" ? "on the page" : "in the chat"})`;
  });
  return paragraphs(
    `${done.length > MOST_EDITS ? `The last ${MOST_EDITS} of ${done.length} edits` : "The edits"}, oldest first:`,
    lines.join("\n"),
  );
}

function aboutFailure({ situation: { workflow } }: Asked): Answer {
  const failed = workflow.steps.find(({ error }) => error);
  if (workflow.status === "failed") {
    const cause = plain(failed?.error ?? workflow.error ?? "No cause was recorded.");
    return {
      text: `The run failed${failed ? ` at **${plain(failed.name)}**` : ""}. ${cause}`,
      suggestions: ["Run it"],
    };
  }
  if (workflow.status !== "completed") return { text: explainStatus(workflow) };
  const warnings = [...new Set(workflow.steps.flatMap((step) => step.warnings ?? []))];
  return {
    text: paragraphs(
      "The last run finished, and no step failed.",
      ...warnings.map((warning) => `Warning: ${plain(warning)}`),
    ),
    suggestions: ["How did the night go?", "What was changed?"],
  };
}

function aboutNight(asked: Asked): Answer {
  const { workflow } = asked.situation;
  if (workflow.status === "failed") return aboutFailure(asked);
  if (isPlanetary(workflow)) return aboutLeftOut(asked);
  return { text: "", consult: tellNight, suggestions: ["What would more hours give?", "Which is the worst frame?"] };
}

/** A video has no stars, and tells the seeing by how its frames differ. */
function aboutSeeing(asked: Asked): Answer {
  const { situation, clause } = asked;
  if (isPlanetary(situation.workflow)) return aboutLeftOut(asked);
  const isEach = /\b(each|per|every|all)( the| my)? (frame|sub|light)/.test(clause.text);
  return {
    text: FACTS.seeing(situation),
    topic: "seeing",
    consult: (turn) => (isEach ? tellSizes(turn) : tellSpread(turn, "fwhm")),
  };
}

function aboutNext({ situation }: Asked): Answer {
  const { status } = situation.workflow;
  const advice =
    status === "completed"
      ? "The picture is finished. I can measure it, show it in other looks, or tell what held the night back. Or say what bothers you in it."
      : status === "running"
        ? "The workflow is running, and I will tell you how it went."
        : status === "failed"
          ? "The last run failed. Mend its cause, and run it again."
          : "Run the workflow. Its steps choose their settings from your frames, and everything can be changed afterwards.";
  const suggestions =
    status === "completed"
      ? ["How does it look?", "Show me some looks", "How did the night go?"]
      : status === "failed"
        ? ["Why did it fail?"]
        : starters(situation);
  return { text: advice, suggestions };
}

function aboutHeader({ clause }: Asked): Answer {
  const path = /[^\s"'“”]*[\\/][^\s"'“”]+\.[a-z]{2,4}\b/i.exec(clause.typed)?.[0];
  const frame = new RegExp(FILE_NAME, "i").exec(clause.typed)?.[0] ?? framesNamedIn(clause.typed)[0];
  if (path)
    return {
      text: `I looked for it as ${showValue(path)}.`,
      lookups: [{ name: "get_fits_meta", arguments: { file_path: path } }],
    };
  return { text: "", consult: (turn) => tellHeader(turn, frame) };
}

function aboutPlan({ situation: { workflow, modules } }: Asked): Answer {
  const titles = modules
    .filter(({ name }) => workflow.steps.some(({ module }) => module === name))
    .map(({ title }) => title);
  return { text: explainPlan(workflow, modules), suggestions: titles.map((title) => `Explain ${title}`) };
}

function tellRuntime({ workflow }: Situation): string {
  const learned = workflow.steps.flatMap(({ decisions = [] }) => decisions).find(({ evidence }) => evidence?.runtime);
  return `Noxara works on all cores, within the memory that its settings allow. ${learned ? `Of the learned steps, the last run says: ${plain(learned.reason)}` : "Only the learned steps can use a GPU."}`;
}

async function tellDisk({ context }: Turn): Promise<string> {
  const use = await measureDiskUse(context.project?.id ?? "");
  const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;
  return `The raw frames take **${megabytes(use.raw_bytes)}**, and the results **${megabytes(use.results_bytes)}**.`;
}

const PRIVACY =
  "Your raw files are only read, never written to. I run on this computer, and nothing leaves it unless you set a language model or a cluster. Nothing is painted in: the learned steps were trained to remove noise and blur, and each step's card shows what it did.";

export const PROJECT_MEANINGS: Meanings = {
  me: answering("What can you do?", ({ situation }) => introduce(situation)),
  next: answering("What should I do next?", aboutNext),
  picture: answering("Show the picture", ({ situation }) => aboutPicture([], situation)),
  status: answering("How far is the run?", ({ situation }) => ({ text: explainStatus(situation.workflow) })),
  failure: answering("Why did it fail?", aboutFailure),
  night: answering("How did the night go?", aboutNight),
  time: answering("How long did it take?", ({ situation }) => ({ text: explainTimes(situation.workflow) })),
  plan: answering("Explain the workflow", aboutPlan),
  changes: answering("What was changed?", () => ({ text: "", consult: tellChanges })),
  integration: answering("How many frames and hours are there?", ({ situation }) => ({
    text: FACTS.integration(situation),
    topic: "integration",
  })),
  equipment: answering("What equipment was used?", () => ({ text: "From the headers:", consult: tellAcquisition })),
  date: answering("When was it taken?", ({ situation: { project } }) => ({
    text: project.date
      ? `The first light was taken on the evening of **${showValue(project.date)}**.`
      : "The headers give no date.",
    consult: tellAcquisition,
  })),
  size: answering("How large is the picture?", ({ situation }) => ({
    text: FACTS.size(situation),
    consult: (turn) => tellKinds(turn, ["sampling"]),
  })),
  seeing: answering("What was the FWHM?", aboutSeeing),
  records: answering(undefined, ({ clause, situation }) => aboutRecords(clause.terms, situation)),
  header: answering("Show a frame's header", aboutHeader),
  acquisition: answering("Write the acquisition details", () => ({
    text: "Here are the details for a caption. **Acquisition**, above the picture, has them to copy, and AstroBin's CSV.",
    consult: tellAcquisition,
  })),
  computer: answering("How much disk space does it take?", ({ situation }) => ({
    text: tellRuntime(situation),
    consult: tellDisk,
  })),
  privacy: answering("Are my files safe?", () => ({ text: PRIVACY })),
};

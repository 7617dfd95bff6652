// Tells how a run ended, from what its steps recorded.
import { stacksLights } from "../../modules/info";
import type { Step } from "../../workflow/schema";
import type { Situation } from "../context";
import { countOf } from "../wording";
import { explainLeftOut, paragraphs } from "./explain";
import { plain, referTo, showDuration, showValue } from "./phrasing";
import { describeLuckyStack, isPlanetary } from "./planets";

const MOST_WARNINGS = 3;

function describeStack(step: Step, situation: Situation): string[] {
  const used = step.metrics?.frames_used;
  if (!stacksLights(step, situation.modules) || typeof used !== "number") return [];
  const method =
    step.decisions?.find(({ parameter }) => parameter === "method")?.value ?? (step.ran_with ?? step.parameters).method;
  const how = method ? ` (method: ${showValue(method).replaceAll("_", " ")})` : "";
  return [`${plain(referTo(step, situation))} combined ${countOf(used, "frame")}${how}.`];
}

export function reportRun(situation: Situation): { text: string; suggestions: string[] } {
  const { workflow } = situation;
  const failed = workflow.steps.find(({ error }) => error);
  if (workflow.status === "cancelled") {
    return { text: "The run was cancelled. The steps that had finished are kept.", suggestions: ["Run it"] };
  }
  if (workflow.status === "failed") {
    const cause = plain(failed?.error ?? workflow.error ?? "No cause was recorded.");
    return {
      text: `The run failed${failed ? ` at **${plain(failed.name)}**` : ""}. ${cause}`,
      suggestions: [...(failed ? [`Explain ${referTo(failed, situation)}`] : []), "Run it"],
    };
  }
  const steps = workflow.steps.filter(({ disabled }) => !disabled);
  const time = steps.reduce((total, step) => total + (step.execution_time_ms ?? 0), 0);
  const hasLeftOut = steps.some((step) => step.frames_rejected?.length);
  const warnings = [...new Set(steps.flatMap((step) => step.warnings ?? []))];
  const due = steps.filter(({ status }) => status !== "completed");
  const changed = ["ready", "draft"].includes(workflow.status) && due.length > 0;
  const opening = `The run has finished.${time > 0 ? ` Its steps took ${showDuration(time)}.` : ""}`;
  return {
    text: paragraphs(
      [
        opening,
        ...steps.flatMap((step) => [...describeStack(step, situation), ...describeLuckyStack(step, situation)]),
      ].join(" "),
      changed &&
        `The workflow was changed meanwhile, so the picture is from before that, and ${countOf(due.length, "step")} must run again.`,
      hasLeftOut && explainLeftOut(workflow),
      ...warnings.slice(0, MOST_WARNINGS).map((warning) => `Warning: ${plain(warning)}`),
      warnings.length > MOST_WARNINGS && "The steps' cards show more warnings.",
    ),
    suggestions: changed
      ? ["Run it"]
      : [
          "Show the picture",
          "How does it look?",
          "Make it better",
          isPlanetary(workflow) ? "Which frames were kept?" : "Which is the worst frame?",
          "Explain the workflow",
        ],
  };
}

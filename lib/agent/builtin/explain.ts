// Puts what steps recorded, and what modules declare, into Markdown. Nothing is said that is not in one of those.

import { basename } from "node:path";
import type { Decision, Measurements } from "../../decision";
import { hasEffect, type ModuleInfo } from "../../modules/info";
import type { Step, Workflow } from "../../workflow/schema";
import { reasonOf } from "../../workflow/truth/reasons";
import { countOf } from "../wording";
import { isFrame } from "./frames";
import { plain, showDuration, showSetting, showValue } from "./phrasing";
import type { Target } from "./vocabulary";

const MOST_LISTED = 10;
const MOST_NUMBERS = 4;

export function paragraphs(...texts: (string | false | undefined)[]): string {
  return texts.filter(Boolean).join("\n\n");
}

function bullets(lines: string[]): string {
  const rest = lines.length > MOST_LISTED ? [`and ${lines.length - MOST_LISTED} more, on the step's card`] : [];
  return [...lines.slice(0, MOST_LISTED), ...rest].map((line) => `- ${line}`).join("\n");
}

function heading({ name }: Step): string {
  return `**${plain(name.trim())}**`;
}

/** A measurement's name ends in its unit: `median_fwhm_px` reads "median FWHM 2.7 px". */
function listMeasurements(measurements: Measurements): string {
  return Object.entries(measurements)
    .filter(([, value]) => value !== null && (!Array.isArray(value) || value.length <= MOST_NUMBERS))
    .map(([key, value]) => {
      const [, name, unit] = /^(.+?)(?:_(px|percent|seconds|deg|adu|arcsec))?$/.exec(key) ?? [];
      const words = (name ?? key).replaceAll("_", " ").replace(/\b(fwhm|rms|snr)\b/g, (short) => short.toUpperCase());
      return `${plain(words)}: ${showValue(value)}${unit ? ` ${unit.replace("percent", "%").replace("adu", "ADU")}` : ""}`;
    })
    .join("; ");
}

function stalenessOf(step: Step): string | false {
  return Boolean(step.outdated) && "These figures are from before the last change. Run the workflow to renew them.";
}

function explainDecision({ parameter, value, reason = "", evidence = {} }: Decision, module?: ModuleInfo): string {
  const declared = module?.parameters.find(({ name }) => name === parameter);
  const label = declared?.label ?? parameter.replaceAll("_", " ");
  // A reason that has figures has given its evidence.
  const measured = /\d/.test(reason) ? "" : listMeasurements(evidence);
  const shown = declared ? showSetting(declared, value) : showValue(value);
  return `${plain(label[0].toUpperCase() + label.slice(1))}: **${shown}**. ${plain(reason)}${measured && ` (${measured})`}`;
}

export function explainStep(step: Step, module: ModuleInfo | undefined): string {
  const decisions = (step.decisions ?? []).map((decision) => explainDecision(decision, module));
  const measured = listMeasurements(step.metrics ?? {});
  const reason = reasonOf(step, module ? [module] : []);
  return paragraphs(
    `${heading(step)}: ${module?.summary ?? ""} ${reason === module?.summary ? "" : plain(reason ?? "")}`.trim(),
    step.disabled && "It is turned off.",
    step.error && `It failed: ${plain(step.error)}`,
    bullets(decisions),
    measured && `Measured: ${measured}.`,
    bullets((step.warnings ?? []).map((warning) => `Warning: ${plain(warning)}`)),
    !step.disabled &&
      !step.error &&
      !step.metrics &&
      !step.decisions &&
      "It has not run yet, so it has measured nothing.",
    stalenessOf(step),
  );
}

function explainValue({ module, parameter }: Target, step: Step): string {
  const value = step.parameters[parameter.name] ?? parameter.default;
  const decisions = (step.decisions ?? []).filter((decision) => decision.parameter === parameter.name);
  const state = `In ${heading(step)} it is **${showSetting(parameter, value)}**`;
  if (value !== "auto") return `${state}, ${value === parameter.default ? "the default" : "as set in the workflow"}.`;
  if (decisions.length === 0)
    return `${state}: the step chooses from your frames when it runs, and has recorded no choice.`;
  return paragraphs(
    `${state}, and the last run chose:`,
    bullets(decisions.map((made) => explainDecision(made, module))),
    stalenessOf(step),
  );
}

/** One line on where a step has a setting, or none if the setting has no effect there. */
export function explainChoice({ module, parameter }: Target, step: Step): string[] {
  if (!hasEffect(step, parameter, module.parameters)) return [];
  const value = step.parameters[parameter.name] ?? parameter.default;
  const made = value === "auto" && step.decisions?.find((decision) => decision.parameter === parameter.name);
  return [
    `${plain(step.name)} · ${made ? explainDecision(made, module) : `${parameter.label}: **${showSetting(parameter, value)}**`}`,
  ];
}

export function explainParameter(target: Target, steps: Step[]): string {
  const { label, help, kind, min, max, unit, choices } = target.parameter;
  const range = kind === "number" ? ` It runs from ${min} to ${max}${unit ? ` ${unit}` : ""}.` : "";
  const options = choices ? ` The choices are ${Object.keys(choices).join(", ").replaceAll("_", " ")}.` : range;
  return paragraphs(
    `**${label}** (${target.module.title}): ${help}${options}`,
    ...steps.map((step) => explainValue(target, step)),
  );
}

/** The metrics and decisions whose names `isAsked` accepts; empty when there are none. */
export function explainRecords(step: Step, isAsked: (name: string) => boolean): string {
  const measured = listMeasurements(
    Object.fromEntries(Object.entries(step.metrics ?? {}).filter(([name]) => isAsked(name))),
  );
  const decisions = (step.decisions ?? [])
    .filter(({ parameter }) => isAsked(parameter))
    .map((made) => explainDecision(made));
  const lines = measured ? [measured, ...decisions] : decisions;
  return lines.length === 0 ? "" : paragraphs(`${heading(step)} recorded:`, bullets(lines), stalenessOf(step));
}

export function explainTimes({ steps }: Workflow): string {
  const timed = steps.filter((step) => step.execution_time_ms !== undefined);
  if (timed.length === 0) return "Nothing has run yet, so nothing has been timed.";
  const total = timed.reduce((sum, step) => sum + (step.execution_time_ms ?? 0), 0);
  const lines = timed
    .toSorted((a, b) => (b.execution_time_ms ?? 0) - (a.execution_time_ms ?? 0))
    .map((step) => `${heading(step)}: ${showDuration(step.execution_time_ms ?? 0)}`);
  return paragraphs(
    `The steps took ${showDuration(total)} in all. The slowest first:`,
    bullets(lines.slice(0, MOST_LISTED)),
  );
}

/** With `asked`, only the frames of those names or numbers. */
export function explainLeftOut({ steps }: Pick<Workflow, "steps">, asked: string[] = []): string {
  const all = steps.flatMap((step) => step.frames_rejected ?? []);
  const own = all.filter(({ path }) => asked.some((name) => isFrame(basename(path), name)));
  if (own.length > 0)
    return bullets([...new Set(own.map(({ path, reason }) => `${plain(basename(path))}: ${plain(reason)}`))]);
  if (asked.length > 0 && all.length > 0)
    return paragraphs("I find no such frame among those left out.", explainLeftOut({ steps }));
  const frames = new Map(all.map(({ path, reason }) => [path, reason]));
  if (frames.size > 0) {
    const lines = [...frames].map(([path, reason]) => `${plain(basename(path))}: ${plain(reason)}`);
    return paragraphs(`The last run left out ${countOf(frames.size, "frame")}:`, bullets(lines));
  }
  return steps.some(({ key }) => key)
    ? "No frame has been left out."
    : "Nothing has run yet, so no frame has been judged.";
}

export function explainPlan({ steps }: Workflow, modules: ModuleInfo[]): string {
  const lines = steps.map((step, index) => `${index + 1}. ${heading(step)}: ${plain(reasonOf(step, modules) ?? "")}`);
  return lines.join("\n") || "The workflow has no steps yet.";
}

export function explainStatus({ status, steps, error }: Workflow): string {
  const stateOf = (step: Step): string =>
    step.error
      ? `failed. ${plain(step.error)}`
      : step.disabled
        ? "off"
        : step.outdated
          ? "needs to run again"
          : step.status;
  const state = {
    draft: "is a draft",
    ready: "is ready to run",
    running: "is running",
    completed: "has finished",
    failed: "failed",
    cancelled: "was cancelled",
  };
  return paragraphs(
    `The workflow ${state[status]}.`,
    !steps.some((step) => step.error) && error && plain(error),
    steps.map((step) => `- ${heading(step)}: ${stateOf(step)}`).join("\n"),
  );
}

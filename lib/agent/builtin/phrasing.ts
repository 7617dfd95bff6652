// Sentences for the user. Each request that is phrased here is one that the assistant understands.

import type { ParameterInfo } from "../../modules/info";
import type { FrameRule } from "../../workflow/frame-rules";
import type { Step } from "../../workflow/schema";
import type { Situation } from "../context";
import { branchOf } from "./branches";
import type { Action, Setting } from "./intent";
import type { Target } from "./vocabulary";

/** Keeps text from files and users from acting as Markdown. */
export function plain(text: string): string {
  return text.replace(/\s+/g, " ").replace(/[\\`*[\]<>#|~&]|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu, "\\$&");
}

export function showValue(value: unknown): string {
  if (Array.isArray(value)) return value.map(showValue).join(", ") || "none";
  if (typeof value === "boolean") return value ? "on" : "off";
  if (typeof value === "number") return String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));
  return plain(String(value ?? "none"));
}

/** A choice reads as words: "sigma clip". */
export function showSetting({ kind, unit }: ParameterInfo, value: unknown): string {
  if (kind === "choice") return showValue(value).replaceAll("_", " ");
  return typeof value === "number" && unit
    ? `${showValue(value)}${unit.length > 1 ? " " : ""}${unit}`
    : showValue(value);
}

/** For the middle of a sentence. An initialism such as JPEG keeps its capitals. */
export function labelOf({ label }: ParameterInfo): string {
  return label.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase());
}

export function phraseSetting({ module, parameter, value }: Setting, place: string = module.title): string {
  const label = labelOf(parameter);
  if (value === null) return `Reset ${label} in ${place}`;
  if (typeof value === "boolean") return `Turn ${value ? "on" : "off"} ${label} in ${place}`;
  return `Set ${label} to ${String(value).replaceAll("_", " ")} in ${place}`;
}

/** The values that the user could pick with a click. */
export function phraseOptions(target: Target): string[] {
  const values = target.parameter.kind === "boolean" ? [true, false] : Object.keys(target.parameter.choices ?? {});
  return values.map((value) => phraseSetting({ ...target, value }));
}

/** A module's only step goes by the module's title, and any other by its name or, if that is shared, its id. */
export function referTo(step: Step, { workflow, modules }: Situation): string {
  const isOnly = workflow.steps.filter(({ module }) => module === step.module).length === 1;
  const hasOwnName = branchOf(step) && workflow.steps.filter(({ name }) => name === step.name).length === 1;
  return (isOnly && modules.find(({ name }) => name === step.module)?.title) || (hasOwnName ? step.name : step.id);
}

const POOR_FRAMES = { fwhm: "blurry", roundness: "trailed", stars: "cloudy", background: "moonlit", weight: "noisy" };

function phraseRule({ by, limit, worst, keep }: FrameRule): string {
  const amount = (given: number): string => (given < 1 ? `${Math.round(100 * given)}% of the` : String(given));
  const measure = by === "fwhm" ? "FWHM" : by;
  if (limit !== undefined)
    return `Leave out frames with ${measure} ${/fwhm|background/.test(by) ? "over" : "under"} ${showValue(limit)}`;
  if (keep !== undefined) return `Keep the best ${amount(keep)} frames by ${measure}`;
  return worst === undefined
    ? `Leave out the ${POOR_FRAMES[by]} frames`
    : `Leave out the worst ${amount(worst)} frames by ${measure}`;
}

export function phraseAction(action: Action, situation: Situation): string {
  switch (action.kind) {
    case "run":
      return action.from ? `Run from ${referTo(action.from, situation)}` : "Run it";
    case "set":
      return action.settings.map((setting) => phraseSetting(setting, referTo(action.step, situation))).join(" and ");
    case "add": {
      if (action.module.role === "export" && !action.after) {
        const format = action.settings.find(({ parameter }) => parameter.kind === "choice")?.value ?? "jpeg";
        return `Also export a ${String(format).toUpperCase()}`;
      }
      // A setting adds its step where there is none.
      if (!action.after && action.settings.length > 0)
        return action.settings.map((setting) => phraseSetting(setting)).join(" and ");
      const place = action.after ? ` after ${referTo(action.after, situation)}` : "";
      return [`Add ${action.module.title}${place}`, ...action.settings.map((setting) => phraseSetting(setting))].join(
        " and ",
      );
    }
    case "mask":
      if (action.selection) return `Mask ${referTo(action.step, situation)} to ${action.selection.words}`;
      return action.source
        ? `Mask ${referTo(action.step, situation)} with ${referTo(action.source, situation)}`
        : `Unmask ${referTo(action.step, situation)}`;
    case "move":
      return `Move ${referTo(action.step, situation)} ${action.after ? `after ${referTo(action.after, situation)}` : "first"}`;
    case "refinish":
      return "Use the new plan";
    case "undo":
    case "redo":
    case "cancel":
      return { undo: "Undo", redo: "Redo", cancel: "Cancel the run" }[action.kind];
    case "leave_out":
    case "take_back":
      return `${action.kind === "leave_out" ? "Leave out" : "Take back"} frame ${action.frames.join(", ")}`;
    case "leave_out_worst":
      return `Leave out the ${action.count} worst frames`;
    case "leave_out_by_rule":
      return phraseRule(action.rule);
    case "disconnect":
      return `Stack without the ${action.ports.join(" and ")}`;
    case "add_frames":
      return `Add the frames in "${action.folder}"`;
    case "reference":
      return `Use frame ${action.frame} as the reference`;
    default:
      return `${{ remove: "Remove", enable: "Turn on", disable: "Turn off" }[action.kind]} ${referTo(action.step, situation)}`;
  }
}

export function phraseActions(actions: Action[], situation: Situation): string {
  return [...new Set(actions.map((action) => phraseAction(action, situation)))].join(" and ");
}

export function starters({ workflow }: Situation): string[] {
  return workflow.status === "completed"
    ? ["Show the picture", "How does it look?", "How did the night go?", "What can you do?"]
    : ["Run it", "Explain the workflow", "What can you do?"];
}

export function showDuration(milliseconds: number): string {
  const seconds = milliseconds / 1000;
  return seconds < 90 ? `${Number(seconds.toFixed(1))} s` : `${Number((seconds / 60).toFixed(1))} min`;
}

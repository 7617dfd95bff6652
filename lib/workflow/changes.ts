import { z } from "zod";
import type { Step, Workflow } from "./schema";

export const changeSchema = z.looseObject({
  kind: z.enum(["added", "removed", "moved", "parameter", "renamed", "disabled", "enabled", "rewired", "template"]),
  /** Empty for a change of template, which concerns no one step. */
  step_id: z.string(),
  step_name: z.string(),
  parameter: z.string().optional(),
  /** The parameter as the page names it. */
  label: z.string().optional(),
  from: z.unknown().optional(),
  to: z.unknown().optional(),
});
export type Change = z.infer<typeof changeSchema>;

export const historyEntrySchema = z.object({
  /** The workflow's revision after the edit. */
  revision: z.number(),
  author: z.enum(["user", "agent"]),
  at: z.string(),
  changes: z.array(changeSchema),
  undone: z.boolean(),
});
export type HistoryEntry = z.infer<typeof historyEntrySchema>;

/** A drawn shape runs to hundreds of characters. */
const [LONGEST_TEXT, SHORTENED_TEXT] = [100, 30];

function show(value: unknown): string {
  if (value === undefined || value === null) return "the default";
  if (value === "") return "none";
  if (typeof value === "string" && value.length > LONGEST_TEXT) return `${value.slice(0, SHORTENED_TEXT)}…`;
  if (Array.isArray(value)) return value.join(", ") || "none";
  if (typeof value === "boolean") return value ? "on" : "off";
  return String(value).replace(/^[a-z]+(_[a-z]+)+$/, (name) => name.replaceAll("_", " "));
}

/** One line, with no full stop. A parameter goes by the name that programs set it with. */
export function describeChange({ kind, step_name: name, parameter, from, to }: Change): string {
  switch (kind) {
    case "added":
      return `Added ${name}`;
    case "removed":
      return `Removed ${name}`;
    case "moved":
      return `Moved ${name} from position ${from} to ${to}`;
    case "parameter":
      return `Changed ${show(parameter)} of ${name} from ${show(from)} to ${show(to)}`;
    case "renamed":
      return `Renamed ${from} to ${to}`;
    case "disabled":
      return `Turned off ${name}`;
    case "enabled":
      return `Turned on ${name}`;
    case "template":
      return `Planned again from the template ${to}`;
    case "rewired":
      return `${name} now ${parameter === "outputs" ? "writes" : "reads"} ${show(to)}`;
  }
}

function differ(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) !== JSON.stringify(b);
}

function diffStep(before: Step, after: Step, defaults: Record<string, unknown>): Change[] {
  const subject = { step_id: after.id, step_name: after.name };
  const changes: Change[] = [];
  if (before.name !== after.name) changes.push({ kind: "renamed", ...subject, from: before.name, to: after.name });
  if (!before.disabled !== !after.disabled) changes.push({ kind: after.disabled ? "disabled" : "enabled", ...subject });
  for (const parameter of Object.keys({ ...before.parameters, ...after.parameters })) {
    const [from, to] = [before, after].map((step) => step.parameters[parameter] ?? defaults[parameter]);
    if (differ(from, to)) changes.push({ kind: "parameter", ...subject, parameter, from, to });
  }
  for (const side of ["inputs", "outputs"] as const) {
    const [from, to] = [before, after].map((step) => step[side].map(({ path }) => path));
    if (differ(from, to)) changes.push({ kind: "rewired", ...subject, parameter: side, from, to });
  }
  return changes;
}

/** Few moves that turn one order into the other: the step furthest from its place is taken out first. */
function movedIds(before: string[], after: string[]): string[] {
  const distances = after.map((id, index) => Math.abs(before.indexOf(id) - index));
  const furthest = Math.max(0, ...distances);
  if (furthest === 0) return [];
  const moved = after[distances.indexOf(furthest)];
  const without = (ids: string[]): string[] => ids.filter((id) => id !== moved);
  return [moved, ...movedIds(without(before), without(after))];
}

/** What an edit did. A parameter that is not set counts as its module's default. */
export function diffWorkflows(
  before: Pick<Workflow, "steps" | "template">,
  after: Pick<Workflow, "steps" | "template">,
  defaultsOf: (module: string) => Record<string, unknown>,
): Change[] {
  const twinIn = (steps: Step[], step: Step): Step | undefined =>
    steps.find(({ id, module }) => id === step.id && module === step.module);
  const sharedIds = (steps: Step[], others: Step[]): string[] =>
    steps.filter((step) => twinIn(others, step)).map(({ id }) => id);
  const moved = movedIds(sharedIds(before.steps, after.steps), sharedIds(after.steps, before.steps));
  const removed = before.steps
    .filter((step) => !twinIn(after.steps, step))
    .map((step): Change => ({ kind: "removed", step_id: step.id, step_name: step.name }));
  const others = after.steps.flatMap((step): Change[] => {
    const subject = { step_id: step.id, step_name: step.name };
    const old = twinIn(before.steps, step);
    if (!old) return [{ kind: "added", ...subject }];
    const changes = diffStep(old, step, defaultsOf(step.module));
    return moved.includes(step.id)
      ? [{ kind: "moved", ...subject, from: old.order, to: step.order }, ...changes]
      : changes;
  });
  const [from, to] = [before.template, after.template];
  const planned: Change[] = to && to !== from ? [{ kind: "template", step_id: "", step_name: "", from, to }] : [];
  // Rewiring follows from the other changes, so it is told last.
  return [...planned, ...removed, ...others].toSorted(
    (a, b) => Number(a.kind === "rewired") - Number(b.kind === "rewired"),
  );
}

/** The same line for people, who know a parameter by its label. */
export function labelChange(change: Change): string {
  const label = change.label?.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase());
  return describeChange({ ...change, parameter: label ?? change.parameter });
}

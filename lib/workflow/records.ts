// A step is a definition, which edits change, and a record, which only runs write.
import { RECORD_FIELDS, type Step } from "./schema";

export type StepRecord = Partial<Pick<Step, (typeof RECORD_FIELDS)[number]>>;

export function withoutRecord(step: Step): Step {
  const bare = { ...step };
  for (const field of RECORD_FIELDS) if (field !== "status") delete bare[field];
  return { ...bare, status: "pending" };
}

export function isSameStep(a: Step, b: Step): boolean {
  return a.id === b.id && a.module === b.module;
}

/** The definitions of `steps` with the records of `present`. */
export function withRecordsOf(steps: Step[], present: Step[]): Step[] {
  return steps.map((step) => {
    const twin = present.find((other) => isSameStep(step, other));
    const record = RECORD_FIELDS.filter((field) => twin?.[field] !== undefined).map((field) => [field, twin?.[field]]);
    return { ...withoutRecord(step), ...Object.fromEntries(record) };
  });
}

/** Sets a step's status by whether its outputs were made with the key that it has now. */
export function judgeStep(step: Step, key: string | undefined): Step {
  const { outdated: _outdated, error: _error, ...rest } = step;
  if (step.disabled) return { ...rest, status: "skipped" };
  if (step.key === undefined) return { ...rest, status: "pending" };
  return step.key === key ? { ...rest, status: "completed" } : { ...rest, status: "pending", outdated: true };
}

// A workflow has one branch for each filter, and its steps are then named like "Stack (Ha)".
import type { Step } from "../../workflow/schema";
import type { Situation } from "../context";

const FILTER_NAMES = [
  ["ha", "h-alpha", "halpha", "hydrogen", "hydrogen alpha"],
  ["oiii", "o3", "oxygen"],
  ["sii", "s2", "sulphur", "sulfur"],
  ["l", "lum", "luminance"],
  ["r", "red"],
  ["g", "green"],
  ["b", "blue"],
];

export function branchOf({ name }: Step): string | undefined {
  return /\(([^()]+)\)$/.exec(name)?.[1];
}

export function namesOfBranch(branch: string): string[] {
  return FILTER_NAMES.find((names) => names.includes(branch.toLowerCase())) ?? [branch];
}

/** The situation as if only those branches existed; all of it when none is given. */
export function onBranches(situation: Situation, branches: string[]): Situation {
  if (branches.length === 0) return situation;
  const steps = situation.workflow.steps.filter((step) => branches.includes(branchOf(step) ?? ""));
  return { ...situation, workflow: { ...situation.workflow, steps } };
}

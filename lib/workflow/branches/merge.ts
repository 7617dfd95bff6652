// Joins the branches of several filters with one new step.
import { NoxaraError } from "../../errors";
import { MODULES } from "../../modules/registry";
import { ancestorsOf, mainInput } from "../graph";
import { redirect } from "../outputs";
import type { Place } from "../placement";
import type { Connection, Step } from "../schema";
import { assignInputs, bandOf } from "./bands";
import { filterOf } from "./filters";

/** What each of the branches that make a palette hands to the step that joins them. */
export function mergeInputs(steps: Step[], places: Place[]): Connection[] {
  const filters = places.map(({ after, before }) => filterOf(steps, after ?? before ?? steps[0]));
  const offered = places.flatMap(({ source }, index) => (source ? { source, filter: filters[index] } : []));
  const bands = offered.flatMap(({ filter }) => bandOf(filter) ?? []);
  const inputs = [...assignInputs(offered, ({ filter }) => filter)].map(([name, { source }]) => ({ ...source, name }));
  if (inputs.length > 0 && new Set(bands).size === bands.length) return inputs;
  const found = filters.map((filter) => filter ?? "unknown").join(", ");
  throw new NoxaraError(
    "invalid",
    `The branches' filters (${found}) do not make one colour picture, which takes R, G and B; B, V and R; g, r and i; or Ha and OIII. Add the step after one stack, and connect its inputs by hand.`,
  );
}

/** The first of the branches that goes on is given the step's result, and moves behind it. Any others stay as they are. */
export function attachMerge(steps: Step[], merge: Step): Step[] {
  const reads = (step: Step, { path }: Connection): boolean => mainInput(step, MODULES)?.path === path;
  const lead = merge.inputs.find((input) => steps.some((step) => reads(step, input)));
  const follows = (step: Step): boolean =>
    [...ancestorsOf(steps, step), step].some((each) => lead && reads(each, lead));
  const later = steps.filter(follows).map((step) => (lead ? redirect(step, lead.path, merge.outputs[0]) : step));
  return [...steps.filter((step) => !follows(step)), merge, ...later];
}

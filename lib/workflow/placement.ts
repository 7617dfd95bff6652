// Splices a step into the flow of data, or out of it.

import { posix } from "node:path";
import type { Module } from "../modules/module";
import { MODULES } from "../modules/registry";
import { ancestorsOf, bindPorts, mainInput, moduleOf, outputPorts, producerOf } from "./graph";
import { redirect } from "./outputs";
import { dependentsOf, lineOf } from "./partners";
import type { Connection, Step } from "./schema";
import { PROCESSED, tidyPath } from "./step-paths";

/** The output that later steps work on. A finished picture, a table, an overlay and a mask are ends. */
function onwardOutput(step: Step): { connection: Connection; holds?: string } | undefined {
  const module = moduleOf(step, MODULES);
  if (!module) return step.outputs[0] && { connection: step.outputs[0] };
  const [first] = bindPorts(outputPorts(module, step.parameters), step.outputs);
  if (!first?.connection || module.role === "mask" || !["frames", "image"].includes(first.port.holds)) return undefined;
  return { connection: first.connection, holds: first.port.holds };
}

/** What a step placed after this one would read. */
export function dataAfter(step: Step): Connection | undefined {
  return onwardOutput(step)?.connection ?? mainInput(step, MODULES);
}

/** Takes a step out, and lets those that read its result read what it read. */
export function detach(steps: Step[], step: Step): Step[] {
  const [from, to] = [onwardOutput(step), mainInput(step, MODULES)];
  const others = steps.filter(({ id }) => id !== step.id);
  return from && to ? others.map((other) => redirect(other, from.connection.path, to)) : others;
}

/** Puts a step in at `index`. Later steps that read what it reads take its result instead, if that suits them. */
export function attach(steps: Step[], step: Step, index: number): Step[] {
  const [from, to] = [mainInput(step, MODULES), onwardOutput(step)];
  const later = steps.slice(index).map((other) => {
    const needs = moduleOf(other, MODULES)?.inputs.map(({ holds }): string => holds);
    return from && to?.holds && needs?.includes(to.holds) ? redirect(other, from.path, to.connection) : other;
  });
  return [...steps.slice(0, index), step, ...later];
}

export type Place = { after?: Step; before?: Step; source?: Connection };

/** The step itself, unless its stars are set aside: then the step before they leave, or the one that returns them. */
function withStars(steps: Step[], step: Step, module: Module): Step {
  const line = [step, ...lineOf(steps, mainInput(step, MODULES)?.path, MODULES)];
  for (const [index, opener] of line.entries()) {
    const closer = dependentsOf(steps, opener, MODULES).find((each) => !line.includes(each));
    const isEarly = module.position < (moduleOf(opener, MODULES)?.position ?? 0);
    if (closer) return (isEarly && line[index + 1]) || closer;
  }
  return step;
}

/** Where a module belongs: one place on each branch of the workflow. */
export function placesFor(steps: Step[], module: Module): Place[] {
  const earlier = steps.filter((step) => (moduleOf(step, MODULES)?.position ?? Infinity) <= module.position);
  const flowing = earlier.filter(onwardOutput);
  // A template may hold a step earlier than its position, so a later one of the same line may be among these.
  const passed = new Set(flowing.flatMap((step) => ancestorsOf(steps, step)));
  const ends = flowing
    .filter((step) => !passed.has(step))
    .map((step) => (module.needs?.stars ? withStars(steps, step, module) : step));
  const places: Place[] =
    module.inputs[0]?.holds === "raw" ? [] : ends.map((after) => ({ after, source: dataAfter(after) }));
  for (const before of steps.filter((step) => !earlier.includes(step))) {
    const source = mainInput(before, MODULES);
    const isKnown = places.some((place) => source && place.source?.path === source.path);
    if (source && !producerOf(steps, source.path) && !isKnown) places.push({ before, source });
  }
  return places.length > 0 ? places : [{ after: steps.at(-1) }];
}

/** The folder for the results of a branch that starts at `source`: raw/lights/Ha gives processed/Ha. */
export function branchFolder(source: Connection | undefined): string {
  const path = tidyPath(source?.path ?? "");
  if (path.startsWith(`${PROCESSED}/`)) return posix.dirname(path);
  const group = (source?.type === "file" ? posix.dirname(path) : path).split("/")[2];
  if (!group) return PROCESSED;
  return `${PROCESSED}/${group.toLowerCase() === "steps" ? `${group}_lights` : group.replace(/^\.+/, "_")}`;
}

import { posix } from "node:path";
import type { Port } from "../modules/info";
import { bindPorts, type Modules, moduleOf, outputPorts } from "./graph";
import type { Connection, Step } from "./schema";
import { DETAILS, overlap, PROCESSED, tidyPath } from "./step-paths";

const SPELLINGS: Record<string, string> = { ".fit": ".fits", ".fts": ".fits", ".jpeg": ".jpg", ".tiff": ".tif" };

function formatOf(path: string): string {
  const extension = posix.extname(path).toLowerCase();
  return SPELLINGS[extension] ?? extension;
}

export function isSameFormat(a: string, b: string): boolean {
  return formatOf(a) === formatOf(b);
}

export function isJpeg(path: string): boolean {
  return formatOf(path) === ".jpg";
}

function stemOf(path: string): string {
  return path.slice(0, path.length - posix.extname(path).length);
}

/** `wanted`, or the first of `wanted_2`, `wanted_3`, ... that overlaps nothing taken. */
export function freePath(wanted: string, taken: string[]): string {
  const isTaken = (path: string): boolean =>
    [DETAILS, ...taken].some((other) => overlap(other, path) && other.split("/").length >= path.split("/").length);
  let path = wanted;
  for (let count = 2; isTaken(path); count++) path = `${stemOf(wanted)}_${count}${posix.extname(wanted)}`;
  return path;
}

function placeOutput(port: Port, present: Connection | undefined, folder: string, taken: string[]): Connection {
  const usual = port.path ?? port.name;
  const fits = present && (port.type === "folder" || isSameFormat(present.path, usual));
  const wanted = present ? stemOf(present.path) + posix.extname(usual) : `${folder}/${posix.basename(usual)}`;
  return { ...present, name: port.name, path: fits ? present.path : freePath(wanted, taken), type: port.type };
}

/** Makes the steps that read `from` read `to`. */
export function redirect(step: Step, from: string, to: Connection): Step {
  const inputs = step.inputs.map((input) =>
    tidyPath(input.path) === tidyPath(from) ? { ...input, path: to.path, type: to.type } : input,
  );
  return { ...step, inputs };
}

/** A step's outputs for its present parameters. New ones go beside the old, or beside what the step reads. */
export function outputsOf(step: Step, steps: Step[], modules: Modules, folder?: string): Connection[] {
  const module = moduleOf(step, modules);
  if (!module?.parameters.safeParse(step.parameters).success) return step.outputs;
  const neighbour = [...step.outputs, ...step.inputs].find(({ path }) => path.startsWith(`${PROCESSED}/`));
  const home = folder ?? (neighbour ? posix.dirname(neighbour.path) : PROCESSED);
  const taken = steps.filter(({ id }) => id !== step.id).flatMap(({ outputs }) => outputs.map(({ path }) => path));
  return bindPorts(outputPorts(module, step.parameters), step.outputs).map(({ port, connection }) =>
    placeOutput(port, connection, home, taken),
  );
}

/** Brings every step's outputs in line with its parameters, as when an export changes its format. */
export function alignOutputs(steps: Step[], modules: Modules): Step[] {
  let aligned = steps;
  for (const index of steps.keys()) {
    const step = aligned[index];
    const outputs = outputsOf(step, aligned, modules);
    aligned = aligned.with(index, { ...step, outputs });
    for (const output of outputs) {
      const old = step.outputs.find(({ name }) => name === output.name);
      if (old && old.path !== output.path) aligned = aligned.map((other) => redirect(other, old.path, output));
    }
  }
  return aligned;
}

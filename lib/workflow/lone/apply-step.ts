// One image step on one file, with no project.

import { randomUUID } from "node:crypto";
import { mkdir, rename, rm } from "node:fs/promises";
import { dirname, extname, parse } from "node:path";
import type { Applied } from "../../../index";
import { NoxaraError } from "../../errors";
import { fileError } from "../../file-error";
import { readHeader } from "../../formats/reader";
import type { Port } from "../../modules/info";
import { describeModule, type Module, readsFrames } from "../../modules/module";
import { MODULES } from "../../modules/registry";
import { diskPath } from "../../paths";
import { type Inputs, toScratch } from "../execution/destinations";
import { executeStep, type Work } from "../execution/execute";
import { outputPorts } from "../graph";
import { isSameFormat } from "../outputs";
import { parameterFaults, unknownModule } from "../validate";
import { convertFile, outputFault, requireFolderOf } from "./convert-file";

export type Application = {
  module: string;
  input: string;
  output: string;
  parameters?: Record<string, unknown>;
  /** Files for the module's other ports, such as a mask. */
  inputs?: Record<string, string | string[]>;
};

/** With absolute paths. `targets` are for the module's outputs, in their order. */
export type CheckedApplication = {
  module: Module;
  parameters: Record<string, unknown>;
  inputs: Inputs;
  targets: (Port & { target: string })[];
};

function refuse(message: string): never {
  throw new NoxaraError("invalid", message);
}

export function imageModule(name: string): Module {
  const offered = MODULES.filter((module) => !readsFrames(module));
  return offered.find((module) => module.name === name) ?? refuse(unknownModule(name, offered));
}

/** IN goes to the first port that has no file of its own. */
function connect(module: Module, { input, inputs: named = {} }: Application): Inputs {
  const names = module.inputs.map(({ name }) => name);
  const unknown = Object.keys(named).find((name) => !names.includes(name));
  if (unknown !== undefined) refuse(`input: expected one of ${names.join(", ")}, but got ${JSON.stringify(unknown)}.`);
  const given = Object.values(named)
    .flat()
    .some((path) => diskPath(path) === diskPath(input));
  const main = module.inputs.find(({ name, many, optional }) => (many || !named[name]) && !(optional && given));
  const found: Required<Inputs> = { inputs: {}, lists: {} };
  for (const port of module.inputs) {
    const paths = [...(port === main ? [input] : []), ...[named[port.name] ?? []].flat()].map((path) => diskPath(path));
    if (paths.length > 1 && !port.many) refuse(`input ${port.name}: expected one file, but got ${paths.length}.`);
    if (paths.length > 0) found.inputs[port.name] = paths[0];
    if (port.many) found.lists[port.name] = paths;
  }
  return found;
}

/** A module whose kind of file is a parameter, as an export's is, takes it from the name unless it was set. */
function withFormatOf(output: string, module: Module, parameters: Record<string, unknown>): Record<string, unknown> {
  const writes = (tried: Record<string, unknown>): boolean =>
    isSameFormat(outputPorts(module, tried)[0].path ?? "", output);
  const choices = describeModule(module).parameters.flatMap(({ name, choices = {} }) =>
    Object.keys(choices).map((choice) => ({ [name]: choice, ...parameters })),
  );
  return [parameters, ...choices].find(writes) ?? parameters;
}

/** Refuses whatever is wrong with the request itself, before any file is read. */
export async function checkApplication(application: Application): Promise<CheckedApplication> {
  const module = imageModule(application.module);
  const output = diskPath(application.output);
  const given = application.parameters ?? {};
  const faults = parameterFaults(module, given);
  if (faults.length > 0) refuse(`${module.title}: ${faults.join(" ")}`);
  const parameters = withFormatOf(output, module, module.fresh?.(given) ?? given);
  const inputs = connect(module, application);
  const read = [...Object.values(inputs.inputs), ...Object.values(inputs.lists ?? {}).flat()];
  const { dir, name, ext } = parse(output);
  const targets = outputPorts(module, parameters).map((port, index) => {
    const ending = port.holds === "image" ? ext : extname(port.path ?? "");
    return { ...port, target: index === 0 ? output : diskPath(dir, `${name}_${port.name}${ending}`) };
  });
  for (const { holds, path = "", target } of targets) {
    const isFree = holds === "image" || isSameFormat(path, target);
    const fault = await outputFault(
      target,
      read,
      holds === "image" ? undefined : [extname(isFree ? target : path).toLowerCase()],
    );
    if (fault) refuse(fault);
  }
  return { module, parameters, inputs, targets };
}

export async function applyStep(
  { module, parameters, inputs, targets }: CheckedApplication,
  engine: Pick<Work, "executor" | "signal" | "onProgress">,
): Promise<Applied> {
  const [{ target: output }] = targets;
  await requireFolderOf(output);
  // A bad input is reported before anything is made.
  for (const path of Object.values(inputs.inputs)) await readHeader(path);
  // Beside the output, so that a finished file is only renamed.
  const scratch = diskPath(dirname(output), `.noxara-${randomUUID()}`);
  try {
    await mkdir(scratch);
    const wanted = targets.map(({ name, type, path = name }) => ({ name, type, path }));
    const { result, notes } = await executeStep({ ...engine, module, parameters }, toScratch(inputs, wanted, scratch));
    for (const { name, target } of targets) {
      await (isSameFormat(result[name], target) ? rename : convertFile)(result[name], target);
    }
    const outputs =
      targets.length > 1 ? Object.fromEntries(targets.map(({ name, target }) => [name, target])) : undefined;
    return { output, outputs, decisions: notes.decisions, metrics: notes.metrics, warnings: notes.warnings };
  } catch (error) {
    throw engine.signal.aborted ? new NoxaraError("cancelled", "The step was cancelled.") : fileError(error, output);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

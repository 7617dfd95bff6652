import { existsSync } from "node:fs";
import { posix } from "node:path";
import { messageOf } from "../errors";
import { dataFault, type Port, roleOf, stacksLights } from "../modules/info";
import type { Module } from "../modules/module";
import { MODULES } from "../modules/registry";
import { absentInputs, framelessFault } from "./frameless";
import {
  ancestorsOf,
  type Binding,
  bindPorts,
  type Modules,
  mainInput,
  moduleOf,
  outputPorts,
  sourceOf,
} from "./graph";
import { computeKeys, listInputFiles } from "./keys";
import { maskWarnings } from "./masks/warnings";
import { alignOutputs } from "./outputs";
import type { Problem, Step, Workflow } from "./schema";
import { hasOutputs } from "./staging";
import {
  inputPathFault,
  isWithin,
  outputPathFault,
  overlap,
  PROCESSED,
  resolveInProject,
  tidyPath,
} from "./step-paths";
import { pathsEverWritten } from "./truth/manifest";
import { findStrays } from "./truth/stray-fields";

const CONTENTS: Record<Port["holds"], string> = {
  raw: "raw frames",
  frames: "calibrated frames",
  image: "a stacked image",
  picture: "a finished picture",
  table: "a table",
  overlay: "an overlay",
};

function problem(severity: Problem["severity"], step: Step, message: string): Problem {
  return { severity, step_id: step.id, message: `${step.name}: ${message}` };
}

export function unknownModule(name: string, modules: Modules): string {
  return `module: expected one of ${modules.map((module) => module.name).join(", ")}, but got ${JSON.stringify(name)}.`;
}

export function parameterFaults(module: Module, parameters: Step["parameters"]): string[] {
  const known = Object.keys(module.parameters.shape).join(", ") || "none";
  return (module.parameters.safeParse(parameters).error?.issues ?? []).map((issue) =>
    issue.code === "unrecognized_keys"
      ? `parameters: expected one of ${known}, but got ${issue.keys.map((key) => JSON.stringify(key)).join(", ")}.`
      : `${issue.path.join(".")}: ${issue.message}.`,
  );
}

/** Faults in the steps' own fields. No edit may bring one in, whereas loose wiring is allowed while drafting. */
export function fieldProblems(steps: Step[], modules: Modules): Problem[] {
  return steps.flatMap((step, index) => {
    const module = moduleOf(step, modules);
    const faults = module ? parameterFaults(module, step.parameters) : [unknownModule(step.module, modules)];
    const earlier = steps.slice(0, index);
    if (earlier.some(({ id }) => id.toLowerCase() === step.id.toLowerCase())) {
      faults.push(`id: expected one that no other step has, but got "${step.id}".`);
    }
    for (const { name, path } of step.inputs) {
      const expected = inputPathFault(path);
      if (expected) faults.push(`input ${name}: expected ${expected}, but got ${JSON.stringify(path)}.`);
    }
    for (const output of step.outputs) {
      const rival = [...earlier, step].find(({ outputs }) =>
        outputs.some((other) => other !== output && overlap(other.path, output.path)),
      );
      const expected = outputPathFault(output.path) ?? (rival && `a path that ${rival.name} does not write too`);
      if (expected) faults.push(`output ${output.name}: expected ${expected}, but got ${JSON.stringify(output.path)}.`);
    }
    return faults.map((fault) => problem("error", step, fault));
  });
}

function contentsAt(producer: Step, path: string, modules: Modules): Port["holds"] | undefined {
  const module = moduleOf(producer, modules);
  const bindings = module ? bindPorts(outputPorts(module, producer.parameters), producer.outputs) : [];
  return bindings.find(({ connection }) => connection && tidyPath(connection.path) === path)?.port.holds;
}

function inputFault(steps: Step[], step: Step, { port, connection }: Binding, modules: Modules): string | undefined {
  const needs = CONTENTS[port.holds];
  if (!connection) return port.optional ? undefined : `its ${port.name} input is not connected. It needs ${needs}.`;
  const { path, producer } = sourceOf(steps, connection.path, modules);
  if (producer && steps.indexOf(producer) >= steps.indexOf(step)) {
    return `it reads ${path}, which is written by ${producer.name}. That step must come before it.`;
  }
  const isRawFolder = path.startsWith("raw/") && connection.type === "folder";
  const holds = producer ? contentsAt(producer, path, modules) : isRawFolder ? "raw" : undefined;
  if (!holds || holds === port.holds) return undefined;
  const maker = modules.find(({ outputs }) => outputs.some((output) => output.holds === port.holds));
  const remedy = maker ? ` A ${maker.title} step must come before it, and be turned on.` : "";
  return `it needs ${needs}, but ${path} holds ${CONTENTS[holds]}.${remedy}`;
}

/** Steps that cannot get what they need from the steps before them. */
export function wiringProblems(steps: Step[], modules: Modules): Problem[] {
  return steps.flatMap((step) => {
    const module = moduleOf(step, modules);
    if (!module || step.disabled) return [];
    const bindings = bindPorts(module.inputs, step.inputs);
    const names = module.inputs.map(({ name }) => name).join(", ");
    const spare = step.inputs.filter((input) => !bindings.some(({ connection }) => connection === input));
    return [
      ...bindings.flatMap((binding) => inputFault(steps, step, binding, modules) ?? []),
      ...spare.map(({ name }) => `inputs: expected only ${names}, but got "${name}" too.`),
    ].map((fault) => problem("error", step, fault));
  });
}

/** A file that the user has put among the results may be read, but not one that a step has left behind. */
function isLeftOver(dir: string, path: string, modules: Modules): boolean {
  if (!isWithin(path, PROCESSED) || !existsSync(resolveInProject(dir, path))) return false;
  // The first release kept no list of what it wrote, so the usual names count too.
  const usual = modules.flatMap(({ outputs }) => outputs.map((output) => posix.basename(output.path ?? "")));
  return usual.includes(posix.basename(path)) || pathsEverWritten(dir).includes(path);
}

function strayProblems(workflow: Workflow, modules: Modules): Problem[] {
  const parametersOf = (module: string): string[] => Object.keys(moduleOf({ module }, modules)?.parameters.shape ?? {});
  return findStrays(workflow, parametersOf).map(({ step, message }) =>
    step === undefined ? { severity: "warning", message } : problem("warning", workflow.steps[step], message),
  );
}

function diskProblems(steps: Step[], step: Step, module: Module, dir: string, modules: Modules): Problem[] {
  try {
    for (const { path } of step.outputs) resolveInProject(dir, path, PROCESSED);
    const frameless = framelessFault(steps, step, dir, modules);
    if (frameless && !hasOutputs(dir, step, computeKeys(steps, dir, modules).get(step.id) ?? "")) {
      return [problem("error", step, frameless)];
    }
    return bindPorts(module.inputs, step.inputs).flatMap(({ port, connection }) => {
      if (!connection) return [];
      const { path, producer } = sourceOf(steps, connection.path, modules);
      const absolute = resolveInProject(dir, path);
      if (!producer && isLeftOver(dir, path, modules)) {
        return [
          problem(
            "error",
            step,
            `no step writes ${path} any more. Choose another input for its ${port.name}, or bring that step back.`,
          ),
        ];
      }
      if (producer || port.optional || listInputFiles(absolute).length > 0) return [];
      if (absentInputs([step], dir).includes(path)) return [];
      const fault = existsSync(absolute) ? "is empty" : "does not exist, and no step writes it";
      return [problem("error", step, `${path} ${fault}. It should hold ${CONTENTS[port.holds]}.`)];
    });
  } catch (error) {
    return [problem("error", step, messageOf(error))];
  }
}

function isUnaligned(steps: Step[], step: Step, modules: Modules, dir?: string): boolean {
  const before = ancestorsOf(steps, step).filter(({ disabled }) => !disabled);
  if (!stacksLights(step, modules) || before.some((each) => roleOf(each, modules) === "align")) return false;
  const first = before[0] && moduleOf(before[0], modules);
  const lights = first && bindPorts(first.inputs, before[0].inputs)[0]?.connection;
  return !dir || !lights || listInputFiles(resolveInProject(dir, lights.path)).length !== 1;
}

/** Undefined where the image comes from a file, which only its header can tell about. */
function readsLinearData(steps: Step[], step: Step, modules: Modules): boolean | undefined {
  const input = mainInput(step, modules);
  const earlier = steps.slice(0, steps.indexOf(step));
  const maker = input && sourceOf(earlier, input.path, modules).producer;
  if (!maker) return undefined;
  const role = roleOf(maker, modules);
  return role === "stack" || role === "stretch" ? role === "stack" : readsLinearData(earlier, maker, modules);
}

function warningsOf(steps: Step[], step: Step, module: Module, modules: Modules, dir?: string): Problem[] {
  const messages = bindPorts(module.inputs, step.inputs).flatMap(({ port, connection, byPosition }) =>
    connection && byPosition && port.optional
      ? [`it has no input named "${connection.name}", so ${connection.path} is taken as its ${port.name}.`]
      : [],
  );
  if (isUnaligned(steps, step, modules, dir)) {
    messages.push("no Register step comes before it, so its frames are stacked unaligned and stars may smear.");
  }
  messages.push(...maskWarnings(steps, step, modules));
  const isLinear = readsLinearData(steps, step, modules);
  const misplaced = isLinear === undefined ? undefined : dataFault(module, isLinear);
  if (misplaced) messages.push(misplaced);
  return messages.map((message) => problem("warning", step, message));
}

/** With `dir`, also checks that the inputs are there and that no path leaves the project through a link. */
export function validateWorkflow(workflow: Workflow, dir?: string, modules: Modules = MODULES): Problem[] {
  if (workflow.steps.length === 0) return [{ severity: "error", message: "The workflow has no steps. Add one." }];
  const steps = alignOutputs(workflow.steps, modules);
  const errors = [...fieldProblems(steps, modules), ...wiringProblems(steps, modules)];
  const sound = (): { step: Step; module: Module }[] =>
    steps.flatMap((step) => {
      const module = moduleOf(step, modules);
      return module && !step.disabled && !errors.some(({ step_id }) => step_id === step.id) ? [{ step, module }] : [];
    });
  if (dir) errors.push(...sound().flatMap(({ step, module }) => diskProblems(steps, step, module, dir, modules)));
  const readableDir = errors.length === 0 ? dir : undefined;
  return [
    ...errors,
    ...strayProblems(workflow, modules),
    ...sound().flatMap(({ step, module }) => warningsOf(steps, step, module, modules, readableDir)),
  ];
}

export function errorsIn(problems: Problem[]): string[] {
  return problems.filter(({ severity }) => severity === "error").map(({ message }) => message);
}

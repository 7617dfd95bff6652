import { posix } from "node:path";
import { NoxaraError } from "../errors";
import type { Module } from "../modules/module";
import { findModule, MODULES } from "../modules/registry";
import { parseValue, refuseNewerFormat } from "../parse";
import { filterOfFolder, rootsOf } from "./branches/filters";
import { attachMerge, mergeInputs } from "./branches/merge";
import { ancestorsOf, mainInput, numbered, producerOf, requireStep } from "./graph";
import { withMasksInPlace } from "./masks/follow";
import { alignOutputs, outputsOf } from "./outputs";
import { dependentsOf, missingPartner, partnerInput } from "./partners";
import { attach, branchFolder, dataAfter, detach, type Place, placesFor } from "./placement";
import { isSameStep } from "./records";
import {
  type Connection,
  type Problem,
  type Step,
  WORKFLOW_FORMAT_VERSION,
  type Workflow,
  workflowSchema,
} from "./schema";
import { PROCESSED } from "./step-paths";
import { inOrder } from "./store";
import { errorsIn, fieldProblems, parameterFaults, unknownModule, wiringProblems } from "./validate";
import { rewire, type Wiring } from "./wiring";

export type NewStep = {
  module: string;
  name?: string;
  parameters?: Step["parameters"];
  after?: string;
  reason?: string;
};
export type StepChanges = { name?: string; parameters?: Step["parameters"]; disabled?: boolean; inputs?: Wiring };

export const LONGEST_NAME = 120;

function refuse(faults: string[], lead: string = ""): void {
  if (faults.length > 0) throw new NoxaraError("invalid", lead + faults.join(" "));
}

function refuseNewWiringErrors(before: Step[], after: Step[], lead: string): void {
  const known = new Set(wiringProblems(before, MODULES).map(({ step_id }) => step_id));
  const isNew = ({ step_id }: Problem): boolean => !known.has(step_id);
  refuse(errorsIn(wiringProblems(withMasksInPlace(before, after), MODULES).filter(isNew)).slice(0, 1), lead);
}

function withSteps(workflow: Workflow, steps: Step[]): Workflow {
  return { ...workflow, steps: numbered(alignOutputs(withMasksInPlace(workflow.steps, steps), MODULES)) };
}

function checkedName(name: string): string {
  const trimmed = name.trim();
  if (trimmed && trimmed.length <= LONGEST_NAME) return trimmed;
  throw new NoxaraError("invalid", `name: expected 1 to ${LONGEST_NAME} characters, but got ${trimmed.length}.`);
}

function mergeParameters(module: Module, present: Step["parameters"], changes: Step["parameters"]): Step["parameters"] {
  const merged = Object.fromEntries(
    Object.entries({ ...present, ...changes }).filter(([, value]) => value !== null && value !== undefined),
  );
  refuse(parameterFaults(module, merged), `${module.title}: `);
  return merged;
}

function requireModule(name: string): Module {
  const module = findModule(name);
  if (!module) throw new NoxaraError("invalid", unknownModule(name, MODULES));
  return module;
}

function nextId(steps: Step[]): string {
  const highest = Math.max(0, ...steps.map(({ id }) => Number(/^step_(\d{1,9})$/i.exec(id)?.[1] ?? 0)));
  return `step_${String(highest + 1).padStart(3, "0")}`;
}

function inputsFor(steps: Step[], module: Module, source: Connection | undefined): Connection[] {
  return module.inputs.flatMap((port, index) => {
    const { name, holds, type } = port;
    if (port.partner) return partnerInput(steps, port, source, MODULES) ?? [];
    if (index === 0 && source) return [{ name, path: source.path, type: source.type }];
    return holds === "raw" ? [{ name, path: `raw/${name}`, type }] : [];
  });
}

/** A step with a free id and free output paths. Its name tells the branch, if the workflow has several. */
export function buildStep(steps: Step[], request: NewStep, source: Connection | undefined): Step {
  const module = requireModule(request.module);
  const folder = branchFolder(source);
  const step: Step = {
    id: nextId(steps),
    order: steps.length + 1,
    module: module.name,
    name: checkedName(
      request.name ?? (folder === PROCESSED ? module.title : `${module.title} (${posix.basename(folder)})`),
    ),
    status: "pending",
    inputs: inputsFor(steps, module, source),
    outputs: [],
    parameters: mergeParameters(module, {}, request.parameters ?? {}),
    ...(request.reason ? { reason: request.reason } : {}),
  };
  return { ...step, outputs: outputsOf(step, steps, MODULES, folder) };
}

function indexOf(steps: Step[], { after, before }: Place): number {
  const find = (step: Step): number => steps.findIndex(({ id }) => id === step.id);
  return before ? find(before) : after ? find(after) + 1 : 0;
}

function follows(steps: Step[], { after }: Place, module: Module): boolean {
  return Boolean(after && [...ancestorsOf(steps, after), after].some((step) => step.module === module.name));
}

/** The branches that lack the module, or else all of them. */
function placesLacking(steps: Step[], module: Module): Place[] {
  const places = placesFor(steps, module);
  const lacking = places.filter((place) => !follows(steps, place, module));
  return lacking.length > 0 ? lacking : places;
}

/** Without `after`, the step goes where its module belongs: once on each branch, or once for all if it combines them. */
export function addStep(workflow: Workflow, request: NewStep): Workflow {
  const module = requireModule(request.module);
  const after = request.after === undefined ? undefined : requireStep(workflow.steps, request.after, "after");
  const source = after && module.inputs[0]?.holds !== "raw" ? dataAfter(after) : undefined;
  let steps = workflow.steps;
  const places = after ? [{ after, source }] : placesLacking(steps, module);
  const parameters = module.fresh?.(request.parameters ?? {}) ?? request.parameters;
  if (!after && module.inputs.some(({ partner }) => partner) && places.every((place) => follows(steps, place, module)))
    refuse([`The workflow has ${module.title} already. The steps before it work without the stars.`]);
  const lacking = places.flatMap((place) => missingPartner(steps, module, place.source, MODULES) ?? []);
  if (lacking.length > 0) return addWithPartner(workflow, request, lacking[0]);
  if (module.role === "combine" && places.length > 1) {
    const merge = { ...buildStep(steps, { ...request, parameters }, undefined), inputs: mergeInputs(steps, places) };
    return withSteps(workflow, attachMerge(steps, merge));
  }
  for (const place of places) {
    const step = buildStep(steps, { ...request, parameters }, place.source);
    // A second export goes after the first.
    const twin = after ? undefined : steps.findLast((other) => isTwin(other, step));
    if (module.role === "export" && request.name === undefined) step.name = freeName(step.name, steps);
    steps = attach(steps, step, indexOf(steps, twin ? { after: twin } : place));
  }
  if (after) refuseNewWiringErrors(workflow.steps, steps, `${module.title} cannot go after ${after.name}. `);
  return withSteps(workflow, steps);
}

/** "Export (Ha)" becomes "Export 2 (Ha)", since a name ends in its branch. */
function freeName(wanted: string, steps: Step[]): string {
  let name = wanted;
  for (let count = 2; steps.some((step) => step.name === name); count++)
    name = wanted.replace(/( \(.*)?$/, ` ${count}$&`);
  return name;
}

/** The partner goes where it belongs, or with `after`, directly before the step. */
function addWithPartner(workflow: Workflow, request: NewStep, partner: string): Workflow {
  const { title, inputs } = requireModule(request.module);
  const reason = `${title} takes what this step sets aside, so the steps between them work without it.`;
  const own = requireModule(partner);
  const position = inputs.find((port) => port.partner === partner)?.partnerAt ?? own.position;
  const starts = request.after
    ? [request.after]
    : placesFor(workflow.steps, { ...own, position }).map(({ after }) => after?.id);
  const opened = [...new Set(starts)].reduce(
    (edited, after) => addStep(edited, { module: partner, after, reason }),
    workflow,
  );
  const added = opened.steps.filter(({ id }) => !workflow.steps.some((step) => step.id === id));
  const places = request.after === undefined ? placesFor(opened.steps, requireModule(request.module)) : [];
  const anchors = request.after === undefined ? places.flatMap(({ after }) => after ?? []) : added;
  const isServed = (anchor: Step): boolean =>
    inputs.some((port) => port.partner && partnerInput(opened.steps, port, dataAfter(anchor), MODULES));
  return anchors.filter(isServed).reduce((edited, { id }) => addStep(edited, { ...request, after: id }), opened);
}

function isTwin(a: Step, b: Step): boolean {
  return a.module === b.module && mainInput(a, MODULES)?.path === mainInput(b, MODULES)?.path;
}

/** Parameters are merged into those already set, and null restores a default. */
export function modifyStep(
  workflow: Workflow,
  stepId: string,
  { name, parameters, disabled, inputs }: StepChanges,
): Workflow {
  const old = requireStep(workflow.steps, stepId);
  const step = { ...old };
  if (name !== undefined) step.name = checkedName(name);
  if (parameters) step.parameters = mergeParameters(requireModule(step.module), step.parameters, parameters);
  if (disabled) step.disabled = true;
  if (disabled === false) delete step.disabled;
  if (inputs) step.inputs = rewire(workflow.steps, old, requireModule(step.module), inputs);
  const steps = workflow.steps.with(workflow.steps.indexOf(old), step);
  if (inputs) refuseNewWiringErrors(workflow.steps, steps, "");
  return withSteps(workflow, steps);
}

export function removeStep(workflow: Workflow, stepId: string): Workflow {
  const step = requireStep(workflow.steps, stepId);
  return withSteps(workflow, [...dependentsOf(workflow.steps, step, MODULES), step].reduce(detach, workflow.steps));
}

/** `after: null` moves the step to the top. A move that would leave a step without its input is refused. */
export function moveStep(workflow: Workflow, stepId: string, { after }: { after: string | null }): Workflow {
  const step = requireStep(workflow.steps, stepId);
  if (after === stepId) refuse([`after: expected another step, but got "${stepId}" itself.`]);
  const anchor = after === null ? undefined : requireStep(workflow.steps, after, "after");
  if (workflow.steps[workflow.steps.indexOf(step) - 1] === anchor) return workflow;
  const input = mainInput(step, MODULES);
  let steps = workflow.steps.filter((other) => other !== step);
  const index = indexOf(steps, { after: anchor });
  if (anchor && input && producerOf(steps, input.path)) {
    steps = detach(workflow.steps, step);
    const source = dataAfter(steps[index - 1]) ?? input;
    const inputs = step.inputs.with(step.inputs.indexOf(input), { ...input, path: source.path, type: source.type });
    steps = attach(steps, { ...step, inputs }, index);
  } else {
    steps = steps.toSpliced(index, 0, step);
  }
  refuseNewWiringErrors(workflow.steps, steps, `${step.name} cannot go ${anchor ? `after ${anchor.name}` : "first"}. `);
  const [was, now] = [rootsOf(workflow.steps, step), rootsOf(steps, requireStep(steps, stepId))];
  if (String(was) !== String(now)) {
    const show = (roots: string[]): string => roots.map((root) => filterOfFolder(root) ?? root).join(", ");
    refuse([
      `${step.name} works on ${show(was)}, and after ${anchor?.name} it would work on ${show(now)} instead. To do that, choose its input by hand.`,
    ]);
  }
  return withSteps(workflow, steps);
}

/** Steps that read what a deleted step wrote now read what it read, as when it is removed. */
function bridgeDeleted(before: Step[], sent: Step[]): Step[] {
  const deleted = before.filter(
    (step) =>
      !sent.some((other) => isSameStep(step, other)) && step.outputs.every(({ path }) => !producerOf(sent, path)),
  );
  // The last goes first, so that a run of deleted steps is bridged whole.
  return deleted.reduceRight((steps, step) => detach(steps, { ...step, id: "" }), sent);
}

/** Takes a whole workflow from outside. Its revision, status and run records are not the sender's to set. */
export function replaceWorkflow(workflow: Workflow, json: unknown): Workflow {
  refuseNewerFormat(json, WORKFLOW_FORMAT_VERSION, "The workflow");
  const sent = parseValue(workflowSchema.partial({ id: true, project_id: true }), json, "The workflow");
  const { revision, status, error } = workflow;
  const { id = workflow.id, project_id = workflow.project_id } = sent;
  const replaced = withSteps(
    { ...sent, id, project_id, revision, status, error, steps: workflow.steps },
    bridgeDeleted(workflow.steps, inOrder(sent.steps)),
  );
  refuse(errorsIn(fieldProblems(replaced.steps, MODULES)));
  return replaced;
}

import { existsSync } from "node:fs";
import { mkdir, rename, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { stringify } from "yaml";
import { NoxaraError } from "../errors";
import { roleOf } from "../modules/info";
import { findModule, MODULES } from "../modules/registry";
import { filterOf } from "./branches/filters";
import { mainInput, producerOf } from "./graph";
import { isMaskedOtherwise, maskSettingsOf, masksMovedInTemplate, withoutMasks } from "./masks/template";
import { dependentsOf } from "./partners";
import { dataAfter } from "./placement";
import type { Step, Workflow } from "./schema";
import { splitParameters } from "./template-parameters";
import { builtInTemplateNames, userTemplatePath } from "./templates";
import { errorsIn, fieldProblems } from "./validate";

const LONGEST_TITLE = 60;
/** Windows allows no file of these names. */
const DEVICE_NAME = /^(con|prn|aux|nul|com\d|lpt\d)$/;

export type NewTemplate = { title: string; summary?: string; replace?: boolean };

function refuse(message: string): never {
  throw new NoxaraError("invalid", message);
}

/** Letters and digits of any script, joined by hyphens. */
function nameFor(title: string): string {
  const name = (
    title
      .normalize("NFC")
      .toLowerCase()
      .match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu) ?? []
  ).join("-");
  if (!name || title.length > LONGEST_TITLE) {
    refuse(
      `title: expected up to ${LONGEST_TITLE} characters with a letter or a digit, but got ${JSON.stringify(title)}.`,
    );
  }
  if (builtInTemplateNames().includes(name) || DEVICE_NAME.test(name))
    refuse(`title: the name ${name} is reserved. Choose another.`);
  return name;
}

/** A template is one chain, which the planner repeats for each filter. This is the chain into `combine`, or else the first. */
function mainChain(steps: Step[]): Step[] {
  function rootOf(step: Step): Step {
    const maker = producerOf(steps.slice(0, steps.indexOf(step)), mainInput(step, MODULES)?.path ?? "");
    return maker ? rootOf(maker) : step;
  }
  const lead = steps.find((step) => roleOf(step, MODULES) === "combine" && !step.disabled) ?? steps[0];
  const chain = steps.filter((step) => rootOf(step) === rootOf(lead));
  const fork = chain.slice(1).find((step, index) => mainInput(step, MODULES)?.path !== dataAfter(chain[index])?.path);
  if (fork)
    refuse(
      `A template is one chain of steps, but ${fork.name} does not read the step before it. Rewire or remove it first.`,
    );
  const enabled = chain.filter(({ disabled }) => !disabled);
  const merge = enabled.find(
    (step) =>
      roleOf(step, MODULES) !== "combine" &&
      !steps.some((other) => dependentsOf(steps, other, MODULES).includes(step)) &&
      step.inputs.filter(({ path }) => producerOf(steps, path)).length > 1,
  );
  if (merge)
    refuse(`A template is one chain of steps, but ${merge.name} reads several images. Turn it off to save the rest.`);
  return enabled;
}

/** The step of another branch that stands where this one does in the chain: the same module, and as many before it. */
function counterpartIn(branch: Step[], chain: Step[], step: Step): Step | undefined {
  const alike = (steps: Step[]): Step[] => steps.filter(({ module }) => module === step.module);
  return alike(branch)[alike(chain).indexOf(step)];
}

/** Each other filter's own steps that are turned on. */
function otherBranches(steps: Step[], chain: Step[]): Map<string, Step[]> {
  const branches = new Map<string, Step[]>();
  for (const step of steps.filter((each) => !each.disabled && !chain.includes(each))) {
    const filter = filterOf(steps, step);
    if (filter !== undefined) branches.set(filter, [...(branches.get(filter) ?? []), step]);
  }
  return branches;
}

/** What a template of this workflow cannot hold, in sentences. */
export function lostInTemplate(workflow: Workflow): string[] {
  const steps = withoutMasks(workflow.steps);
  const chain = mainChain(steps);
  const own = chain.filter((step) => filterOf(steps, step) !== undefined);
  const ofBranches = [...otherBranches(steps, chain)].flatMap(([filter, branch]) => [
    ...branch
      .filter((step) => !counterpartIn(own, branch, step))
      .map(({ name }) => `${name} is not in it, since every filter gets the same steps.`),
    ...branch
      .filter((step) => isMaskedOtherwise(workflow.steps, step, counterpartIn(own, branch, step)))
      .map(({ name }) => `${name} will be masked as for the first filter, since every filter gets the same masks.`),
    ...own
      .filter((step) => !counterpartIn(branch, own, step))
      .map(
        ({ module }) => `${filter} will get ${findModule(module)?.title} too, since every filter gets the same steps.`,
      ),
  ]);
  return [...ofBranches, ...masksMovedInTemplate(workflow.steps)];
}

/** Writes the workflow's steps and settings to the storage folder, and gives the template's name. */
export async function saveTemplate(workflow: Workflow, { title, summary, replace }: NewTemplate): Promise<string> {
  const name = nameFor(title.trim());
  const unmasked = withoutMasks(workflow.steps);
  const chain = mainChain(unmasked);
  if (chain.length === 0) refuse("The workflow has no steps to save. Add some, or turn them on.");
  const [fault] = errorsIn(fieldProblems(chain, MODULES));
  if (fault) refuse(fault);
  const steps = chain.map((step) => {
    const { general } = splitParameters(step);
    const differing = [...otherBranches(unmasked, chain)].flatMap(([filter, branch]) => {
      const other = filterOf(unmasked, step) === undefined ? undefined : counterpartIn(branch, chain, step);
      const own = other && splitParameters(other).general;
      return own && !isDeepStrictEqual(own, general) ? [[filter, own] as const] : [];
    });
    return {
      module: step.module,
      parameters: Object.keys(general).length > 0 ? general : undefined,
      filters: differing.length > 0 ? Object.fromEntries(differing) : undefined,
      mask: maskSettingsOf(workflow.steps, step),
      min_lights: roleOf(step, MODULES) === "align" ? 2 : undefined,
    };
  });
  const path = userTemplatePath(name);
  if (existsSync(path) && !replace) {
    throw new NoxaraError(
      "conflict",
      `You have a template named ${name} already. Choose another title, or replace it.`,
    );
  }
  await mkdir(dirname(path), { recursive: true });
  const draft = `${path}.${crypto.randomUUID()}`;
  await writeFile(draft, stringify({ title: title.trim(), summary: summary?.trim() || undefined, steps }));
  await rename(draft, path);
  return name;
}

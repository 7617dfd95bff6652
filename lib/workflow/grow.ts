// Brings a workflow up to date with frames that were added to its project, or removed from it.

import { existsSync } from "node:fs";
import { basename } from "node:path";
import { NoxaraError } from "../errors";
import type { FrameInfo } from "../frames/frame";
import { roleOf, stacksLights } from "../modules/info";
import { MODULES } from "../modules/registry";
import { diskPath } from "../paths";
import { addStep } from "./edits";
import { frameWishes } from "./frame-table";
import { ancestorsOf, numbered, producerOf } from "./graph";
import { paletteSets, rgbSets } from "./night-kind";
import { reasonFor } from "./plan-reasons";
import { type Branch, planWorkflow, RAW_FOLDERS } from "./planner";
import type { Step, Workflow } from "./schema";
import { tidyPath } from "./step-paths";

/** `folders` are the shared folders of calibration frames that exist. */
export type Contents = { branches: Branch[]; files: FrameInfo[]; folders: string[] };

export function calibrationFolders(dir: string): string[] {
  return Object.values(RAW_FOLDERS).filter((path) => path !== RAW_FOLDERS.LIGHT && existsSync(diskPath(dir, path)));
}

function stepsOn(steps: Step[], { folder }: Branch): Step[] {
  const reads = ({ inputs }: Step): boolean => inputs.some(({ path }) => tidyPath(path) === folder);
  return steps.filter((step) => [step, ...ancestorsOf(steps, step)].some(reads));
}

function growBranch(workflow: Workflow, old: Branch, branch: Branch, before: Contents, after: Contents): Workflow {
  const own = stepsOn(workflow.steps, branch);
  // A folder that was there before and is not connected was disconnected on purpose.
  const firstOfKind = after.folders
    .filter((path) => !before.folders.includes(path))
    .map((path) => ({ name: path.replace("raw/", ""), path, type: "folder" as const }));
  const steps = workflow.steps.map((step) => {
    if (!own.includes(step)) return step;
    const isPlanned = step.reason !== undefined && step.reason === reasonFor(step.module, old.lights, before.files);
    const missing = firstOfKind.filter(
      ({ name }) => roleOf(step, MODULES) === "calibrate" && !step.inputs.some((input) => input.name === name),
    );
    const reason = isPlanned ? reasonFor(step.module, branch.lights, after.files) : step.reason;
    return { ...step, inputs: [...step.inputs, ...missing], reason };
  });
  const calibrate = own.find((step) => roleOf(step, MODULES) === "calibrate");
  const needsAligning =
    old.lights.length === 1 &&
    branch.lights.length > 1 &&
    !own.some((step) => ["align", "rank"].includes(roleOf(step, MODULES)));
  const module = MODULES.find(({ role }) => role === "align")?.name;
  if (!calibrate || !needsAligning || !module) return { ...workflow, steps };
  const reason = reasonFor(module, branch.lights, after.files);
  return addStep({ ...workflow, steps }, { module, after: calibrate.id, reason });
}

/** Keeps every step and setting. A new branch is finished alone, so that the others' results stand. */
export function growWorkflow(workflow: Workflow, before: Contents, after: Contents): Workflow {
  let grown = workflow;
  for (const branch of after.branches) {
    const old = before.branches.find(({ folder }) => folder === branch.folder);
    grown = old
      ? growBranch(grown, old, branch, before, after)
      : { ...grown, steps: planWorkflow([branch], after.files, undefined, grown.steps).steps };
  }
  return grown;
}

function withoutWishesFor(step: Step, names: Set<string>): Step {
  if (!stacksLights(step, MODULES)) return step;
  const changed = Object.entries(frameWishes(step))
    .filter(([, wished]) => wished.some((name) => names.has(name)))
    .map(([wish, wished]) => [wish, wished.filter((name) => !names.has(name))]);
  return { ...step, parameters: { ...step.parameters, ...Object.fromEntries(changed) } };
}

function refuseBrokenPalette(steps: Step[], step: Step, branches: Branch[]): void {
  const left = branches.filter((branch) => stepsOn(steps, branch).includes(step));
  if ([paletteSets, rgbSets].some((setsOf) => setsOf(left, ({ lights }) => lights[0]).length > 0)) return;
  const way = "Remove that step or apply a template that does not combine, and then remove them.";
  throw new NoxaraError("conflict", `${step.name} needs these frames to make its colours. ${way}`);
}

/** Drops the steps of stacks that are gone, and every mention of frames and folders that are. Other settings stay. */
export function shrinkWorkflow(workflow: Workflow, before: Contents, after: Contents): Workflow {
  const stepsOf = ({ branches }: Contents): Step[] => branches.flatMap((branch) => stepsOn(workflow.steps, branch));
  const lasting = new Set(stepsOf(after));
  const doomed = stepsOf(before).filter((step) => !lasting.has(step));
  const foldersOf = ({ folders, branches }: Contents): string[] => [
    ...folders,
    ...branches.flatMap(({ flats }) => flats ?? []),
  ];
  const emptied = foldersOf(before).filter((path) => !foldersOf(after).includes(path));
  const steps = workflow.steps
    .filter((step) => !doomed.includes(step))
    .map((step) => {
      const fed = step.inputs.filter(({ path }) => !producerOf(doomed, path));
      if (fed.length < step.inputs.length && roleOf(step, MODULES) === "combine") {
        refuseBrokenPalette(workflow.steps, step, after.branches);
      }
      return { ...step, inputs: fed.filter(({ path }) => !emptied.includes(tidyPath(path))) };
    });
  let shrunk = { ...workflow, steps: numbered(steps) };
  for (const branch of after.branches) {
    const old = before.branches.find(({ folder }) => folder === branch.folder) ?? branch;
    const gone = new Set(
      old.lights.filter((light) => !branch.lights.includes(light)).map(({ path }) => basename(path)),
    );
    const own = stepsOn(shrunk.steps, branch);
    const pruned = shrunk.steps.map((step) => (own.includes(step) ? withoutWishesFor(step, gone) : step));
    shrunk = growBranch({ ...shrunk, steps: pruned }, old, branch, before, after);
  }
  return shrunk;
}

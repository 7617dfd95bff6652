// Brings a workflow up to date with frames that were added to its project.

import { existsSync } from "node:fs";
import type { FrameInfo } from "../frames/frame";
import { roleOf } from "../modules/info";
import { MODULES } from "../modules/registry";
import { diskPath } from "../paths";
import { addStep } from "./edits";
import { ancestorsOf } from "./graph";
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

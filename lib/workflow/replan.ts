// Plans a project that exists again, from another template.

import { NoxaraError } from "../errors";
import type { FrameInfo } from "../frames/frame";
import { type EditOptions, type EditResult, editWorkflow } from "./history";
import { type Branch, planWorkflow, RAW_FOLDERS } from "./planner";
import { branchesOf, rawFrames } from "./raw-frames";
import { refinish } from "./refinish";
import type { Author, Step, Workflow } from "./schema";
import { loadWorkflow } from "./store";
import { splitParameters } from "./template-parameters";

/** A planned step that takes the place of a present one keeps its id, and so its results and its choice of frames. */
function inheritFrom(present: Step[], planned: Step[]): Step[] {
  let highest = Math.max(0, ...present.map(({ id }) => Number(/^step_(\d{1,9})$/i.exec(id)?.[1] ?? 0)));
  return planned.map((step) => {
    const twin = present.find(
      ({ module, outputs }) => module === step.module && outputs[0]?.path === step.outputs[0]?.path,
    );
    if (!twin) return { ...step, id: `step_${String(++highest).padStart(3, "0")}` };
    return { ...step, id: twin.id, parameters: { ...step.parameters, ...splitParameters(twin).ofFrames } };
  });
}

/** An ordinary edit, which can be undone. With `finishingOnly`, the stack, the crop and the exports stay. */
export async function applyTemplate(
  dir: string,
  author: Author,
  name: string,
  { finishingOnly, ...options }: EditOptions & { finishingOnly?: boolean } = {},
): Promise<EditResult> {
  const files = (await rawFrames(dir)).map(({ info }) => info);
  const lights = files.filter(({ type }) => type === "LIGHT");
  if (lights.length === 0) {
    throw new NoxaraError(
      "invalid",
      `The project has no readable lights in ${RAW_FOLDERS.LIGHT} to plan for. Put them back.`,
    );
  }
  const branches = branchesOf(dir, lights, (await loadWorkflow(dir)).steps);
  const { template, template_reason, steps } = planAsAsked(branches, files, name);
  const edit = (workflow: Workflow): Workflow => ({
    ...workflow,
    template,
    template_reason,
    steps: finishingOnly ? refinish(workflow, steps).steps : inheritFrom(workflow.steps, steps),
  });
  return editWorkflow(dir, author, edit, options);
}

/** Without a name, the planner's choice. Asking for the template that it would choose keeps its reason. */
export function planAsAsked(branches: Branch[], files: FrameInfo[], name?: string): Workflow {
  const suggested = planWorkflow(branches, files);
  return name === undefined || name === suggested.template ? suggested : planWorkflow(branches, files, name);
}

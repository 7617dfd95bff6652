// Plans a project that exists again, from another template.
import { existsSync } from "node:fs";
import { relative, sep } from "node:path";
import { NoxaraError } from "../errors";
import { analyzeFolder } from "../frames/analyze";
import type { FrameInfo, FrameType } from "../frames/frame";
import { groupBy } from "../frames/grouping";
import { diskPath } from "../paths";
import { type EditOptions, type EditResult, editWorkflow } from "./history";
import { type Branch, planWorkflow, RAW_FOLDERS } from "./planner";
import type { Author, Step, Workflow } from "./schema";
import { tidyPath } from "./step-paths";
import { loadWorkflow } from "./store";
import { splitParameters } from "./template-parameters";

/** A frame's type is that of its folder, since the user may have corrected what its header says. */
async function rawFrames(dir: string): Promise<FrameInfo[]> {
  const types = (Object.keys(RAW_FOLDERS) as FrameType[]).filter((type) =>
    existsSync(diskPath(dir, RAW_FOLDERS[type])),
  );
  const found = await Promise.all(types.map((type) => analyzeFolder(diskPath(dir, RAW_FOLDERS[type]))));
  return found.flatMap(({ files }, index) => files.map((file) => ({ ...file, type: types[index] })));
}

/** As the import laid them out: one folder of lights, or a folder in it for each stack. The largest comes first. */
function branchesOf(dir: string, lights: FrameInfo[], steps: Step[]): Branch[] {
  const top = RAW_FOLDERS.LIGHT;
  const partsOf = ({ path }: FrameInfo): string[] => relative(diskPath(dir, top), path).split(sep);
  const readerOf = (folder: string): number =>
    steps.findIndex(({ inputs }) => inputs.some(({ path }) => tidyPath(path) === folder));
  if (readerOf(top) >= 0 || lights.some((light) => partsOf(light).length === 1)) return [{ folder: top, lights }];
  return groupBy(lights, (light) => partsOf(light)[0])
    .map((group) => ({ folder: `${top}/${partsOf(group[0])[0]}`, lights: group }))
    .sort((a, b) => b.lights.length - a.lights.length || readerOf(a.folder) - readerOf(b.folder));
}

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

/** An ordinary edit, which can be undone. */
export async function applyTemplate(
  dir: string,
  author: Author,
  name: string,
  options: EditOptions = {},
): Promise<EditResult> {
  const files = await rawFrames(dir);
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
    steps: inheritFrom(workflow.steps, steps),
  });
  return editWorkflow(dir, author, edit, options);
}

/** Without a name, the planner's choice. Asking for the template that it would choose keeps its reason. */
export function planAsAsked(branches: Branch[], files: FrameInfo[], name?: string): Workflow {
  const suggested = planWorkflow(branches, files);
  return name === undefined || name === suggested.template ? suggested : planWorkflow(branches, files, name);
}

import { basename } from "node:path";
import { NoxaraError } from "../errors";
import type { FrameInfo, FrameType } from "../frames/frame";
import { isLucky } from "../frames/grouping";
import { roleOf, subjectOf } from "../modules/info";
import { findModule, MODULES } from "../modules/registry";
import { buildStep } from "./edits";
import { buildMasked } from "./masks/edit";
import { kindOfNight, paletteSets, rgbSets } from "./night-kind";
import { dataAfter } from "./placement";
import { reasonFor } from "./plan-reasons";
import { type Connection, type Step, WORKFLOW_FORMAT_VERSION, type Workflow } from "./schema";
import { loadTemplate, type Template, templateNames } from "./templates";

export const RAW_FOLDERS: Record<FrameType, string> = {
  LIGHT: "raw/lights",
  DARK: "raw/darks",
  FLAT: "raw/flats",
  BIAS: "raw/bias",
  DARKFLAT: "raw/darkflats",
};

/** The lights of one stack, and the project's folder that holds them. `flats` is a folder of flats of its own. */
export type Branch = { folder: string; lights: FrameInfo[]; flats?: string };

/** A lone stack needs only finishing, unless it is still a mosaic. */
export function isFinishedStack(lights: FrameInfo[]): boolean {
  return lights.length === 1 && Boolean(lights[0].master) && lights[0].bayer === null;
}

function startOf({ folder, lights }: Branch): Connection {
  if (!isFinishedStack(lights)) return { name: "lights", path: folder, type: "folder" };
  return { name: "image", path: `${folder}/${basename(lights[0].path)}`, type: "file" };
}

function chooseTemplate(branches: Branch[]): { template: Template; reason: string } {
  const { kind, reason } = kindOfNight(branches.map(({ lights }) => lights[0]));
  const template = templateNames()
    .map(loadTemplate)
    .find(({ suits }) => suits === kind);
  if (!template) throw new NoxaraError("failed", `No template suits ${kind} lights. Install Noxara again.`);
  return { template, reason };
}

/** A template for colour that meets mono lights has them combined first, where their filters allow it, and says so. */
function fitToFilters(
  { template, reason }: { template: Template; reason: string },
  branches: Branch[],
): { template: Template; reason: string } {
  const mono = branches.filter(({ lights: [light] }) => !light.bayer && light.planes === 1);
  const isForColour = template.steps.some(({ module }) => findModule(module)?.needs?.colour);
  const combine = MODULES.find(({ role }) => role === "combine");
  if (mono.length === 0 || !isForColour || !combine || template.steps.some(({ module }) => module === combine.name))
    return { template, reason };
  const setsOf = subjectOf(template.steps, MODULES) === "solar_system" ? rgbSets : paletteSets;
  if (mono.length < branches.length || setsOf(mono, ({ lights }) => lights[0]).length === 0) {
    return { template, reason: `${reason} Mono lights make a grey picture, so they get none of its steps for colour.` };
  }
  const at = template.steps.findLastIndex(({ module }) => (findModule(module)?.position ?? 0) < combine.position) + 1;
  const steps = template.steps.toSpliced(at, 0, {
    module: combine.name,
    parameters: combine.fresh?.({}),
    min_lights: 1,
    reason: combine.summary,
  });
  return {
    template: { ...template, steps },
    reason: `${reason} The lights are mono, so their filters are combined into one colour picture.`,
  };
}

/**
 * One branch of the template for each group of lights, after the `earlier` steps. `files` holds the calibration frames
 * too. The caller sets `project_id`.
 */
export function planWorkflow(
  branches: Branch[],
  files: FrameInfo[],
  templateName?: string,
  earlier: Step[] = [],
): Workflow {
  // Stars and planets share no template, so each kind gets its own, and the workflow is named for the first.
  const others = branches.filter(({ lights }) => isLucky(lights[0]) !== isLucky(branches[0].lights[0]));
  if (templateName === undefined && others.length > 0) {
    const first = planWorkflow(
      branches.filter((branch) => !others.includes(branch)),
      files,
      undefined,
      earlier,
    );
    return { ...first, steps: planWorkflow(others, files, undefined, first.steps).steps };
  }
  const { template, reason } = fitToFilters(
    templateName === undefined
      ? chooseTemplate(branches)
      : { template: loadTemplate(templateName), reason: "It was asked for by name." },
    branches,
  );
  const isFinished = branches.every(({ lights }) => isFinishedStack(lights));
  const filled = new Set(files.map(({ type }) => RAW_FOLDERS[type]));
  const steps = [...earlier];
  function extend(
    wanted: Template["steps"],
    lights: FrameInfo[],
    start: Connection | undefined,
    flats: string = RAW_FOLDERS.FLAT,
  ): Connection | undefined {
    let source = start;
    for (const { module, parameters: usual, filters = {}, mask, reason } of wanted.filter(
      (step) => lights.length >= step.min_lights,
    )) {
      if (source?.type === "file" && findModule(module)?.inputs[0]?.holds !== "image") continue;
      const parameters =
        Object.entries(filters).find(([name]) => lights.every(({ filter }) => filter === name))?.[1] ?? usual;
      const why = reason ?? reasonFor(module, lights, files) ?? findModule(module)?.summary;
      const step = buildStep(steps, { module, parameters, reason: why }, source);
      const inputs = step.inputs
        .filter(({ path, type }, index) => index === 0 || type === "file" || filled.has(path))
        .map((input) => (input.path === RAW_FOLDERS.FLAT ? { ...input, path: flats } : input));
      steps.push(...(mask ? buildMasked([...steps, step], step, mask) : [{ ...step, inputs }]));
      source = dataAfter(step);
    }
    return source;
  }

  // The steps before `combine` are repeated for each filter. A branch that no palette takes is finished alone.
  const mergeAt = template.steps.findIndex((step) => roleOf(step, MODULES) === "combine");
  const setsOf = subjectOf(template.steps, MODULES) === "solar_system" ? rgbSets : paletteSets;
  const sets = mergeAt < 0 ? [] : setsOf(branches, ({ lights }) => lights[0]);
  for (const set of sets) {
    const inputs = [...set].flatMap(([name, branch]) => {
      const end = extend(template.steps.slice(0, mergeAt), branch.lights, startOf(branch), branch.flats);
      return end ? { ...end, name } : [];
    });
    const isOnlySet = sets.length === 1;
    const { module, parameters, reason } = template.steps[mergeAt];
    const step = buildStep(steps, { module, parameters, reason }, isOnlySet ? undefined : inputs[0]);
    steps.push({ ...step, inputs });
    extend(
      template.steps.slice(mergeAt + 1),
      [...set.values()].flatMap(({ lights }) => lights),
      dataAfter(step),
    );
  }
  const merged = sets.flatMap((set) => [...set.values()]);
  for (const branch of branches.filter((each) => !merged.includes(each))) {
    const isMono = !branch.lights[0].bayer && branch.lights[0].planes === 1;
    const wanted = template.steps.filter(
      (step) => roleOf(step, MODULES) !== "combine" && !(isMono && findModule(step.module)?.needs?.colour),
    );
    extend(wanted, branch.lights, startOf(branch), branch.flats);
  }
  return {
    format_version: WORKFLOW_FORMAT_VERSION,
    id: "wf_1",
    project_id: "",
    status: "ready",
    revision: 0,
    template: template.name,
    template_reason: isFinished
      ? `The frames are stacked already, so only the finishing steps are planned. ${reason}`
      : reason,
    steps,
  };
}

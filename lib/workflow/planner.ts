import { NoxaraError } from "../errors";
import type { FrameInfo, FrameType } from "../frames/frame";
import { findModule } from "../modules/registry";
import { buildStep } from "./edits";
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

/** The lights of one stack, and the project's folder that holds them. */
export type Branch = { folder: string; lights: FrameInfo[] };

function chooseTemplate([light]: FrameInfo[]): { template: Template; reason: string } {
  const colourSign = light.bayer ? `a Bayer pattern (${light.bayer})` : light.planes === 3 && "three colour planes";
  const kind = colourSign ? "colour" : "mono";
  const template = templateNames()
    .map(loadTemplate)
    .find(({ suits }) => suits === kind);
  if (!template) throw new NoxaraError("failed", `No template suits ${kind} lights. Install Noxara again.`);
  const sign = colourSign || "one plane and no Bayer pattern";
  return { template, reason: `The lights have ${sign}, so they come from a ${kind} camera.` };
}

/** One branch of the template for each group of lights. `files` holds the calibration frames too. The caller sets `project_id`. */
export function planWorkflow(branches: Branch[], files: FrameInfo[], templateName?: string): Workflow {
  const { template, reason } =
    templateName === undefined
      ? chooseTemplate(branches[0].lights)
      : { template: loadTemplate(templateName), reason: "It was asked for by name." };
  const filled = new Set(files.map(({ type }) => RAW_FOLDERS[type]));
  const steps: Step[] = [];
  for (const { folder, lights } of branches) {
    let source: Connection | undefined = { name: "lights", path: folder, type: "folder" };
    for (const { module, parameters, reason } of template.steps.filter((step) => lights.length >= step.min_lights)) {
      const why = reason ?? reasonFor(module, lights, files) ?? findModule(module)?.summary;
      const step = buildStep(steps, { module, parameters, reason: why }, source);
      steps.push({ ...step, inputs: step.inputs.filter(({ path }, index) => index === 0 || filled.has(path)) });
      source = dataAfter(step);
    }
  }
  return {
    format_version: WORKFLOW_FORMAT_VERSION,
    id: "wf_1",
    project_id: "",
    status: "ready",
    revision: 0,
    template: template.name,
    template_reason: reason,
    steps,
  };
}

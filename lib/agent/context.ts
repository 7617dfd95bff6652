// What a model is told about the project, afresh with each request.
import type { ModuleInfo, ParameterInfo } from "../modules/info";
import type { Project } from "../projects/schema";
import type { Workflow } from "../workflow/schema";
import { quoteData } from "./quote";

const MOST_PROJECT_CHARACTERS = 4000;

/** What an agent knows without calling a tool. */
export type Situation = { project: Project; workflow: Workflow; modules: ModuleInfo[] };

function signatureOf({ name, kind, choices, min, max, auto, default: initial }: ParameterInfo): string {
  if (kind === "frames") return `${name}: file names`;
  const range = kind === "number" ? `${auto ? "auto|" : ""}${min}..${max}` : kind;
  return `${name}: ${choices ? Object.keys(choices).join("|") : range} = ${initial}`;
}

/** Parameters are spelled out only for the modules in use. */
function describeModules({ modules, workflow }: Situation): string[] {
  return modules.map(({ name, summary, parameters }) =>
    workflow.steps.some(({ module }) => module === name)
      ? `${name}(${parameters.map(signatureOf).join(", ")})`
      : `${name}: ${summary}`,
  );
}

export function describeSituation(situation: Situation): string {
  const { name, object_name, date, equipment, file_summary, source_folder } = situation.project;
  const { status, error, steps } = situation.workflow;
  const data = {
    project: { name, object_name, date, equipment, file_summary, source_folder },
    workflow: { status, error },
    steps: steps.map((step) => ({
      id: step.id,
      module: step.module,
      name: step.name,
      status: step.disabled ? "disabled" : step.outdated ? "outdated" : step.status,
      parameters: step.parameters,
      error: step.error,
    })),
  };
  return [
    "Modules (parameter: values = default):",
    ...describeModules(situation),
    "",
    `<project_data>${quoteData(data, MOST_PROJECT_CHARACTERS)}</project_data>`,
  ].join("\n");
}

// What a model is told about the project, afresh with each turn.
import type { ModuleInfo, ParameterInfo } from "../modules/info";
import { describeModule } from "../modules/module";
import { MODULES } from "../modules/registry";
import type { Project } from "../projects/schema";
import { loadProject, projectDir } from "../projects/store";
import type { Step, Workflow } from "../workflow/schema";
import { loadWorkflow } from "../workflow/store";
import { estimateTokens } from "./budget";
import { quoteData } from "./quote";
import { shorten } from "./wording";

const MOST_SITUATION_TOKENS = 2400;
const MISTAKABLE_UNITS = ["%", "px"];

/** What an agent knows without calling a tool. */
export type Situation = { project: Project; workflow: Workflow; modules: ModuleInfo[] };

type Detail = {
  /** `full` spells out the parameters of the modules in use and summarises the others. */
  modules: "full" | "signatures" | "parameter_names" | "names";
  steps: "full" | "parameters" | "bare";
  /** Characters for the project, and for each step. */
  characters: number;
};

/** Tried in turn until the description fits. Tools can fetch whatever is left out. */
const DETAILS: Detail[] = [
  { modules: "full", steps: "full", characters: 1000 },
  { modules: "signatures", steps: "full", characters: 1000 },
  { modules: "parameter_names", steps: "full", characters: 700 },
  { modules: "names", steps: "full", characters: 700 },
  { modules: "names", steps: "parameters", characters: 500 },
  { modules: "names", steps: "bare", characters: 300 },
];

export async function loadSituation(projectId: string): Promise<Situation> {
  const project = await loadProject(projectId);
  return { project, workflow: await loadWorkflow(projectDir(projectId)), modules: MODULES.map(describeModule) };
}

function signatureOf({ name, kind, choices, min, max, unit = "", auto, default: initial }: ParameterInfo): string {
  if (kind === "frames") return `${name}: file names`;
  const range = kind === "number" ? `${auto ? "auto|" : ""}${min}..${max}${unit}` : kind;
  return `${name}: ${choices ? Object.keys(choices).join("|") : range} = ${initial}`;
}

/** A module whose parameters are not spelt out still shows their units, lest 50 pixels be sent as 50 per cent. */
function withUnits({ name, parameters }: ModuleInfo): string {
  const units = [...new Set(parameters.flatMap(({ unit }) => (unit && MISTAKABLE_UNITS.includes(unit) ? unit : [])))];
  return units.length > 0 ? `${name}[${units.join(",")}]` : name;
}

/** Not as `stack(method: …)`, which a small model takes for a tool and calls. */
function describeModules({ modules, workflow }: Situation, detail: Detail["modules"]): string {
  const isSpeltOut = ({ name }: ModuleInfo): boolean =>
    detail !== "names" && workflow.steps.some(({ module }) => module === name);
  const named = ({ name, unit }: ParameterInfo): string => (unit ? `${name}[${unit}]` : name);
  const describe = detail === "parameter_names" ? named : signatureOf;
  const others = modules
    .filter((module) => !isSpeltOut(module))
    .map((module) => (detail === "full" ? `\n${withUnits(module)}: ${module.summary}` : ` ${withUnits(module)}`));
  return [
    "Modules [units] (parameter: values = default):",
    ...modules.filter(isSpeltOut).map(({ name, parameters }) => `- ${name} has ${parameters.map(describe).join(", ")}`),
    `${detail === "names" ? "All" : "Others"}:${others.join("")}`,
  ].join("\n");
}

/** A row rather than an object, since field names would cost more than the values. */
function rowOf(step: Step, detail: Detail["steps"]): unknown {
  const status = step.disabled ? "disabled" : step.outdated ? "outdated" : step.status;
  const head = `${step.id} ${step.module} ${status}`;
  if (detail === "bare") return head;
  const isRenamed = step.name.toLowerCase() !== step.module.replaceAll("_", " ");
  const row = [
    head,
    ...(isRenamed && detail === "full" ? [shorten(step.name, 60)] : []),
    ...(Object.keys(step.parameters).length > 0 ? [step.parameters] : []),
    ...(step.error && detail === "full" ? [{ error: step.error }] : []),
  ];
  return row.length > 1 ? row : head;
}

function describeAt(situation: Situation, detail: Detail): string {
  const { name, object_name, date, equipment, file_summary, source_folder } = situation.project;
  const { status, error, steps } = situation.workflow;
  const facts = { name, object_name, date, equipment, file_summary, source_folder };
  const fewFacts = { object_name: shorten(object_name ?? name, 60), lights: file_summary.lights };
  const quote = (data: unknown): string => quoteData(data, detail.characters);
  const project = quote(detail.steps === "bare" ? fewFacts : facts);
  // Each step is quoted alone, so that a long workflow loses detail rather than steps.
  const rows = steps.map((step) => quote(rowOf(step, detail.steps)));
  return [
    describeModules(situation, detail.modules),
    'Steps are in order, as "id module status", then any name and set parameters.',
    `<project_data>{"project":${project},"workflow":${quote({ status, error })},"steps":[${rows.join(",")}]}</project_data>`,
  ].join("\n");
}

export function describeSituation(situation: Situation, roomTokens: number = MOST_SITUATION_TOKENS): string {
  let text = "";
  for (const detail of DETAILS) {
    text = describeAt(situation, detail);
    if (estimateTokens(text) <= Math.min(roomTokens, MOST_SITUATION_TOKENS)) break;
  }
  return text;
}

// The text of docs/modules.md.
import type { ModuleInfo, ParameterInfo, Port, Subject } from "./info";

const INTRODUCTION = `# Modules

<!-- Written by \`npm run docs:modules\` from the declarations in lib/modules. Edit those, not this page. -->

Each step of a workflow runs one module. They are listed in the order in which they usually run. A parameter that is
not set takes its default. One left on \`auto\` is measured by the run, which records the value and its reason.`;

const HOLDS: Record<Port["holds"], string> = {
  raw: "folder of raw frames",
  frames: "folder with a frames.json",
  image: "FITS image",
  picture: "picture file",
  table: "JSON table",
  overlay: "JSON overlay",
};

const code = (text: unknown): string => `\`${text}\``;

function table(head: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

function valuesOf({ kind, auto, min, max, integer, unit, choices = {} }: ParameterInfo): string {
  if (kind === "choice") return Object.keys(choices).map(code).join(", ");
  if (kind !== "number") return { boolean: "`true`, `false`", text: "Text", frames: "File names" }[kind];
  return `${auto ? "`auto`, or " : ""}${min} to ${max}${unit ? ` ${unit}` : ""}${integer ? ", whole" : ""}`;
}

function listPorts(ports: Port[]): string {
  return ports
    .map(
      ({ name, holds, optional, many }) =>
        `${code(name)} (${optional ? "optional " : ""}${HOLDS[holds]}${many ? ", or several" : ""})`,
    )
    .join(", ");
}

const SUBJECTS: Record<Subject, string> = {
  deep_sky: "deep-sky pictures",
  solar_system: "planets, the Moon and the Sun",
};

function suitsLine({ subjects, needs }: ModuleInfo): string {
  const data = [needs?.data, needs?.colour && "colour"].filter(Boolean).join(" ");
  const clauses = [
    subjects && `for ${subjects.map((subject) => SUBJECTS[subject]).join(" or ")}`,
    data && `on ${data} data`,
  ];
  return subjects || data ? `\n- Meant ${clauses.filter(Boolean).join(", ")}.` : "";
}

function section(module: ModuleInfo): string {
  const { name, title, summary, inputs, outputs, parameters } = module;
  const rows = parameters.map((each) => [
    code(each.name),
    valuesOf(each),
    String(each.default) === "" ? "None" : code(each.default),
    each.help,
  ]);
  return [
    `## ${name}`,
    `**${title}.** ${summary}`,
    `- Reads ${listPorts(inputs)}.\n- Writes ${listPorts(outputs)}.${suitsLine(module)}`,
    rows.length > 0 ? table(["Parameter", "Values", "Default", "Meaning"], rows) : "It has no parameters.",
  ].join("\n\n");
}

export function moduleReference(modules: ModuleInfo[]): string {
  const inOrder = modules.toSorted((a, b) => a.position - b.position);
  const index = inOrder.map(({ name, summary }) => [`[${code(name)}](#${name})`, summary]);
  return `${[INTRODUCTION, table(["Module", "Does"], index), ...inOrder.map(section)].join("\n\n")}\n`;
}

// The workflow as JSON for a person to edit, and where in that text a mistake lies.
import { findNodeAtLocation, type JSONPath, type Node, parseTree } from "jsonc-parser";
import { lineAt, syntaxFault } from "../json-syntax";
import type { ModuleInfo } from "../modules/info";
import { RECORD_FIELDS, type Step, type Workflow, workflowSchema } from "../workflow/schema";
import { findStrays } from "../workflow/truth/stray-fields";

export type TextFault = { line?: number; message: string };

const NOT_FOR_EDITING = new Set<string>([...RECORD_FIELDS, "revision", "estimate"]);

function editable(value: object): object {
  return Object.fromEntries(Object.entries(value).filter(([name]) => !NOT_FOR_EDITING.has(name)));
}

export function workflowToText(workflow: Workflow): string {
  return JSON.stringify({ ...editable(workflow), steps: workflow.steps.map(editable) }, null, 2);
}

/** The line of a field or, if it is missing, of the nearest thing that holds it. */
function lineOf(text: string, path: JSONPath): number {
  const tree = parseTree(text);
  const node = tree && findNodeAtLocation(tree, path);
  return node || path.length === 0 ? lineAt(text, node?.offset ?? 0) : lineOf(text, path.slice(0, -1));
}

export function readWorkflowText(text: string): { workflow: Workflow } | { fault: TextFault } {
  const syntax = syntaxFault(text);
  if (syntax) return { fault: { ...syntax, message: `${syntax.message}.` } };
  const { data, error } = workflowSchema.safeParse(JSON.parse(text));
  const swapped =
    data?.steps.findIndex((step, index) => step.order < (data.steps[index - 1]?.order ?? step.order)) ?? -1;
  if (data && swapped >= 0) {
    const message = `${data.steps[swapped].name} stands after ${data.steps[swapped - 1].name} here, but steps run by their "order" and connect by their paths. Change those too, or move the step by its card.`;
    return { fault: { line: lineOf(text, ["steps", swapped, "order"]), message } };
  }
  if (data) return { workflow: data };
  const [{ path, message }] = error.issues;
  const steps = path.filter((part) => typeof part !== "symbol");
  return { fault: { line: lineOf(text, steps), message: `${steps.join(".")}: ${message}` } };
}

/** Of a field that stands twice in one object, only the last counts. */
function repeatedFields(text: string, node: Node | undefined): TextFault[] {
  const children = node?.children ?? [];
  const names = node?.type === "object" ? children.map((child) => child.children?.[0].value) : [];
  const repeated = children.flatMap(({ offset }, index) =>
    names.lastIndexOf(names[index]) > index
      ? { line: lineAt(text, offset), message: `"${names[index]}" stands again below, so this one has no effect.` }
      : [],
  );
  return [...repeated, ...children.flatMap((child) => repeatedFields(text, child))];
}

/** What can be saved, but will not do what it seems to. */
export function textWarnings(text: string, workflow: Workflow, modules: ModuleInfo[]): TextFault[] {
  const parametersOf = (module: string): string[] =>
    modules.find(({ name }) => name === module)?.parameters.map(({ name }) => name) ?? [];
  const strays = findStrays(workflow, parametersOf).map(({ path, message }) => ({ line: lineOf(text, path), message }));
  return [...strays, ...repeatedFields(text, parseTree(text))];
}

/** Where in the step the field lies that a fault begins with, and the value that it quotes, if the step holds it there. */
function fieldOf(step: Step, fault: string): { path: JSONPath; isSure: boolean } {
  const [, side, name = ""] = /^(?:(input|output) )?([^:.]+)/.exec(fault) ?? [];
  const quotes = (value: unknown): boolean => fault.includes(`got ${JSON.stringify(value)}`);
  if (side) {
    const list = side === "input" ? "inputs" : "outputs";
    const index = step[list].findIndex((connection) => connection.name === name);
    return { path: [list, index, "path"], isSure: quotes(step[list][index]?.path) };
  }
  if (name === "module" || name === "id") return { path: [name], isSure: quotes(step[name]) };
  const parameter = name === "parameters" ? Object.keys(step.parameters).find(quotes) : name;
  return {
    path: ["parameters", parameter ?? ""],
    isSure: parameter !== undefined && (parameter !== name || quotes(step.parameters[name])),
  };
}

/** The server's message begins with a step's name and then names a field; this finds their line. */
export function placeServerFault(text: string, { steps }: Workflow, message: string): TextFault {
  const named = steps.flatMap((step, index) =>
    message.startsWith(`${step.name}: `) ? { index, ...fieldOf(step, message.slice(step.name.length + 2)) } : [],
  );
  // Steps may share a name, and of two with one id it is the later that is refused.
  const found = named.findLast(({ isSure }) => isSure) ?? named[0];
  return found ? { line: lineOf(text, ["steps", found.index, ...found.path]), message } : { message };
}

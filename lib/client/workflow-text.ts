// The workflow as JSON for a person to edit, and where in that text a mistake lies.
import {
  findNodeAtLocation,
  type JSONPath,
  type ParseError,
  parse,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { type Workflow, workflowSchema } from "../workflow/schema";

export type TextFault = { line?: number; message: string };

const RUN_RECORD = "status outdated key execution_time_ms decisions metrics warnings frames_rejected preview error";
const NOT_FOR_EDITING = new Set([...RUN_RECORD.split(" "), "revision"]);

function editable(value: object): object {
  return Object.fromEntries(Object.entries(value).filter(([name]) => !NOT_FOR_EDITING.has(name)));
}

export function workflowToText(workflow: Workflow): string {
  return JSON.stringify({ ...editable(workflow), steps: workflow.steps.map(editable) }, null, 2);
}

function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split("\n").length;
}

/** The line of a field or, if it is missing, of the nearest thing that holds it. */
function lineOf(text: string, path: JSONPath): number {
  const tree = parseTree(text);
  const node = tree && findNodeAtLocation(tree, path);
  return node || path.length === 0 ? lineAt(text, node?.offset ?? 0) : lineOf(text, path.slice(0, -1));
}

export function readWorkflowText(text: string): { workflow: Workflow } | { fault: TextFault } {
  const errors: ParseError[] = [];
  const json: unknown = parse(text, errors, { disallowComments: true });
  if (errors.length > 0) {
    const message = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    return { fault: { line: lineAt(text, errors[0].offset), message: `${message}.` } };
  }
  const { data, error } = workflowSchema.safeParse(json);
  if (data) return { workflow: data };
  const [{ path, message }] = error.issues;
  const steps = path.filter((part) => typeof part !== "symbol");
  return { fault: { line: lineOf(text, steps), message: `${steps.join(".")}: ${message}` } };
}

/** The server names a step and a field; this finds their line. */
export function placeServerFault(text: string, { steps }: Workflow, message: string): TextFault {
  const named = [...steps.entries()].filter(([, step]) => message.includes(step.name) || message.includes(step.id));
  const [index, step] = named.toSorted(([, a], [, b]) => message.indexOf(a.name) - message.indexOf(b.name))[0] ?? [];
  if (index === undefined || !step) return { message };
  const words = message.split(/\W+/);
  const parameter = words.find((word) => word in step.parameters);
  const field = parameter ? ["parameters", parameter] : words.includes("module") ? ["module"] : [];
  return { line: lineOf(text, ["steps", index, ...field]), message };
}

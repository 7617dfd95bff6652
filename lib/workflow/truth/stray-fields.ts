// Fields that Noxara does not know are kept, for other programs' sake. Most are slips, so each is pointed out.
// Browser code imports this file.
import { distance } from "fastest-levenshtein";
import { connectionSchema, stepSchema, type Workflow, workflowSchema } from "../schema";

const FARTHEST_MISSPELLING = 2;

/** `path` leads to the field in the workflow's JSON, and `step` is the index of the step that holds it. */
export type Stray = { path: (string | number)[]; step?: number; message: string };

function straysIn(value: object, known: string[], parameters: string[] = []): { name: string; message: string }[] {
  return Object.entries(value).flatMap(([name, held]) => {
    if (known.includes(name) || held === undefined) return [];
    const meant = known.find(
      (other) => distance(name.toLowerCase(), other) <= Math.min(FARTHEST_MISSPELLING, other.length >> 1),
    );
    const hint = parameters.includes(name)
      ? ' It belongs inside "parameters".'
      : meant
        ? ` Did you mean "${meant}"?`
        : "";
    return { name, message: `${JSON.stringify(name)} is no field that Noxara knows, so it has no effect.${hint}` };
  });
}

/** `parametersOf` gives the names of a module's parameters. */
export function findStrays(workflow: Workflow, parametersOf: (module: string) => string[]): Stray[] {
  const [ofWorkflow, ofStep, ofConnection] = [workflowSchema, stepSchema, connectionSchema].map(({ shape }) =>
    Object.keys(shape),
  );
  return [
    ...straysIn(workflow, ofWorkflow).map(({ name, message }) => ({ path: [name], message })),
    ...workflow.steps.flatMap((each, step) => {
      const own = straysIn(each, ofStep, parametersOf(each.module)).map(({ name, message }) => ({
        path: [name],
        message,
      }));
      const connected = (["inputs", "outputs"] as const).flatMap((side) =>
        each[side].flatMap((connection, index) =>
          straysIn(connection, ofConnection).map(({ name, message }) => ({ path: [side, index, name], message })),
        ),
      );
      return [...own, ...connected].map(({ path, message }) => ({ path: ["steps", step, ...path], step, message }));
    }),
  ];
}

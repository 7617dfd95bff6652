// Keys for the arguments that hold a module's parameters. Gemini fills an object that declares none with {}.
import { type ModuleInfo, type ParameterInfo, roleOf } from "../modules/info";

export type Schema = Record<string, unknown>;

/** What `keys_of` may name in a tool's definition: the parameters of any module, of the workflow's steps, or of a mask. */
export const KEY_SETS = ["modules", "steps", "mask"] as const;
export type KeySets = Partial<Record<(typeof KEY_SETS)[number], Record<string, Schema>>>;

const TYPES = { number: "number", choice: "string", boolean: "boolean", text: "string", frames: "array" };

export function isSchema(value: unknown): value is Schema {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Types alone: ranges and choices differ between the modules that share a name, and are checked by the edit. */
function keysOf(modules: ModuleInfo[]): Record<string, Schema> {
  const parameters = modules.flatMap((module) => module.parameters);
  const typesOf = ({ kind, auto }: ParameterInfo): string[] => [TYPES[kind], ...(auto ? ["string"] : [])];
  return Object.fromEntries(
    parameters.map(({ name }) => {
      const types = [...new Set(parameters.filter((other) => other.name === name).flatMap(typesOf))];
      const items = types.includes("array") && { items: { type: "string" } };
      return [name, { type: types.length > 1 ? types : types[0], ...items }];
    }),
  );
}

/** With no `steps`, as for a caller that is in no project, a step may be of any module. */
export function keySetsOf(modules: ModuleInfo[], steps?: { module: string }[]): KeySets {
  return {
    modules: keysOf(modules),
    steps: keysOf(modules.filter(({ name }) => steps?.some(({ module }) => module === name) ?? true)),
    mask: keysOf(modules.filter(({ name }) => roleOf({ module: name }, modules) === "mask")),
  };
}

/** Applies `change` to the schemas of an object's properties and of a list's items, at every depth. */
export function mapArguments(schema: Schema, change: (inner: Schema) => Schema): Schema {
  const visit = (inner: unknown): unknown => (isSchema(inner) ? change(mapArguments(inner, change)) : inner);
  const { properties, items } = schema;
  const visited = isSchema(properties) && Object.entries(properties).map(([name, inner]) => [name, visit(inner)]);
  return {
    ...schema,
    ...(visited && { properties: Object.fromEntries(visited) }),
    ...(isSchema(items) && { items: visit(items) }),
  };
}

/** An object whose keys are not in `sets` stays open. */
export function declareKeys(schema: Schema, sets: KeySets): Schema {
  return mapArguments(schema, ({ keys_of: name, ...rest }) => {
    const properties = Object.entries(sets).find(([known]) => known === name)?.[1];
    return properties && Object.keys(properties).length > 0 ? { ...rest, properties } : rest;
  });
}

/** Asks for each object that declares no keys as JSON text, which the loader takes as well. */
export function openObjectsAsText(schema: Schema): Schema {
  return mapArguments(schema, (inner) => {
    const types = [inner.type].flat();
    if (!types.includes("object") || inner.properties) return inner;
    const type = Array.isArray(inner.type) ? types.map((each) => (each === "object" ? "string" : each)) : "string";
    return { type, description: inner.description, contentMediaType: "application/json" };
  });
}

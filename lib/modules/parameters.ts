import { z } from "zod";
import { messageOf } from "../errors";
import type { ParameterInfo } from "./info";

type Common = Pick<ParameterInfo, "label" | "help" | "synonyms" | "group" | "onlyWith">;
type NumberOptions = Common &
  Pick<ParameterInfo, "unit" | "raises" | "lowers" | "integer"> & { min: number; max: number };
type Declared = Omit<ParameterInfo, "name">;

/** Keeps the declaration on the schema, where `describeModule` finds it. */
function declare<Schema extends z.ZodType>(schema: Schema, parameter: Declared): Schema {
  return schema.meta({ description: parameter.help, parameter });
}

function expected(what: string): { error: (issue: { input?: unknown }) => string } {
  return { error: (issue) => `expected ${what}, but got ${JSON.stringify(issue.input)}` };
}

function rangeOf({ min, max, integer }: NumberOptions): string {
  return `a ${integer ? "whole " : ""}number from ${min} to ${max}`;
}

function boundedNumber(options: NumberOptions, what: string): z.ZodNumber {
  const error = expected(what);
  const schema = z.number(error).min(options.min, error).max(options.max, error);
  return options.integer ? schema.int(error) : schema;
}

export function numberParameter(options: NumberOptions & { default: number }): z.ZodDefault<z.ZodNumber> {
  return declare(boundedNumber(options, rangeOf(options)).default(options.default), { ...options, kind: "number" });
}

/** A number that is measured from the data unless the user, or `default`, gives one. The step must record its decision. */
export function autoNumberParameter(
  options: NumberOptions & { default?: number },
): z.ZodDefault<z.ZodType<number | "auto">> {
  const what = `"auto" or ${rangeOf(options)}`;
  const schema = z.union([z.literal("auto"), boundedNumber(options, what)], expected(what));
  const initial = options.default ?? "auto";
  return declare(schema.default(initial), { ...options, kind: "number", default: initial, auto: true });
}

/** `choices` maps each value to the other words that people use for it. */
export function choiceParameter<const Value extends string>(
  options: Common & { choices: Record<Value, string[]>; default: NoInfer<Value> },
): z.ZodDefault<z.ZodType<Value>> {
  const values = Object.keys(options.choices) as Value[];
  const schema: z.ZodType<Value> = z.literal(values, expected(`one of ${values.join(", ")}`));
  const initial = options.default as z.core.util.NoUndefined<Value>;
  return declare(schema.default(initial), { ...options, kind: "choice", auto: "auto" in options.choices });
}

export function booleanParameter(
  options: Common & Pick<ParameterInfo, "online"> & { default: boolean },
): z.ZodDefault<z.ZodBoolean> {
  return declare(z.boolean(expected("true or false")).default(options.default), { ...options, kind: "boolean" });
}

type TextOptions = Common & Pick<ParameterInfo, "namesFrame" | "editor"> & { default: string };

/** Text that `parse` throws on is refused with its message, already when it is set. */
export function textParameter({
  parse,
  ...options
}: TextOptions & { parse?(text: string): unknown }): z.ZodDefault<z.ZodString> {
  const schema = z.string(expected("text")).superRefine((text, context) => {
    try {
      parse?.(text);
    } catch (error) {
      context.addIssue({ code: "custom", message: messageOf(error) });
    }
  });
  return declare(schema.default(options.default), { ...options, kind: "text" });
}

/** File names of frames. */
export function frameListParameter(options: Common): z.ZodDefault<z.ZodArray<z.ZodString>> {
  const schema = z.array(z.string(), expected("a list of file names")).default([]);
  return declare(schema, { ...options, kind: "frames", default: [] });
}

/** For a module's `identity`: the parameters but for those at their default. The `first` ones were always in the key. */
export function withoutDefaults(
  schema: z.ZodObject,
  parameters: Record<string, unknown>,
  first: string[],
): Record<string, unknown> {
  const defaults = schema.parse({});
  return Object.fromEntries(
    Object.entries(parameters).filter(([name, value]) => first.includes(name) || value !== defaults[name]),
  );
}

import { Ajv, type ErrorObject } from "ajv";
import type { FieldProblem } from "../../lib/agent/tool";
import { isSchema, KEY_SETS } from "../../lib/agent/tool-keys";
import { shorten } from "../../lib/agent/wording";

const LONGEST_VALUE_SHOWN = 80;

/** Fills in defaults and reads JSON text, in place, and returns what is wrong. */
export type ArgumentCheck = (args: unknown) => FieldProblem[];

const ajv = new Ajv({
  allErrors: true,
  verbose: true,
  useDefaults: true,
  strictTypes: false,
  strictTuples: false,
  validateFormats: false,
  addUsedSchema: false,
  keywords: [{ keyword: "keys_of", metaSchema: { enum: [...KEY_SETS] } }],
});
const checks = new Map<string, ArgumentCheck>();

function show(value: unknown): string {
  return shorten(JSON.stringify(value) ?? "nothing", LONGEST_VALUE_SHOWN);
}

function toProblem({ keyword, instancePath, params, message, data, parentSchema }: ErrorObject): FieldProblem {
  const path = instancePath.split("/").slice(1);
  const field = path.join(".") || "arguments";
  const properties = parentSchema?.properties ?? {};
  switch (keyword) {
    case "required": {
      const expected = String(properties[params.missingProperty]?.type ?? "a value");
      return { field: [...path, params.missingProperty].join("."), expected, got: "nothing" };
    }
    case "additionalProperties": {
      const expected = `only the fields [${Object.keys(properties).join(", ")}]`;
      return { field: [...path, params.additionalProperty].join("."), expected, got: "an unknown field" };
    }
    case "type":
      return { field, expected: [params.type].flat().join(" or "), got: show(data) };
    case "enum":
      return { field, expected: `one of ${params.allowedValues.join(", ")}`, got: show(data) };
    default:
      return { field, expected: `a value that ${message}`, got: show(data) };
  }
}

/** Models send an object or a list as text, some because they were asked to. Text that is wanted stays text. */
function readJsonText(value: unknown, schema: unknown): unknown {
  if (!isSchema(schema)) return value;
  let read = value;
  const types = [schema.type].flat();
  if (typeof value === "string" && !types.includes("string") && (types.includes("object") || types.includes("array"))) {
    try {
      read = JSON.parse(value);
    } catch {
      return value;
    }
  }
  if (Array.isArray(read)) return read.map((item) => readJsonText(item, schema.items));
  if (!isSchema(read) || !isSchema(schema.properties)) return read;
  for (const [name, inner] of Object.entries(schema.properties)) {
    if (Object.hasOwn(read, name)) read[name] = readJsonText(read[name], inner);
  }
  return read;
}

/** Throws when `schema` is not a JSON Schema. */
export function compileArgumentCheck(schema: Record<string, unknown>): ArgumentCheck {
  const key = JSON.stringify(schema);
  const known = checks.get(key);
  if (known) return known;
  const validate = ajv.compile(schema);
  const check: ArgumentCheck = (args) => {
    if (isSchema(args)) readJsonText(args, schema);
    return validate(args) ? [] : (validate.errors ?? []).map(toProblem);
  };
  checks.set(key, check);
  return check;
}
